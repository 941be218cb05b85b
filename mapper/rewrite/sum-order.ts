/** The order in which a sum's addends are joined. */
import { bitLength, isPowerOfTwo } from '../../frontend/dataflow/ranges.js';
import { rangeOfTerm, type Term } from '../../frontend/dataflow/terms.js';
import { bytesFor } from '../lower/bits.js';
import type { Rebuilder } from './rebuild.js';
import { delayed, magnitude, tap, trailingZeros, type Addend } from './sum-terms.js';

/**
 * `narrow` joins the smallest first, which keeps the adders short. `transposed` goes from the oldest addend to the
 * newest, and delays the sum so far in place of the addends, which the adders' own registers can do.
 */
export type Order = 'narrow' | 'transposed';

/** `term << shift`, negated if `minus`. */
interface Row {
  readonly term: Term;
  readonly shift: number;
  readonly minus: boolean;
  readonly arrival: number;
  readonly steps: number;
  /** It is yet to be delayed by its `steps`. */
  readonly isAhead?: boolean;
  /** It comes from an adder, whose shifter is free. */
  readonly isSum?: boolean;
  /** The term's range, roughly. */
  readonly lo: number;
  readonly hi: number;
}

/** Only the low `bits` bits of the result matter. */
export function joinAddends(
  to: Rebuilder,
  addends: readonly Addend[],
  constant: bigint,
  order: Order,
  bits: number,
): Term {
  const { graph } = to;
  const common = Math.min(...addends.map(({ factor }) => trailingZeros(factor)));
  const rows = addends.map(({ source, steps, factor, arrival }) => {
    const size = magnitude(factor);
    const isShift = isPowerOfTwo(size);
    const spares = bytesFor(bitLength(size >> BigInt(common))) < bytesFor(bitLength(size));
    const shift = isShift ? trailingZeros(size) : spares ? common : 8 * Math.floor(trailingZeros(size) / 8);
    const isAhead = order === 'transposed' && arrival === -Infinity;
    const term = graph.binary('mul', tap(to, source, isAhead ? 0 : steps), size >> BigInt(shift));
    return rowOf({ term, shift, minus: factor < 0n, arrival: arrival + (isShift ? 0 : 3), steps, isAhead });
  });
  if (constant !== 0n || rows.every(({ minus }) => minus)) {
    const shift = constant === 0n ? 0 : Math.min(common, trailingZeros(constant));
    rows.push(rowOf({ term: constant >> BigInt(shift), shift, minus: false, arrival: -Infinity, steps: -1 }));
  }
  while (rows.length > 1) {
    const [a, b] = nextPair(rows, order, bits);
    rows.splice(0, rows.length, ...rows.filter((row) => row !== a && row !== b), joined(to, a, b));
  }
  return graph.binary('shl', termAt(to, rows[0], 0), BigInt(rows[0].shift));
}

function rowOf(row: Omit<Row, 'lo' | 'hi'>): Row {
  const { lo, hi } = rangeOfTerm(row.term);
  return { ...row, lo: Number(lo), hi: Number(hi) };
}

/** Rows on a recurrence wait until the others are joined, and then go as they arrive. */
function nextPair(rows: readonly Row[], order: Order, bits: number): Row[] {
  const early = rows.filter(({ arrival }) => arrival === -Infinity);
  if (early.length < 2) return rows.toSorted((a, b) => a.arrival - b.arrival || 0).slice(0, 2);
  const ages = early.map(({ steps }) => steps).sort((a, b) => b - a);
  const ready = order === 'narrow' ? early : early.filter(({ steps }) => steps >= ages[ages[0] === ages[1] ? 0 : 1]);
  let [best, least] = [ready.slice(0, 2), Infinity];
  ready.forEach((a, at) => {
    for (const b of ready.slice(at + 1)) {
      const cost = costOf(a, b, bits);
      if (cost < least) [best, least] = [[a, b], cost];
    }
  });
  return best;
}

function widthOf(lo: number, hi: number): number {
  return Math.ceil(Math.log2(Math.max(-lo, hi + 1, 1))) + Number(lo < 0);
}

/** About the cells of the add, and a little for the width that later adds must carry. */
function costOf(a: Row, b: Row, bits: number): number {
  const [low, high] = a.shift <= b.shift ? [a, b] : [b, a];
  const gap = high.shift - low.shift;
  const [lo, hi] = [high.lo * 2 ** gap, high.hi * 2 ** gap];
  const full = low.minus === high.minus ? widthOf(low.lo + lo, low.hi + hi) : widthOf(low.lo - hi, low.hi - lo);
  const width = Math.min(full, bits - low.shift);
  const widths = [widthOf(low.lo, low.hi), widthOf(lo, hi)].map((each) => bytesFor(Math.min(each, width)));
  const isBeside = low.lo >= 0 && low.hi < 2 ** gap && low.minus === high.minus;
  const adder = isBeside ? Number(gap % 8 > 0) : Math.max(...widths, bytesFor(width - 1)) - Math.floor(gap / 8);
  const shifter = gap % 8 === 0 || typeof high.term === 'bigint' ? 0 : (high.isSum ? 0.3 : 1) * widths[1];
  const extension = widths[0] !== widths[1] && (widths[0] < widths[1] ? low : high).lo < 0 ? 0.8 : 0;
  const isFixed = (row: Row): boolean => typeof row.term === 'bigint' || row.term.operation.op === 'param';
  const byHost = isFixed(a) && isFixed(b) && [a, b].some(({ term }) => typeof term === 'bigint');
  return byHost && gap === 0 ? 0 : adder + shifter + extension + width / 16 + Math.abs(a.steps - b.steps) / 1000;
}

/** A row's term, for a sum that is itself yet to be delayed by `ahead` steps. */
function termAt(to: Rebuilder, { term, steps, isAhead }: Row, ahead: number): Term {
  if (!isAhead || steps === ahead) return term;
  return to.register({ op: 'delay', steps: steps - ahead }, delayed(rangeOfTerm(term)), () => [term, 1n, 0n]);
}

function joined(to: Rebuilder, a: Row, b: Row): Row {
  const { graph } = to;
  const isAhead = a.isAhead && b.isAhead;
  const steps = Math.min(a.steps, b.steps) < 0 ? Math.max(a.steps, b.steps) : Math.min(a.steps, b.steps);
  const [left, right] = a.minus ? [b, a] : [a, b];
  const shift = Math.min(a.shift, b.shift);
  const [x, y] = [left, right].map((row) =>
    graph.binary('shl', termAt(to, row, isAhead ? steps : 0), BigInt(row.shift - shift)),
  );
  return rowOf({
    term: graph.binary(a.minus === b.minus ? 'add' : 'sub', x, y),
    shift,
    minus: left.minus,
    arrival: Math.max(a.arrival, b.arrival) + 1,
    steps,
    isAhead,
    isSum: true,
  });
}
