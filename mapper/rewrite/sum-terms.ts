/** The terms of sums, and the search for what they share. */
import { bitLength, hull, exactly, isPowerOfTwo, rangeOf } from '../../frontend/dataflow/ranges.js';
import type { Term } from '../../frontend/dataflow/terms.js';
import type { Range } from '../../frontend/graph.js';
import { bytesFor, widthOf } from '../lower/bits.js';
import type { Rebuilder, Rule } from './rebuild.js';
import { groupBy } from './survey.js';

/** A value that sums read, now or some steps ago. */
export interface Source {
  readonly key: string;
  readonly range: Range;
  readonly make: Rule;
  /** The delays of it that the graph has already, by their steps. */
  readonly taps?: ReadonlyMap<number, Rule>;
}

export interface Addend {
  readonly source: Source;
  readonly steps: number;
  readonly factor: bigint;
  /** When it is ready, if it lies on a recurrence with its sum, and else -Infinity. */
  readonly arrival: number;
}

/** One place of a pattern: its addends in a sum. */
interface Occurrence {
  readonly sum: Addend[];
  readonly addends: readonly Addend[];
}

/** What a pattern's places would read in place of their addends, and about how many cells that saves. */
interface Sharing {
  readonly saving: number;
  readonly replacements: readonly (Occurrence & { readonly by: Addend })[];
}

const MAX_RATIO = 8n;
/** Most adds are wider than their addends. */
const WIDENING = 1;
/** The cells of a byte's delay by a step or two, which mostly lies in its reader's register. */
const SHORT_DELAY = 0.3;
const LEAST_SAVING = 0.5;

export function tap(to: Rebuilder, source: Source, steps: number): Term {
  const make = steps === 0 ? source.make : source.taps?.get(steps);
  return to.once(`${source.key}@${steps}`, () =>
    make ? make(to) : to.register({ op: 'delay', steps }, delayed(source.range), () => [tap(to, source, 0), 1n, 0n]),
  );
}

export function rangeOfTap({ source, steps }: Pick<Addend, 'source' | 'steps'>): Range {
  return steps === 0 ? source.range : delayed(source.range);
}

export function delayed(range: Range): Range {
  return hull(range, exactly(0n));
}

export function magnitude(value: bigint): bigint {
  return value < 0n ? -value : value;
}

export function oddPart(value: bigint): bigint {
  return magnitude(value) >> BigInt(trailingZeros(value));
}

export function trailingZeros(value: bigint): number {
  return bitLength(magnitude(value) & -magnitude(value)) - 1;
}

export function scaled(range: Range, factor: bigint): Range {
  return rangeOf({ op: 'mul' }, [range, exactly(factor)]);
}

/** A ninth bit is a flag, and costs about half of what a byte does. */
function sizeOf(range: Range): number {
  const width = widthOf(range);
  return width > 1 && width % 8 === 1 ? bytesFor(width) - 0.5 : bytesFor(width);
}

function productCells(range: Range, factor: bigint): number {
  const size = magnitude(factor);
  if (isPowerOfTwo(size)) return trailingZeros(size) % 8 === 0 ? 0 : sizeOf(scaled(range, size));
  const partials = sizeOf(range) * bytesFor(bitLength(size));
  return partials + Math.max(0, 2 * partials - sizeOf(scaled(range, size)));
}

/** With the add that takes it into its sum. */
function cellsOf(addend: Addend): number {
  const range = rangeOfTap(addend);
  return productCells(range, addend.factor) + sizeOf(scaled(range, addend.factor)) + WIDENING;
}

function delayCells(range: Range, steps: readonly number[]): number {
  const taps = [...new Set(steps)].sort((a, b) => a - b);
  const gaps = taps.slice(1).map((step, at) => step - taps[at]);
  return (
    bytesFor(widthOf(range)) *
    gaps.reduce((cells, gap) => cells + (gap <= 2 ? SHORT_DELAY * gap : Math.ceil(gap / 16)), 0)
  );
}

function tapCells({ source, steps }: Addend): number {
  return steps > 0 ? delayCells(source.range, [0, 1]) : 0;
}

/** Takes the best pattern out of the sums again and again, while that saves cells. */
export function share(sums: readonly Addend[][], patterns: 'pairs' | 'products'): void {
  for (;;) {
    const occurrences = sums.flatMap(patterns === 'pairs' ? pairsIn : productsIn);
    const groups = [...groupBy(occurrences, ({ key }) => key).values()];
    const best = groups.map(sharingOf).reduce((a, b) => (b.saving > a.saving ? b : a), NO_SHARING);
    if (best === NO_SHARING) return;
    for (const { sum, addends, by } of best.replacements) {
      sum.splice(0, sum.length, ...sum.filter((addend) => !addends.includes(addend)), by);
    }
  }
}

const NO_SHARING: Sharing = { saving: LEAST_SAVING, replacements: [] };

/** Two addends whose factors differ by a small power of two, the smaller first. */
function pairsIn(sum: Addend[]): (Occurrence & { key: string })[] {
  const order = (a: Addend, b: Addend): number =>
    Number(magnitude(a.factor) - magnitude(b.factor)) ||
    (a.source.key < b.source.key ? -1 : +(a.source.key > b.source.key)) ||
    a.steps - b.steps;
  const alike = groupBy(sum.toSorted(order), ({ factor }) => oddPart(factor));
  return [...alike.values()].flatMap((addends) =>
    addends.flatMap((a, at) =>
      addends.slice(at + 1).flatMap((b) => {
        const ratio = b.factor / a.factor;
        const key = `${a.source.key} ${b.source.key} ${b.steps - a.steps} ${ratio}`;
        // An addend on a recurrence is to go through as few adds as it can.
        const isLate = Math.max(a.arrival, b.arrival) > -Infinity && isPowerOfTwo(magnitude(a.factor));
        return magnitude(ratio) > MAX_RATIO || isLate || isSameTap(a, b) ? [] : [{ key, sum, addends: [a, b] }];
      }),
    ),
  );
}

export function isSameTap(a: Addend, b: Addend): boolean {
  return a.source.key === b.source.key && a.steps === b.steps;
}

function productsIn(sum: Addend[]): (Occurrence & { key: string })[] {
  return sum.flatMap((addend) => {
    const odd = oddPart(addend.factor);
    return odd === 1n ? [] : [{ key: `${addend.source.key} ${odd}`, sum, addends: [addend] }];
  });
}

/** A shared pair is made where it is newest, and a product with no delay. The other places read delays of it. */
function sharingOf(found: readonly Occurrence[]): Sharing {
  const taken = new Set<Addend>();
  const places = found
    .toSorted((a, b) => a.addends[0].steps - b.addends[0].steps)
    .filter(
      ({ addends }) => !addends.some((addend) => taken.has(addend)) && addends.every((addend) => taken.add(addend)),
    );
  const [a, b] = places[0].addends;
  const unit = b ? 1n : places.map(({ addends }) => magnitude(addends[0].factor)).reduce((x, y) => (x < y ? x : y));
  const source = b ? pairSource(a, b) : productSource(a, unit);
  const replacements = places.map((place) => {
    const [{ steps, factor }] = place.addends;
    const arrival = Math.max(...place.addends.map((addend) => addend.arrival)) + 1;
    return { ...place, by: { source, steps: b ? steps - a.steps : steps, factor: factor / unit, arrival } };
  });
  const own = b
    ? sizeOf(source.range) - 0.5 + WIDENING + productCells(rangeOfTap(b), b.factor / a.factor)
    : productCells(rangeOfTap(a), unit);
  const saved = replacements.reduce(
    (cells, { addends, by }) =>
      cells + addends.reduce((each, addend) => each + cellsOf(addend) + tapCells(addend), 0) - cellsOf(by),
    0,
  );
  const delays = delayCells(
    source.range,
    replacements.map(({ by }) => by.steps),
  );
  const isIdle = places.length === 1 && (!b || magnitude(a.factor) === 1n);
  return { saving: isIdle ? 0 : saved - own - (b ? delays : 0), replacements };
}

function pairSource(a: Addend, b: Addend): Source {
  const ratio = b.factor / a.factor;
  return {
    key: `(${a.source.key}@${a.steps} ${ratio} ${b.source.key}@${b.steps})`,
    range: rangeOf({ op: 'add' }, [rangeOfTap(a), scaled(rangeOfTap(b), ratio)]),
    make(to) {
      const [left, right] = [a, b].map(({ source, steps }) => tap(to, source, steps));
      return to.graph.binary(ratio < 0n ? 'sub' : 'add', left, to.graph.binary('mul', right, magnitude(ratio)));
    },
  };
}

function productSource({ source }: Addend, factor: bigint): Source {
  return {
    key: `(${factor} ${source.key})`,
    range: scaled(source.range, factor),
    make: (to) => to.graph.binary('mul', tap(to, source, 0), factor),
  };
}
