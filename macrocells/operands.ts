/** Operands on which to try a macrocell, where its own declaration leaves them open. */
import { contains, exactly, rangeOfBits, typeOfRange } from '../frontend/dataflow/ranges.js';
import type { Macrocell, Range } from '../frontend/graph.js';

/** The commonest first. */
const TYPES = [
  [8, false],
  [8, true],
  [16, true],
  [16, false],
  [12, true],
  [9, false],
  [1, false],
  [3, false],
  [24, true],
  [32, false],
] as const;

const CONSTANTS = [0n, 255n, 3n, -128n, 127n, 181n];
const MAX_MIXES = 200;

function optionsFor({ range, constant }: Macrocell['inputs'][number]): Range[] {
  if (constant) {
    const accepted = [...CONSTANTS, range.lo].map(exactly).filter((value) => contains(range, value));
    return accepted.slice(0, CONSTANTS.length);
  }
  const narrower = TYPES.map(([bits, signed]) => rangeOfBits(bits, signed)).filter((type) => contains(range, type));
  const isDeclared = typeOfRange(range).bits <= 64;
  return isDeclared ? [range, ...narrower.filter((type) => !contains(type, range))] : narrower;
}

/** Mixes of sample ranges that a macrocell accepts, the plainest first. */
export function sampleOperands(macrocell: Macrocell): Range[][] {
  let mixes: { ranges: Range[]; rank: number }[] = [{ ranges: [], rank: 0 }];
  for (const input of macrocell.inputs) {
    mixes = mixes.flatMap(({ ranges, rank }) =>
      optionsFor(input).map((range, index) => ({ ranges: [...ranges, range], rank: rank + index })),
    );
    mixes = mixes.sort((a, b) => a.rank - b.rank).slice(0, MAX_MIXES);
  }
  return mixes.map(({ ranges }) => ranges);
}

/** A range as the language writes it. */
export function typeName(range: Range): string {
  if (range.lo === range.hi) return String(range.lo);
  const { bits, signed } = typeOfRange(range);
  if (!contains(range, rangeOfBits(bits, signed))) return `${range.lo}..=${range.hi}`;
  return bits === 1 && !signed ? 'bool' : `${signed ? 's' : 'u'}${bits}`;
}
