/**
 * Folding: rewrites a kernel so that each of its steps takes several cycles, in which like operations take turns on
 * one unit. After Parhi, Wang and Brown, "Synthesis of control circuits in folded pipelined DSP architectures", IEEE
 * Journal of Solid-State Circuits 27(1), 1992.
 *
 *     y = a * 3 + b * 5   →   p = [a b] * [3 5];  y = [0 y@1] + p, over two cycles
 *
 * The result is a kernel like any other, with a step for each cycle, which the mapper then lowers and pipelines.
 */
import type { Architecture } from '../../fabric/index.js';
import type { Kernel } from '../../frontend/graph.js';
import { groupBy, sumOf } from '../collections.js';
import { stallCycles } from '../stalls.js';
import { bytesRead, multipliersOf, unitCost, usesAt, type Abilities } from './costs.js';
import { gatherDelays } from './gather-delays.js';
import { findGroups, kindOf, type Bound, type GroupOptions } from './groups.js';
import { constantOf, isFixed, portOf, type Op } from './operations.js';
import { pruneGroups } from './prune.js';
import { operationsOf } from './read-kernel.js';
import { sliceWords } from './slices.js';
import { repeatedState, spellOut } from './spell-out.js';
import { chainSums } from './sums.js';
import { tapCost, wiringOf, type Wiring } from './taps.js';
import { timetableOf, type Timetable } from './timetable.js';
import type { Clock, Unit } from './units.js';
import { writeKernel } from './write-kernel.js';

export interface FoldOptions extends Clock {
  /** The most operations that one unit does. */
  readonly lanes: number;
  /** The most cycles of a step. */
  readonly most: number;
  /** What a multiplier cell counts as. */
  readonly multiplier: number;
  readonly buses: Architecture['buses'];
  /** What a register cell must save, beyond itself, to hold a queue that is read by address. */
  readonly fileToll: number;
  /** Gathers the ways of sharing that have been met, none of which is folded again. */
  readonly met?: Set<string>;
}

/** One way to look for like operations. */
export interface Strategy extends Pick<GroupOptions, 'classes' | 'strided'> {
  readonly chainsSums: boolean;
  /** Whether items of several fields pass in parts. */
  readonly inParts: boolean;
  /** Set if the bytes of wide words take turns, in place of like operations. */
  readonly inBytes?: boolean;
}

export interface Folding {
  readonly strategy: Strategy;
  /** The folded kernel's steps for each of the original's, and the one of step 0 that may end the launch. */
  readonly interval: number;
  readonly end: number;
  /** Cycles that each step waits for the buses, if everything moves. */
  readonly stalls: number;
  /** Why a step takes several cycles. */
  readonly cause: string;
  /** Guesses at the area, and at the multiplier cells in it. */
  readonly cost: number;
  readonly multipliers: number;
  write(keepsGuards?: boolean): Kernel;
}

/** Fewer registers are cheaper than a queue and its multiplexers. */
const LEAST_SHARED_STATE = 3;
/** The lanes at which words are cut into bytes, as most wide ones have this many. */
export const BYTE_LANES = 4;

const SEARCHES = [
  { chainsSums: false, classes: 'place', strided: false },
  { chainsSums: false, classes: 'place', strided: true },
  { chainsSums: false, classes: 'kind', strided: false },
  { chainsSums: true, classes: 'kind', strided: false },
  { chainsSums: true, classes: 'kind', strided: true },
  { chainsSums: false, classes: 'level', strided: false },
] as const;

export function strategiesFor({ inputs, outputs }: Kernel, lanes: number): Strategy[] {
  if (lanes === 1) return [{ ...SEARCHES[0], inParts: false }];
  const hasParts = [...inputs, ...outputs].some(({ fields }) => fields.length > 1);
  const alike = (hasParts ? [true, false] : [false]).flatMap((inParts) =>
    SEARCHES.map((search) => ({ ...search, inParts })),
  );
  return lanes === BYTE_LANES ? [...alike, { ...alike[0], inBytes: true }] : alike;
}

/** The guessed area of a kernel's operations, each on a unit of its own. */
export function unsharedCost(kernel: Kernel, { multiplier, abilities }: FoldOptions): number {
  return sumOf(operationsOf(kernel, 1, abilities), (op) => unitCost([op], multiplier, abilities));
}

/** The most operations that could share one unit. */
export function commonestKind(kernel: Kernel, abilities: Abilities): number {
  const ops = operationsOf(kernel, 1, abilities).filter((op) => !isFixed(op));
  return Math.max(...[...groupBy(ops, kindOf).values()].map(({ length }) => length));
}

/** Undefined if the strategy has nothing to work on, or no timetable is short enough. */
export function foldKernel(kernel: Kernel, strategy: Strategy, options: FoldOptions): Folding | undefined {
  const bound = strategy.inBytes
    ? sliceWords(operationsOf(kernel, 1, options.abilities))
    : bindAlike(kernel, strategy, options);
  if (!bound || !isNew(bound, options.met)) return undefined;
  const { ops, binding } = bound;
  const table = timetableOf(ops, binding, { ...options, buffers: kernel.buffers });
  if (!table) return undefined;
  const depth = options.abilities.depths.register;
  const wiring = wiringOf(table, options.fileToll, depth);
  gatherDelays(table, wiring, kernel.buffers);
  return {
    strategy,
    interval: table.interval,
    end: table.cycles.at(-1)!,
    stalls: stallsOf(ops, table, options.buses),
    cause: causeOf(table),
    cost: costOf(wiring, options),
    multipliers: sumOf(table.units.all, ({ members }) => multipliersOf(members)),
    write: (keepsGuards = false) => writeKernel(kernel, table, wiring, { keepsGuards, depth }),
  };
}

function isNew({ ops, binding }: Bound, met = new Set<string>()): boolean {
  const shared = ops.map((op) => (portOf(op) ? '' : binding.get(op)?.members[0].index));
  const key = shared.join();
  return !met.has(key) && Boolean(met.add(key));
}

function bindAlike(
  kernel: Kernel,
  strategy: Strategy,
  { lanes, multiplier, abilities }: FoldOptions,
): Bound | undefined {
  const read = operationsOf(kernel, strategy.inParts ? lanes : 1, abilities);
  const spelled = lanes > 1 ? spellOut(read, repeatedState(read, Math.max(LEAST_SHARED_STATE, lanes))) : read;
  const { ops, links } = strategy.chainsSums
    ? chainSums(spelled, lanes, strategy.strided)
    : { ops: spelled, links: [] };
  if (strategy.chainsSums && links.length === 0) return undefined;
  const binding = findGroups(ops, { ...strategy, lanes, first: links });
  pruneGroups(ops, binding, multiplier, abilities);
  return { ops, binding };
}

/** Names the dearest shared unit, or else the busiest port. */
function causeOf({ units }: Timetable): string {
  const weight = ({ members }: Unit): number => (members.length - 1) * (unitCost(members, 1) + 0.1);
  const { members } = units.all.reduce((most, unit) => (weight(unit) > weight(most) ? unit : most));
  const [first] = members;
  if (members.length === 1) return 'a recurrence';
  const name = members.find((op) => op.name)?.name;
  if (portOf(first)) return `the port of \`${name ?? first.action.op}\`, which a step uses ${members.length} times`;
  return `shared cells, as ${members.length} operations of line ${first.span.line} take turns`;
}

function costOf(wiring: Wiring, { multiplier, abilities }: FoldOptions): number {
  return sumOf(wiring, ([{ members }, operands]) => {
    const feeding = sumOf(operands.entries(), ([position, taps]) => {
      const uses = usesAt(members, position);
      const constants = new Set(uses.flatMap((use) => constantOf(use) ?? [])).size;
      const parameters = new Set(uses.filter(({ op }) => op.action.op === 'param').map(({ op }) => op)).size;
      const choices = Math.min(1, taps.length) + Math.min(1, constants) + parameters;
      const bytes = bytesRead(members, position);
      return tapCost(taps, bytes, abilities.depths.register) + bytes * (choices - 1 + (constants > 1 ? 1 : 0));
    });
    return unitCost(members, multiplier, abilities) + feeding;
  });
}

function stallsOf(ops: readonly Op[], { cycles, interval }: Timetable, buses: Architecture['buses']): number {
  const moves = ops.flatMap(({ action, index }) => ('bytes' in action ? [{ ...action, cycle: cycles[index] }] : []));
  return stallCycles(moves, interval, buses);
}
