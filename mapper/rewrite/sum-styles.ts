/** The forms in which a family of sums is tried. */
import { rangeOf } from '../../frontend/dataflow/ranges.js';
import { joinAddends, type Order } from './sum-order.js';
import { isSameTap, magnitude, oddPart, rangeOfTap, scaled, share, type Addend } from './sum-terms.js';
import { groupBy } from './survey.js';

export interface Style {
  /** Other addends for each sum, with the same total. */
  reshape(sums: Addend[][]): Addend[][];
  readonly order: Order;
}

/** A sum is split into at most this many units. */
const MAX_UNITS = 24n;

export const STYLES: readonly Style[] = [
  { reshape: (sums) => shared(sums, 'pairs'), order: 'narrow' },
  { reshape: (sums) => sums, order: 'narrow' },
  { reshape: (sums) => sums.map(factored), order: 'narrow' },
  { reshape: (sums) => shared(sums.map(split), 'pairs').map(gathered), order: 'narrow' },
  { reshape: (sums) => shared(sums, 'products'), order: 'transposed' },
];

function shared(sums: Addend[][], patterns: 'pairs' | 'products'): Addend[][] {
  share(sums, patterns);
  return sums;
}

function smallestFactor(addends: readonly Addend[]): bigint {
  return addends.map(({ factor }) => magnitude(factor)).reduce((a, b) => (a < b ? a : b));
}

/** `k * a + 2 * k * b - k * c   →   k * (a + 2 * b - c)` */
function factored(sum: Addend[]): Addend[] {
  return [...groupBy(sum, ({ factor }) => oddPart(factor))].flatMap(([odd, addends]) => {
    if (odd === 1n || addends.length === 1) return addends;
    const factor = smallestFactor(addends) * (addends.every((addend) => addend.factor < 0n) ? -1n : 1n);
    const inner = addends.map((addend) => ({ ...addend, factor: addend.factor / factor }));
    const range = inner
      .map((each) => scaled(rangeOfTap(each), each.factor))
      .reduce((a, b) => rangeOf({ op: 'add' }, [a, b]));
    const key = `(${inner.map((each) => `${each.factor} ${each.source.key}@${each.steps}`)})`;
    const arrival = Math.max(...inner.map((each) => each.arrival)) + 1;
    return {
      source: { key, range, make: (to) => joinAddends(to, inner, 0n, 'narrow', Infinity) },
      steps: 0,
      factor,
      arrival,
    };
  });
}

/** `x + 2 * x@1 + x@2   →   x + x@1 + x@1 + x@2`, in which one pair then stands twice. */
function split(sum: Addend[]): Addend[] {
  const unit = smallestFactor(sum);
  const units = sum.reduce((total, { factor }) => total + magnitude(factor) / unit, 0n);
  if (units > MAX_UNITS || sum.some(({ factor }) => factor % unit !== 0n) || sum.every(({ steps }) => steps === 0))
    return sum;
  return sum.flatMap((addend) =>
    Array.from({ length: Number(magnitude(addend.factor) / unit) }, () => ({
      ...addend,
      factor: addend.factor < 0n ? -unit : unit,
    })),
  );
}

/** Undoes `split` for the units that found no partner. */
function gathered(sum: Addend[]): Addend[] {
  const firsts = sum.filter((addend, at) => sum.findIndex((other) => isSameTap(addend, other)) === at);
  const totals = firsts.map((first) => ({
    ...first,
    factor: sum.reduce((total, other) => total + (isSameTap(first, other) ? other.factor : 0n), 0n),
  }));
  return totals.some(({ factor }) => factor === 0n) ? sum : totals;
}
