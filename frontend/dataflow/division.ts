/** Division and remainder in terms of the operations that cells have. Quotients are floored. */
import type { Builder } from './builder.js';
import { bitLength, isPowerOfTwo, maximum } from './ranges.js';
import { rangeOfTerm, type Term } from './terms.js';

export interface Division {
  readonly quotient: Term;
  /** It has the sign of the divisor. */
  readonly remainder: Term;
}

/** A table of reciprocals is cheaper than rows of adders for dividends of these widths, if it has this few bytes. */
const RECIPROCALS = { leastBits: 5, mostBits: 24, mostBytes: 1024n };

/**
 * Division by a constant, as a product and a shift.
 *
 *     x: u8;  x / 3   →   (x * 171) >> 9
 *
 * With m = ceil(2^s / d), the result is exact while x * (m * d - 2^s) < 2^s (Granlund and Montgomery, "Division by
 * Invariant Integers using Multiplication", 1994). A negative dividend is first raised by a multiple of d.
 */
export function quotient(graph: Builder, dividend: Term, divisor: bigint): Term {
  if (divisor < 0n) return quotient(graph, graph.binary('sub', 0n, dividend), -divisor);
  if (typeof dividend === 'bigint') return dividend / divisor - BigInt(dividend % divisor < 0n);
  if (isPowerOfTwo(divisor)) return graph.binary('shr', dividend, BigInt(bitLength(divisor) - 1));
  const { lo, hi } = dividend.range;
  const raise = lo < 0n ? (divisor - 1n - lo) / divisor : 0n;
  for (let shift = 0n; ; shift++) {
    const scale = 1n << shift;
    const factor = (scale + divisor - 1n) / divisor;
    if ((hi + raise * divisor) * (factor * divisor - scale) >= scale) continue;
    const product = graph.binary('mul', graph.binary('add', dividend, raise * divisor), factor);
    return graph.binary('sub', graph.binary('shr', product, shift), raise);
  }
}

/** What division by a constant leaves. */
export function remainder(graph: Builder, dividend: Term, divisor: bigint): Term {
  if (isPowerOfTwo(divisor)) return graph.and(dividend, divisor - 1n);
  const rest = graph.binary('sub', dividend, graph.binary('mul', quotient(graph, dividend, divisor), divisor));
  return graph.narrow(rest, divisor > 0n ? { lo: 0n, hi: divisor - 1n } : { lo: divisor + 1n, hi: 0n });
}

/** Division as C has it: the quotient rounds towards 0, and the remainder has the sign of the dividend. */
export function truncatedDivision(graph: Builder, dividend: Term, divisor: Term): Division {
  const sizes = [dividend, divisor].map((term) => graph.make({ op: 'abs' }, [term]));
  const [below, opposite] = [dividend, divisor].map((term) => graph.binary('lt', term, 0n));
  return {
    quotient: negatedIf(graph, graph.binary('xor', below, opposite), graph.binary('div', sizes[0], sizes[1])),
    remainder: negatedIf(graph, below, graph.binary('mod', sizes[0], sizes[1])),
  };
}

/** What the `div` and `mod` of two terms stand for. A divisor of 0 acts as 1. */
export function expandDivision(graph: Builder, dividend: Term, divisor: Term): Division {
  if (typeof divisor === 'bigint') {
    return { quotient: quotient(graph, dividend, divisor || 1n), remainder: remainder(graph, dividend, divisor || 1n) };
  }
  const flips = graph.binary('lt', divisor, 0n);
  const size = graph.make({ op: 'abs' }, [divisor]);
  const division = byPositive(graph, negatedIf(graph, flips, dividend), size);
  return { ...division, remainder: negatedIf(graph, flips, division.remainder) };
}

function negatedIf(graph: Builder, condition: Term, value: Term): Term {
  return graph.select(condition, graph.binary('sub', 0n, value), value);
}

function byPositive(graph: Builder, dividend: Term, size: Term): Division {
  const { lo, hi } = rangeOfTerm(size);
  const largest = maximum(hi, 1n);
  const divisor = lo > 0n ? size : graph.narrow(graph.or(size, graph.binary('eq', size, 0n)), { lo: 1n, hi: largest });
  const bits = magnitudeBits(dividend);
  const isSmall = (hi + 1n) * BigInt(Math.ceil(bits / 8)) <= RECIPROCALS.mostBytes;
  const suitsTable = isSmall && bits >= RECIPROCALS.leastBits && bits <= RECIPROCALS.mostBits;
  return suitsTable ? byReciprocal(graph, dividend, divisor, size) : bySubtraction(graph, dividend, divisor);
}

function magnitudeBits(term: Term): number {
  const { lo, hi } = rangeOfTerm(term);
  return Math.max(bitLength(lo), bitLength(hi));
}

/**
 * A product gives the quotient or one less, and what that leaves tells which. `index` is the divisor, or 0 for 1.
 *
 *     a: u16, b: u8   →   q = (a * reciprocals[b]) >> 16,  where reciprocals[b] = 65535 / b;  a / b = q + (a - q * b >= b)
 *
 * For a negative dividend the product is too large by as little, so 1 is taken off first.
 */
function byReciprocal(graph: Builder, dividend: Term, divisor: Term, index: Term): Division {
  const { lo, hi } = rangeOfTerm(divisor);
  const bits = BigInt(magnitudeBits(dividend));
  const entries = Array.from(
    { length: Number(hi) + 1 },
    (_, entry) => ((1n << bits) - 1n) / maximum(BigInt(entry), lo),
  );
  const product = graph.binary('mul', dividend, graph.lookup(entries, index, 'reciprocals'));
  const estimate = graph.binary('sub', graph.binary('shr', product, bits), graph.binary('lt', dividend, 0n));
  const left = graph.binary('sub', dividend, graph.binary('mul', estimate, divisor));
  const rest = graph.wrap(left, { bits: bitLength(2n * hi - 1n), signed: false });
  const reduced = graph.binary('sub', rest, divisor);
  const isExact = graph.binary('lt', reduced, 0n);
  return {
    quotient: graph.binary('add', estimate, graph.not(isExact)),
    remainder: below(graph, graph.select(isExact, rest, reduced), hi),
  };
}

/** A value that is known to lie from 0 to just below `bound`, in as few bits as that takes. */
function below(graph: Builder, value: Term, bound: bigint): Term {
  const low = graph.wrap(value, { bits: Math.max(1, bitLength(bound - 1n)), signed: false });
  return graph.narrow(low, { lo: 0n, hi: bound - 1n });
}

/**
 * Non-restoring division: one row for each bit of the quotient, which adds the divisor if the row before went below 0,
 * and otherwise subtracts it.
 *
 *     rest = rest < 0 ? (2 * rest + bit) + b : (2 * rest + bit) - b;  the quotient's bit is rest >= 0
 */
function bySubtraction(graph: Builder, dividend: Term, divisor: Term): Division {
  const { lo: least, hi: most } = rangeOfTerm(divisor);
  const { lo, hi } = rangeOfTerm(dividend);
  const rows = BigInt(Math.max(bitLength(maximum(hi, 0n) / least), bitLength(maximum(~lo, 0n) / least)));
  const rests = { bits: bitLength(most - 1n) + 1, signed: true };
  let rest = graph.binary('shr', dividend, rows);
  let isOver = graph.binary('lt', rest, 0n);
  let whole = graph.binary('shl', graph.binary('sub', 0n, isOver), rows);
  for (let row = rows - 1n; row >= 0n; row--) {
    const bit = graph.wrap(graph.binary('shr', dividend, row), { bits: 1, signed: false });
    const trial = graph.wrap(graph.or(graph.binary('shl', rest, 1n), bit), rests);
    const next = graph.select(isOver, graph.binary('add', trial, divisor), graph.binary('sub', trial, divisor));
    rest = graph.wrap(next, rests);
    isOver = graph.binary('lt', rest, 0n);
    whole = graph.or(whole, graph.binary('shl', graph.not(isOver), row));
  }
  const restored = graph.select(isOver, graph.binary('add', rest, divisor), rest);
  return { quotient: whole, remainder: below(graph, restored, most) };
}
