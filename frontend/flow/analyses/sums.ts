/**
 * Bounds the values that a loop only adds to, by the number of its iterations.
 *
 *     sum = phi(0, wrap<u32>(sum + (0..=255))), 256 iterations   →   sum: 0..=65025
 */
import { contains, exactly, hull, intersect, rangeOfBits } from '../../dataflow/ranges.js';
import type { Range } from '../../graph.js';
import { rangeOfPure } from '../operations.js';
import {
  isInside,
  isValue,
  rangeOfOperand,
  type FlowGraph,
  type Loop,
  type Operand,
  type Value,
} from '../ssa/graph.js';

/** A value is the sum as it stood at the header plus `step`, or else lies in `other`. */
interface Drift {
  readonly step?: Range;
  readonly other?: Range;
}

const DEPTH = 400;
const NONE = exactly(0n);

export function boundSums({ loops }: FlowGraph): void {
  for (const loop of loops) {
    for (const phi of loop.header.trips ? loop.header.phis : []) {
      const sum = new Sum(phi, loop);
      const range = sum.atHeader({ other: phi.argRanges?.[0] ?? rangeOfOperand(phi.args[0]) });
      if (sum.neverWraps(range.other!)) phi.range = intersect(phi.range, range.other!) ?? phi.range;
    }
  }
}

const either = (a?: Range, b?: Range): Range | undefined => (a && b ? hull(a, b) : (a ?? b));
const plus = (a: Range, b: Range): Range => rangeOfPure({ op: 'add' }, [a, b]);

class Sum {
  private readonly drifts = new Map<Value, Drift>();
  /** Each is taken to change nothing, which `neverWraps` then proves. */
  private readonly wraps: { readonly drift: Drift; readonly type: Range }[] = [];

  constructor(
    private readonly phi: Value,
    private readonly loop: Loop,
  ) {
    this.drifts.set(phi, { step: NONE });
  }

  /** What the phi can be, if it starts as `first`. */
  atHeader(first: Drift): Drift {
    const { step = NONE, other } = this.driftOf(this.phi.args[1], DEPTH);
    const travel = rangeOfPure({ op: 'mul' }, [hull(step, NONE), exactly(this.loop.header.trips!.most - 1n)]);
    const start = either(first.other, other);
    return { step: first.step && plus(first.step, travel), other: start && plus(start, travel) };
  }

  neverWraps(range: Range): boolean {
    return this.wraps.every(({ drift: { step, other }, type }) =>
      contains(type, either(step && plus(range, step), other)!),
    );
  }

  private driftOf(operand: Operand, depth: number): Drift {
    if (!isValue(operand) || !isInside(operand.block, this.loop) || depth === 0)
      return { other: rangeOfOperand(operand) };
    if (!this.drifts.has(operand)) {
      const plain = { other: operand.range };
      this.drifts.set(operand, plain);
      const drift = this.derived(operand, (arg) => this.driftOf(arg, depth - 1));
      this.drifts.set(operand, drift.step ? drift : plain);
    }
    return this.drifts.get(operand)!;
  }

  private derived(value: Value, driftOf: (operand: Operand) => Drift): Drift {
    const { operation, args, block } = value;
    if (operation.op === 'wrap') {
      const drift = driftOf(args[0]);
      if (drift.step) this.wraps.push({ drift, type: rangeOfBits(operation.bits, operation.signed) });
      return drift;
    }
    if (operation.op === 'phi') {
      if (block.loop?.header === block) return this.inner(value, driftOf(args[0]));
      return args.map(driftOf).reduce((a, b) => ({ step: either(a.step, b.step), other: either(a.other, b.other) }));
    }
    if (operation.op !== 'add' && operation.op !== 'sub') return {};
    const moving = operation.op === 'add' && !driftOf(args[0]).step ? 1 : 0;
    const added = value.argRanges?.[1 - moving] ?? rangeOfOperand(args[1 - moving]);
    const move = (range?: Range): Range | undefined => range && rangeOfPure(operation, [range, added]);
    return { step: move(driftOf(args[moving]).step), other: move(driftOf(args[moving]).other) };
  }

  /** A sum that goes on in an inner loop. */
  private inner(phi: Value, first: Drift): Drift {
    if (!first.step || !phi.block.trips) return {};
    const sum = new Sum(phi, phi.block.loop!);
    const { step, other } = sum.atHeader(first);
    for (const { drift, type } of sum.wraps) {
      const shifted = { step: plus(step!, drift.step!), other: either(drift.other, other && plus(other, drift.step!)) };
      this.wraps.push({ drift: shifted, type });
    }
    return { step, other };
  }
}
