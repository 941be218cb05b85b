/**
 * Splits a kernel that is too large for the array into contexts that run one after another, by the paper's rules: a
 * context takes at most about 60% of the area, switches are few, and data pass in memory cells while they fit.
 *
 * Each context makes every step of the launch, so there is one switch for each and state never leaves its context.
 */
import { MAX_STREAMS, MEMORY_CELL_BYTES } from '../../fabric/index.js';
import { fail } from '../../frontend/diagnostics.js';
import type { Note } from '../../frontend/diagnostics.js';
import type { Buffer, Kernel, NodeId } from '../../frontend/graph.js';
import { argumentsOf, cellsOf, Estimator, originsOf } from '../../mapper/index.js';
import type { MapOptions } from '../../mapper/index.js';
import { byteCount } from '../integers.js';
import type { Cut, Split } from '../program.js';
import { areaOf, type CellCounts } from '../report.js';
import { handoverOf, partKernel, type Handover } from './part.js';
import { operandsOf, piecesOf, type Pieces } from './pieces.js';
import { mostSteps } from './steps.js';

export interface SplitKernel {
  readonly split: Split;
  readonly parts: readonly Kernel[];
  /** Those that hand values over. */
  readonly buffers: readonly Buffer[];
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
export const MAX_PARTS = 64;

/** `reason` says why the kernel is no single context. A `scale` below 1 makes the parts smaller than the rules allow. */
export function splitKernel(kernel: Kernel, reason: string, scale: number, options: MapOptions): SplitKernel {
  return new Splitter(kernel, reason, scale, options).run();
}

class Splitter {
  private readonly pieces: Pieces;
  private readonly estimator: Estimator;
  private readonly available: CellCounts;
  private readonly steps: number;
  /** The last piece that reads each node. */
  private readonly lastReader = new Map<NodeId, number>();
  private readonly given = new Map<NodeId, Handover>();
  private readonly parts: Kernel[] = [];
  private readonly cuts: Cut[] = [];

  constructor(
    private readonly kernel: Kernel,
    private readonly reason: string,
    private readonly scale: number,
    private readonly options: MapOptions,
  ) {
    this.pieces = piecesOf(kernel);
    this.estimator = new Estimator(options);
    this.available = cellsOf(options.architecture);
    this.steps = mostSteps(kernel);
    this.pieces.pieces.forEach(({ nodes, effects, results }, index) => {
      const read = [
        ...nodes.flatMap((id) => argumentsOf(kernel.nodes[id])),
        ...effects.flatMap((effect) => operandsOf(kernel.effects[effect])),
        ...results.map((result) => kernel.results[result].value),
      ];
      for (const id of read) this.lastReader.set(id, index);
    });
    this.lastReader.set(kernel.done, this.pieces.pieces.length - 1);
  }

  run(): SplitKernel {
    const { kernel, parts, cuts } = this;
    const origins = originsOf(kernel);
    for (let from = 0; from < this.pieces.pieces.length;) {
      if (parts.length === MAX_PARTS) this.refuse(`it would need more than ${MAX_PARTS} contexts`);
      const to = this.endOfPart(from);
      parts.push(this.part(from, to));
      for (const handover of this.handovers(from, to)) {
        const { name, span } = origins[handover.node];
        const through = handover.buffer ? 'memory cells' : 'host';
        this.given.set(handover.node, handover);
        cuts.push({
          after: parts.at(-1)!.name,
          name,
          file: span.file,
          line: span.line,
          bytes: byteCount(handover.type),
          through,
        });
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
    const { pieces, ending } = this.pieces;
    const canEnd = (to: number): boolean => this.handovers(from, to).every(({ type }) => type.bits <= MAX_VALUE_BITS);
    const last = from > 0 ? pieces.length : pieces.length - 1;
    const ends = pieces
      .map((_, index) => index + 1)
      .filter((to) => to > from && to >= ending && to <= last && canEnd(to));
    if (ends.length === 0) this.refuseWhole(from, pieces.length);
    if (!this.fits(from, ends[0], 1)) this.refuseWhole(from, ends[0]);
    let [fitting, failing] = [0, ends.length];
    for (let leap = 8; failing - fitting > 1; leap *= 2) {
      const middle = Math.min(fitting + leap, (fitting + failing) >> 1);
      if (this.fits(from, ends[middle], AREA_SHARE)) fitting = middle;
      else failing = middle;
    }
    const bytes = (to: number): number => this.handovers(from, to).reduce((sum, { type }) => sum + byteCount(type), 0);
    const near = ends
      .slice(Math.ceil(fitting * (1 - LEEWAY)), fitting + 1)
      .sort((a, b) => bytes(a) - bytes(b) || b - a);
    return near.find((to) => to === ends[fitting] || this.fits(from, to, AREA_SHARE))!;
  }

  private handovers(from: number, to: number): Handover[] {
    const { kernel, steps } = this;
    const crossing = this.pieces.pieces
      .slice(from, to)
      .flatMap(({ nodes }) => nodes)
      .filter((id) => this.lastReader.get(id)! >= to);
    let cells = Math.max(MIN_HANDOVER_CELLS, this.available.memory * HANDOVER_SHARE);
    return crossing.map((id) => {
      const handover = handoverOf(kernel, id);
      const needed = byteCount(handover.type) * Math.ceil(steps / MEMORY_CELL_BYTES);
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
      pieces: this.pieces.pieces.slice(from, to),
      given: this.given,
      leaves: this.handovers(from, to),
    });
  }

  /** `share` is of the array's area; 1 asks only whether the cells exist. */
  private fits(from: number, to: number, share: number): boolean {
    const part = this.part(from, to);
    if (Math.max(part.inputs.length, part.outputs.length) > MAX_STREAMS) return false;
    const { available } = this;
    const used = this.estimator.cells(part, share === 1);
    const cells = share === 1 ? 1 : this.scale * CELL_SHARE;
    const fitsKinds = used.multiplier <= available.multiplier && used.memory <= available.memory;
    return (
      fitsKinds &&
      used.basic <= cells * available.basic &&
      used.register <= cells * available.register &&
      areaOf(used) <= (share === 1 ? 1 : this.scale * share) * areaOf(available)
    );
  }

  private refuseWhole(from: number, to: number): never {
    const pieces = this.pieces.pieces.slice(from, to);
    const nodes = pieces.flatMap((piece) => piece.nodes).map((id) => this.kernel.nodes[id]);
    const named = nodes.filter(({ name }) => name !== undefined);
    const notes = (named.length > 0 ? named : nodes)
      .slice(0, 5)
      .map(({ name, span }) => ({ message: name ? `it holds \`${name}\`` : 'it holds this', span }));
    let why = 'one operation is too large by itself';
    if (
      pieces.some(
        ({ nodes: members }) => members.length > 1 && members.some((id) => this.kernel.nodes[id].op === 'delay'),
      )
    )
      why = 'one recurrence is too large, and each of its steps needs the one before';
    else if (from < this.pieces.ending && pieces.length > 1)
      why = 'the test that ends it is too large, and every context needs that';
    else if (pieces.some(({ effects }) => effects.length > 0))
      why = 'the accesses to one buffer or stream must stay together, and they are too large';
    return this.refuse(why, notes);
  }

  private refuse(why: string, notes: readonly Note[] = []): never {
    const help = `narrow its values, or choose an array larger than \`${this.options.architecture.name}\` with --arch`;
    return fail(
      notes[0]?.span ?? this.kernel.span,
      `${this.reason}; it cannot be split into contexts, as ${why}`,
      help,
      notes,
    );
  }
}
