/** Chooses how a kernel becomes one context: as it stands, or folded so that its cells are shared between cycles. */
import { areaOf, countCells } from '../fabric/cell-counts.js';
import { fail } from '../frontend/diagnostics.js';
import type { Kernel } from '../frontend/graph.js';
import { Estimator, isUnrolled, MAX_LOWERED_NODES } from './estimate.js';
import { foldingsByLanes, smallestWithin, type Candidate } from './fold/search.js';
import { isTooWide } from './fold/streams.js';
import { atShortestInterval } from './interval.js';
import type { Netlist } from './netlist.js';
import type { MapOptions } from './options.js';
import { lower, type Lowered } from './passes.js';
import { shortageOf } from './shortage.js';
import type { Stalls } from './stalls.js';

export interface Mapping {
  readonly netlist: Netlist;
  /** What each step adds to the netlist's interval. */
  readonly stalls: Stalls;
  /** The same operations on the same units, pipelined again with other options. */
  remap(options: MapOptions): Netlist;
}

/** A folding that is no slower replaces the plain kernel if it takes at most this share of the area. */
const WORTHWHILE = 0.88;
/** How many more numbers of lanes are tried after one that fits. While the bus stalls it, more lanes cost no time. */
const LOOK_AHEAD = 1;
const LOOK_PAST_STALLS = 8;
/** What pipelining adds to a circuit's area, roughly. */
const PIPELINING = 1.1;

/** The best netlist that fits the array, or else the plain one, which does not. */
export function mapKernel(kernel: Kernel, options: MapOptions, estimator = new Estimator(options)): Netlist {
  const [best] = mappingsOf(kernel, estimator);
  if (!best && (isTooWide(kernel) || kernel.nodes.length > MAX_LOWERED_NODES)) {
    fail(
      kernel.span,
      `\`${kernel.name}\` does not fit one context of \`${options.architecture.name}\`, however it is folded`,
    );
  }
  const mapping = best ?? plainMapping(estimator.rewritten(kernel), estimator);
  return options.onStage ? mapping.remap(options) : mapping.netlist;
}

/** The mappings that fit the array's cells, best first. Each is made when it is asked for. */
export function* mappingsOf(source: Kernel, estimator: Estimator): Generator<Mapping, void> {
  const { options } = estimator;
  const kernel = estimator.rewritten(source);
  const fits = ({ netlist }: Mapping): boolean => !shortageOf(kernel, countCells(netlist.cells), options);
  // Rewriting can make like operations unlike, so both forms are folded, if their steps can be compared.
  const forms = kernel === source || isUnrolled(source, kernel) ? [kernel] : [kernel, source];
  const mayFit = !isTooWide(kernel) && !shortageOf(kernel, estimator.cells(kernel, true), options);
  const tried = mayFit ? plainMapping(kernel, estimator) : undefined;
  const plain = tried && fits(tried) ? tried : undefined;

  const cycles = options.stepCycles ?? (plain ? plain.netlist.interval + plain.stalls.least : 1);
  const smallest = cycles > 1 ? smallestWithin(forms, cycles, plain ? WORTHWHILE : Infinity, estimator) : undefined;
  const limit = plain ? WORTHWHILE * areaOfMapping(plain) : Infinity;
  if (smallest && areaOf(smallest.cells) <= limit) {
    const folded = foldedMapping(smallest, options);
    if (fits(folded) && areaOfMapping(folded) <= limit && folded.netlist.interval <= cycles) yield folded;
  }
  if (plain) yield plain;
  for (const mapping of foldedMappings(forms, estimator)) if (fits(mapping)) yield mapping;
}

function areaOfMapping({ netlist }: Mapping): number {
  return areaOf(countCells(netlist.cells));
}

/** A folding that has been lowered, and perhaps pipelined. Its score is a guess until then. */
interface Entry {
  readonly candidate: Candidate;
  readonly mapping?: Mapping;
  readonly score: number;
}

function* foldedMappings(forms: readonly Kernel[], estimator: Estimator): Generator<Mapping, void> {
  const waiting: Entry[] = [];
  let ahead = 0;
  for (const found of foldingsByLanes(forms, estimator)) {
    waiting.push(...found.map((candidate) => entryOf(candidate, estimator.options)));
    const isStalled = waiting.every(({ candidate: { folding } }) => folding.stalls > 0 && folding.interval > 1);
    if (waiting.length === 0 || ahead++ < (isStalled ? LOOK_PAST_STALLS : LOOK_AHEAD)) continue;
    yield* bestFirst(waiting, estimator.options);
    ahead = 0;
  }
  yield* bestFirst(waiting, estimator.options);
}

/** Empties the list, and pipelines only those that come to its head. */
function* bestFirst(waiting: Entry[], options: MapOptions): Generator<Mapping, void> {
  while (waiting.length > 0) {
    const { candidate, mapping } = waiting.sort((a, b) => a.score - b.score).shift()!;
    if (mapping) {
      yield mapping;
      continue;
    }
    const made = foldedMapping(candidate, options);
    const safer = made.netlist.interval > candidate.folding.interval ? candidate.safer() : undefined;
    waiting.push(entryOf(candidate, options, made), ...(safer ? [entryOf(safer, options)] : []));
  }
}

/** Scores by area × cycles, or by cycles first where the user has set the area. */
function entryOf(candidate: Candidate, { maxArea }: MapOptions, mapping?: Mapping): Entry {
  const area = mapping ? areaOfMapping(mapping) : PIPELINING * areaOf(candidate.cells);
  const cycles = mapping ? mapping.netlist.interval + mapping.stalls.most : candidate.cycles;
  return { candidate, mapping, score: maxArea ? cycles + area / maxArea : area * cycles };
}

function plainMapping(kernel: Kernel, estimator: Estimator): Mapping {
  const lowered = estimator.lowered(kernel, estimator.productsToSpare(kernel));
  const mapped = atShortestInterval(lowered, { ...estimator.options, onStage: undefined });
  return { ...mapped, remap: (options) => pipelinedAgain(lowered, options) };
}

/** The netlist counts the source's steps, and not the folded kernel's. Its nets carry no one value of the source. */
function foldedMapping({ folding, lowered }: Candidate, options: MapOptions): Mapping {
  const unfolded = (netlist: Netlist): Netlist => ({
    ...netlist,
    probes: [],
    interval: folding.interval * netlist.interval,
    latency: folding.end * netlist.interval + netlist.latency,
    ...(folding.interval > 1 && { limitedBy: folding.cause }),
  });
  const { netlist } = atShortestInterval(lowered, { ...options, onStage: undefined });
  return {
    netlist: unfolded(netlist),
    stalls: { least: 0, most: folding.stalls },
    remap: (others) => unfolded(pipelinedAgain(lowered, others)),
  };
}

/** The early stages are printed as they are made, so only a listener makes a kernel be lowered again. */
function pipelinedAgain(lowered: Lowered, options: MapOptions): Netlist {
  const { kernel, library, spared } = lowered;
  return atShortestInterval(options.onStage ? lower(kernel, library, spared, options) : lowered, options).netlist;
}
