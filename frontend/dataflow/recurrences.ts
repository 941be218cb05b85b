/** Ranges of values that feed back into themselves. Both analyses take all current ranges as true, and sharpen one. */
import type { Range } from '../graph.js';
import { contains, exactly, hull, maximum, minimum, rangeOf } from './ranges.js';
import { rangeWhere } from './refine.js';
import { rangeOfTerm, splitOffset, type Signal, type Term } from './terms.js';

/** A state that changes a bounded number of times before it starts afresh. */
export interface Accumulator {
  readonly current: Term;
  readonly next: Term;
  readonly initial: Term;
  /** The most updates that `current` can have seen. */
  readonly updates: bigint;
}

/** A term is `current + step`, or else lies in `other`. */
interface Drift {
  readonly step?: Range;
  readonly other?: Range;
}

const DRIFT_DEPTH = 500;
const WIDENINGS = 8;

/**
 * How far a sum can get.
 *
 *     next sum = sum + (0..=255), 255 updates   →   sum: 0..=65025
 */
export function accumulatorRange({ current, next, initial, updates }: Accumulator): Range {
  const { step = exactly(0n), other } = driftOf(next, new Map([[current, { step: exactly(0n) }]]), DRIFT_DEPTH);
  const start = either(rangeOfTerm(initial), other)!;
  return { lo: start.lo + updates * minimum(step.lo, 0n), hi: start.hi + updates * maximum(step.hi, 0n) };
}

function driftOf(term: Term, known: Map<Term, Drift>, depth: number): Drift {
  if (!known.has(term)) {
    const drift =
      typeof term === 'bigint' || depth === 0 ? {} : derivedDrift(term, (arg) => driftOf(arg, known, depth - 1));
    known.set(term, drift.step ? drift : { other: rangeOfTerm(term) });
  }
  return known.get(term)!;
}

function derivedDrift({ operation: { op }, args }: Signal, drift: (term: Term) => Drift): Drift {
  if (op === 'select') {
    const [a, b] = [drift(args[1]), drift(args[2])];
    return { step: either(a.step, b.step), other: either(a.other, b.other) };
  }
  if (op !== 'add' && op !== 'sub') return {};
  const [moving, added] = op === 'add' && !drift(args[0]).step ? args.toReversed() : args;
  const move = (range?: Range): Range | undefined => range && rangeOf({ op }, [range, rangeOfTerm(added)]);
  return { step: move(drift(moving).step), other: move(drift(moving).other) };
}

function either(a?: Range, b?: Range): Range | undefined {
  return a && b ? hull(a, b) : (a ?? b);
}

/**
 * A range that holds a delay's initial value and that no step leaves. It grows from that value, and jumps to the
 * constants that the delay is compared with.
 *
 *     next i = i == 63 ? 0 : i + 1   →   i: 0..=63
 */
export function delayRange(delay: Signal): Range {
  const [value, enable, initial] = delay.args;
  const after = (range: Range): Range =>
    either(rangeOfTerm(initial), rangeWhere(value, enable, true, [[delay, range]]))!;
  const limits = comparedConstants([value, enable]);
  let range = rangeOfTerm(initial);
  for (let round = 0; round < WIDENINGS && !contains(range, delay.range); round++) {
    const reached = after(range);
    if (contains(range, reached)) return reached;
    range = {
      lo:
        reached.lo < range.lo
          ? limits.filter((limit) => limit <= reached.lo).reduce(maximum, delay.range.lo)
          : range.lo,
      hi:
        reached.hi > range.hi
          ? limits.filter((limit) => limit >= reached.hi).reduce(minimum, delay.range.hi)
          : range.hi,
    };
  }
  return after(delay.range);
}

/** The bounds suggested by comparisons in the few operations nearest to these terms. */
function comparedConstants(terms: readonly Term[]): bigint[] {
  const near = new Set(terms);
  const limits: bigint[] = [];
  for (const term of near) {
    if (typeof term === 'bigint') continue;
    if (near.size < 40) term.args.forEach((arg) => near.add(arg));
    if (term.operation.op !== 'eq' && term.operation.op !== 'lt') continue;
    term.args.forEach((arg, index) => {
      if (typeof arg === 'bigint') limits.push(arg - splitOffset(term.args[1 - index]).offset);
    });
  }
  return limits;
}
