/**
 * Splits a kernel that is too large for the array into contexts that run one after another, by the paper's rules: a
 * context takes at most about 60% of the area, switches are few, and data pass in memory cells while they fit.
 *
 * Each context makes every step of the launch, so there is one switch for each and state never leaves its context.
 */
import { areaOf, type CellCounts } from '../../../fabric/cell-counts.js';
import { depthsOf, MAX_STREAMS } from '../../../fabric/index.js';
import { fail, type Note } from '../../../frontend/diagnostics.js';
import type { Buffer, Kernel, NodeId } from '../../../frontend/graph.js';
import { argumentsOf, cellsOf, mappingsOf, nodesReadBy, originsOf } from '../../../mapper/index.js';
import type { Estimator, MapOptions } from '../../../mapper/index.js';
import { byteCount } from '../../image/integers.js';
import type { Cut, Split } from '../../image/program.js';
import { handoverOf, partKernel, type Handover } from './part.js';
import { piecesOf, type Piece } from './pieces.js';
import { mostSteps } from './steps.js';

export interface SplitKernel {
  readonly split: Split;
  readonly parts: readonly Kernel[];
  /** Those that hand values over. */
  readonly buffers: readonly Buffer[];
}

/** What one part may take of the array. */
interface Allowance {
  /** Whether products may be built from adds. */
  readonly sparing: boolean;
  /** Shares of the basic and register cells, and of the area. */
  readonly cells: number;
  readonly area: number;
}

export const AREA_SHARE = 0.6;
/** Of basic and register cells, before pipelining adds its own. */
const CELL_SHARE = 0.68;
/** Of the memory cells, for what one context hands over. */
const HANDOVER_SHARE = 0.25;
const MIN_HANDOVER_CELLS = 2;
/** A context may be this much smaller than it could be, to end where fewer bytes cross. */
const LEEWAY = 0.25;
const MAX_VALUE_BITS = 64;
/** Many pieces are only wiring, but a context holds no more than this many for each of its sites. */
const PIECES_A_SITE = 3;
const MAX_PARTS = 64;
const MAX_NOTES = 5;

/** `reason` says why the kernel is no single context. A `scale` below 1 makes smaller parts than the rules allow. */
export function splitKernel(kernel: Kernel, reason: string, scale: number, estimator: Estimator): SplitKernel {
  return new Splitter(kernel, reason, scale, estimator).run();
}

/** The last piece that reads each node. Every part needs to know when the launch ends. */
function lastReadersOf(kernel: Kernel, pieces: readonly Piece[]): Map<NodeId, number> {
  const lastReaders = new Map<NodeId, number>();
  pieces.forEach(({ nodes, effects, results }, index) => {
    const read = [
      ...nodes.flatMap((id) => argumentsOf(kernel.nodes[id])),
      ...effects.flatMap((effect) => nodesReadBy(kernel.effects[effect])),
      ...results.map((result) => kernel.results[result].value),
    ];
    for (const id of read) lastReaders.set(id, index);
  });
  return lastReaders.set(kernel.done, pieces.length - 1);
}

/** A part is the pieces from index `from` up to, but without, `to`. */
class Splitter {
  private readonly pieces: readonly Piece[];
  /** How many pieces the first part must hold. */
  private readonly ending: number;
  private readonly options: MapOptions;
  private readonly available: CellCounts;
  private readonly steps: number;
  private readonly lastReader: ReadonlyMap<NodeId, number>;
  private readonly given = new Map<NodeId, Handover>();
  private readonly parts: Kernel[] = [];
  private readonly cuts: Cut[] = [];

  constructor(
    private readonly kernel: Kernel,
    private readonly reason: string,
    private readonly scale: number,
    private readonly estimator: Estimator,
  ) {
    const { pieces, ending } = piecesOf(kernel);
    this.pieces = pieces;
    this.ending = ending;
    this.options = estimator.options;
    this.available = cellsOf(this.options.architecture);
    this.steps = mostSteps(kernel);
    this.lastReader = lastReadersOf(kernel, pieces);
  }

  run(): SplitKernel {
    const { kernel, parts, cuts } = this;
    const origins = originsOf(kernel);
    let from = 0;
    while (from < this.pieces.length) {
      if (parts.length === MAX_PARTS) this.refuse(`it would need more than ${MAX_PARTS} contexts`);
      const to = this.endOfPart(from);
      const part = this.part(from, to);
      parts.push(part);
      for (const handover of this.handovers(from, to)) {
        const { name, span } = origins[handover.node];
        const bytes = byteCount(handover.type);
        const through = handover.buffer ? 'memory cells' : 'host';
        this.given.set(handover.node, handover);
        cuts.push({ after: part.name, name, file: span.file, line: span.line, bytes, through });
      }
      from = to;
    }
    const buffers = [...this.given.values()].flatMap(({ buffer }) => buffer ?? []);
    const { name, inputs, outputs, params } = kernel;
    const results = kernel.results.map((result) => ({ name: result.name, type: result.type }));
    const [contexts, hidden] = [parts, buffers].map((list) => list.map((item) => item.name));
    return {
      split: { name, inputs, outputs, params, results, reason: this.reason, contexts, buffers: hidden, cuts },
      parts,
      buffers,
    };
  }

  /** The most pieces that fit, by bisection; or somewhat fewer, where that makes the cut narrower. */
  private endOfPart(from: number): number {
    const { pieces, ending } = this;
    const canEnd = (to: number): boolean => this.handovers(from, to).every(({ type }) => type.bits <= MAX_VALUE_BITS);
    const reach = Math.max(from, ending) + PIECES_A_SITE * areaOf(this.available);
    const last = Math.min(reach, from > 0 ? pieces.length : pieces.length - 1);
    const ends = pieces
      .map((_, index) => index + 1)
      .filter((to) => to > from && to >= ending && to <= last && canEnd(to));
    if (ends.length === 0) this.refuseWhole(from, pieces.length);
    if (!this.fitsArray(from, ends[0])) return this.foldedEnd(from, ends);
    let [fitting, failing] = [0, ends.length];
    for (let leap = 8; failing - fitting > 1; leap *= 2) {
      const middle = Math.min(fitting + leap, (fitting + failing) >> 1);
      if (this.fitsRules(from, ends[middle])) fitting = middle;
      else failing = middle;
    }
    const bytes = (to: number): number => this.handovers(from, to).reduce((sum, { type }) => sum + byteCount(type), 0);
    const near = ends
      .slice(Math.ceil(fitting * (1 - LEEWAY)), fitting + 1)
      .sort((a, b) => bytes(a) - bytes(b) || b - a);
    return near.find((to) => to === ends[fitting] || this.fitsRules(from, to))!;
  }

  /** A piece that is too large by itself is a part of its own, if it can be folded. */
  private foldedEnd(from: number, [to]: readonly number[]): number {
    const [mapping] = mappingsOf(this.part(from, to), this.estimator);
    return mapping ? to : this.refuseWhole(from, to);
  }

  /** The values that a part makes for later ones, in memory cells while those last. */
  private handovers(from: number, to: number): Handover[] {
    const { kernel, steps } = this;
    const crossing = this.pieces
      .slice(from, to)
      .flatMap(({ nodes }) => nodes)
      .filter((id) => this.lastReader.get(id)! >= to);
    const { memory } = this.available;
    let cells = Math.min(memory, Math.max(MIN_HANDOVER_CELLS, memory * HANDOVER_SHARE));
    return crossing.map((id) => {
      const handover = handoverOf(kernel, id);
      const needed = byteCount(handover.type) * Math.ceil(steps / depthsOf(this.options.architecture).memory);
      if (needed > cells) return handover;
      cells -= needed;
      const { name, type } = handover;
      return {
        ...handover,
        buffer: { name, type, length: steps, banks: 1, shared: true, initial: [], span: kernel.nodes[id].span },
      };
    });
  }

  private part(from: number, to: number): Kernel {
    const name = `${this.kernel.name}.${this.parts.length + 1}`;
    return partKernel(this.kernel, {
      name,
      pieces: this.pieces.slice(from, to),
      given: this.given,
      leaves: this.handovers(from, to),
    });
  }

  /** Whether the array has the cells at all, with products built from adds if need be. */
  private fitsArray(from: number, to: number): boolean {
    return this.fits(this.part(from, to), { sparing: true, cells: 1, area: 1 });
  }

  private fitsRules(from: number, to: number): boolean {
    const { scale } = this;
    return this.fits(this.part(from, to), { sparing: false, cells: scale * CELL_SHARE, area: scale * AREA_SHARE });
  }

  private fits(part: Kernel, { sparing, cells, area }: Allowance): boolean {
    if (Math.max(part.inputs.length, part.outputs.length) > MAX_STREAMS) return false;
    const { available } = this;
    const used = this.estimator.cells(part, sparing);
    return (
      used.multiplier <= available.multiplier &&
      used.memory <= available.memory &&
      used.basic <= cells * available.basic &&
      used.register <= cells * available.register &&
      areaOf(used) <= Math.min(area * areaOf(available), this.scale * (this.options.maxArea ?? Infinity))
    );
  }

  private refuseWhole(from: number, to: number): never {
    const nodes = this.pieces.slice(from, to).flatMap((piece) => piece.nodes.map((id) => this.kernel.nodes[id]));
    const named = nodes.filter(({ name }) => name !== undefined);
    const notes = (named.length > 0 ? named : nodes)
      .slice(0, MAX_NOTES)
      .map(({ name, span }) => ({ message: name ? `it holds \`${name}\`` : 'it holds this', span }));
    return this.refuse(this.whyWhole(from, to), notes);
  }

  private whyWhole(from: number, to: number): string {
    const pieces = this.pieces.slice(from, to);
    const isRecurrence = ({ nodes }: Piece): boolean =>
      nodes.length > 1 && nodes.some((id) => this.kernel.nodes[id].op === 'delay');
    if (pieces.some(isRecurrence)) return 'one recurrence is too large, and each of its steps needs the one before';
    if (from < this.ending && pieces.length > 1) {
      return 'the test that ends it is too large, and every context needs that';
    }
    if (pieces.some(({ effects }) => effects.length > 0)) {
      return 'the accesses to one buffer or stream must stay together, and they are too large';
    }
    return 'one operation is too large by itself';
  }

  private refuse(why: string, notes: readonly Note[] = []): never {
    const help = `narrow its values, or choose an array larger than \`${this.options.architecture.name}\` with --arch`;
    const message = `${this.reason}; it cannot be split into contexts, as ${why}`;
    return fail(notes[0]?.span ?? this.kernel.span, message, help, notes);
  }
}
