/** Ranges of values that feed back into themselves. Each analysis takes all current ranges as true, and sharpens some. */
import type { Operation, Range } from '../graph.js';
import { isPure } from './operations.js';
import { contains, exactly, hull, intersect, maximum, minimum, rangeOf } from './ranges.js';
import { rangeWhere } from './refine.js';
import { rangeOfTerm, splitOffset, type Signal, type Term } from './terms.js';

/** A state that changes a bounded number of times before it starts afresh. */
export interface Accumulator {
  readonly current: Term;
  readonly next: Term;
  readonly initial: Term;
  /** The most updates that `current` can have seen. */
  readonly updates: bigint;
  /** What the range is of, if not of `current`. */
  readonly bounded?: Term;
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
  const { step, other } = driftFrom(current, next);
  const afterReset = updates > 0n ? repeated(other, step, updates - 1n) : undefined;
  return either(repeated(rangeOfTerm(initial), step, updates), afterReset)!;
}

function driftFrom(current: Term, next: Term): Drift {
  return driftOf(next, new Map([[current, { step: exactly(0n) }]]), DRIFT_DEPTH);
}

/** `start`, after up to that many steps. */
function repeated(start: Range | undefined, step = exactly(0n), times: bigint): Range | undefined {
  return start && { lo: start.lo + times * minimum(step.lo, 0n), hi: start.hi + times * maximum(step.hi, 0n) };
}

function driftOf(term: Term, known: Map<Term, Drift>, depth: number): Drift {
  if (!known.has(term)) {
    const drift =
      typeof term === 'bigint' || depth === 0 ? {} : derivedDrift(term, (arg) => driftOf(arg, known, depth - 1));
    known.set(term, drift.step ? drift : { other: rangeOfTerm(term) });
  }
  return known.get(term)!;
}

function derivedDrift({ operation, args }: Signal, drift: (term: Term) => Drift): Drift {
  if (operation.op === 'clamp' && operation.isAssumed) return drift(args[0]);
  if (operation.op === 'delay' && operation.iterations !== undefined) {
    const [start, inner] = [drift(args[2]), driftFrom(args[3], args[0])];
    const other = repeated(either(start.other, inner.other), inner.step, operation.iterations);
    return { step: repeated(start.step, inner.step, operation.iterations), other };
  }
  const { op } = operation;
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

/** About how many ranges `carriedRanges` may work out, and in how many rounds, before it gives up on those that grow. */
const JOINT = { work: 200_000, rounds: 72 };

/**
 * Ranges for the values that loops carry, grown together from their initial ones until no iteration adds to any.
 * `signals` are oldest first.
 *
 *     a, b: u16;  while b != 0 { (a, b) = (b, a % b) }   →   a, b: 0..=65535
 */
export function carriedRanges(signals: readonly Signal[]): Map<Signal, Range> {
  const carried = new Set(signals.filter(({ operation }) => operation.op === 'delay' && operation.isCarried));
  const ranges = new Map<Term, Range>();
  const rangeAt = (term: Term): Range | undefined => (typeof term === 'bigint' ? exactly(term) : ranges.get(term));
  const derived = ({ operation, args, range }: Signal): Range | undefined => {
    if (!isPure(operation)) return range;
    const given = args.map(rangeAt);
    return given.every((each) => each !== undefined)
      ? intersect(rangeOf(operation as Operation, given), range)
      : undefined;
  };
  const patience = Math.min(JOINT.rounds, JOINT.work / signals.length);
  for (let round = 0, isGrowing = carried.size > 0; isGrowing; round++) {
    isGrowing = false;
    for (const signal of signals) {
      const old = ranges.get(signal);
      const reached = carried.has(signal) ? either(rangeAt(signal.args[0]), rangeAt(signal.args[2])) : derived(signal);
      const range = either(old, reached && (intersect(reached, signal.range) ?? signal.range));
      if (!range || (old && contains(old, range))) continue;
      const { lo, hi } = signal.range;
      const isHopeless = old && round > patience && carried.has(signal);
      ranges.set(
        signal,
        isHopeless ? { lo: range.lo < old.lo ? lo : range.lo, hi: range.hi > old.hi ? hi : range.hi } : range,
      );
      isGrowing = true;
    }
  }
  return new Map([...carried].map((signal) => [signal, ranges.get(signal) ?? signal.range]));
}
