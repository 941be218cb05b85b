/**
 * Ranges under a condition.
 *
 *     i: 0..=63, given i < 63   →   i + 1: 1..=63
 */
import type { Operation, Range } from '../graph.js';
import { isPure } from './operations.js';
import { exactly, hull, intersect, maximum, minimum, rangeOf } from './ranges.js';
import { isBoolean, negated, rangeOfTerm, splitOffset, type Signal, type Term } from './terms.js';

/** How far below a term its range is worked out again, and how many signals one question may visit. */
const DEPTH = 12;
const VISITS = 300;

/** `larger - smaller` is at least `gap`. */
interface Ordering {
  readonly smaller: Term;
  readonly larger: Term;
  readonly gap: bigint;
}

/** The range of `term` in steps where `condition` is `truth`, or undefined if there are no such steps. */
export function rangeWhere(
  term: Term,
  condition: Term,
  truth: boolean,
  known: Iterable<[Signal, Range]> = [],
): Range | undefined {
  const facts = new Facts({ visits: VISITS });
  for (const [signal, range] of known) facts.constrain(signal, range);
  return facts.assume(condition, truth) ? facts.rangeOf(term, DEPTH) : undefined;
}

/** What is known in some steps. Methods that learn something return false on a contradiction. */
class Facts {
  constructor(
    private readonly budget: { visits: number },
    private readonly ranges = new Map<Signal, Range>(),
    private readonly orderings: Ordering[] = [],
    /** No signal with a lower id is affected. */
    private oldest = Infinity,
  ) {}

  assume(condition: Term, truth: boolean, depth = 4 * DEPTH): boolean {
    if (!this.constrain(condition, exactly(BigInt(truth)))) return false;
    if (typeof condition === 'bigint' || depth === 0 || this.budget.visits-- <= 0) return true;
    const inverse = negated(condition);
    if (inverse !== undefined) return this.assume(inverse, !truth, depth - 1);
    const { op } = condition.operation;
    const [a, b] = condition.args;
    if (op === 'lt') return truth ? this.order(a, b, 1n) : this.order(b, a, 0n);
    if (op === 'eq') return truth ? this.order(a, b, 0n) && this.order(b, a, 0n) : this.differ(a, b);
    if (op !== (truth ? 'and' : 'or') || !isBoolean(a) || !isBoolean(b)) return true;
    return this.assume(b, truth, depth - 1) && this.assume(a, truth, depth - 1);
  }

  constrain(term: Term, range: Range): boolean {
    const narrowed = intersect(this.known(term), range);
    if (!narrowed || typeof term === 'bigint') return narrowed !== undefined;
    this.ranges.set(term, narrowed);
    this.oldest = Math.min(this.oldest, term.id);
    const { base, offset } = splitOffset(term);
    if (offset !== 0n) return this.constrain(base, { lo: narrowed.lo - offset, hi: narrowed.hi - offset });
    const [value, shift] = term.args;
    if (term.operation.op === 'abs') return this.constrain(value, { lo: -narrowed.hi, hi: narrowed.hi });
    if (term.operation.op !== 'shr' || typeof shift !== 'bigint') return true;
    return this.constrain(value, { lo: narrowed.lo << shift, hi: ((narrowed.hi + 1n) << shift) - 1n });
  }

  rangeOf(term: Term, depth: number): Range | undefined {
    const known = this.known(term);
    if (typeof term === 'bigint' || term.id <= this.oldest || !isPure(term.operation)) return known;
    if (depth === 0 || this.budget.visits-- <= 0) return known;
    const derived = term.operation.op === 'select' ? this.selectRange(term, depth) : this.derivedRange(term, depth);
    return derived && intersect(known, derived);
  }

  private known(term: Term): Range {
    return (typeof term !== 'bigint' && this.ranges.get(term)) || rangeOfTerm(term);
  }

  private order(smaller: Term, larger: Term, gap: bigint): boolean {
    const [low, high] = [this.rangeOf(smaller, 2), this.rangeOf(larger, 2)];
    if (!low || !high) return false;
    this.orderings.push({ smaller, larger, gap });
    return (
      this.constrain(smaller, { lo: low.lo, hi: high.hi - gap }) &&
      this.constrain(larger, { lo: low.lo + gap, hi: high.hi })
    );
  }

  /** An interval can lose a constant only at one of its ends. */
  private differ(term: Term, other: Term): boolean {
    const range = this.rangeOf(term, 2);
    if (!range || typeof other !== 'bigint') return range !== undefined;
    const { lo, hi } = range;
    return this.constrain(term, { lo: lo === other ? lo + 1n : lo, hi: hi === other ? hi - 1n : hi });
  }

  private selectRange({ args: [condition, ifTrue, ifFalse] }: Signal, depth: number): Range | undefined {
    const [a, b] = [ifTrue, ifFalse].map((arm, index) => {
      const facts = new Facts(this.budget, new Map(this.ranges), [...this.orderings], this.oldest);
      return facts.assume(condition, index === 0) ? facts.rangeOf(arm, depth - 1) : undefined;
    });
    return a && b ? hull(a, b) : (a ?? b);
  }

  private derivedRange({ operation, args }: Signal, depth: number): Range | undefined {
    const ranges = args.map((arg) => this.rangeOf(arg, depth - 1));
    if (!ranges.every((range) => range !== undefined)) return undefined;
    let { lo, hi } = rangeOf(operation as Operation, ranges);
    for (const { smaller, larger, gap } of operation.op === 'sub' ? this.orderings : []) {
      if (args[0] === larger && args[1] === smaller) lo = maximum(lo, gap);
      if (args[0] === smaller && args[1] === larger) hi = minimum(hi, -gap);
    }
    return lo <= hi ? { lo, hi } : undefined;
  }
}
