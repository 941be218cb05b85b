/** Interval arithmetic on exact integers. */
import type { BinaryOp, IntType, Operation, Range } from '../graph.js';

export const BOOLEAN: Range = { lo: 0n, hi: 1n };
export const BYTE: Range = { lo: 0n, hi: 255n };

export function exactly(value: bigint): Range {
  return { lo: value, hi: value };
}

export function minimum(a: bigint, b: bigint): bigint {
  return a < b ? a : b;
}

export function maximum(a: bigint, b: bigint): bigint {
  return a > b ? a : b;
}

/** A divisor of 0 acts as 1. */
export function floorDivide(a: bigint, b: bigint): bigint {
  return b === 0n ? a : a / b - BigInt(a % b !== 0n && a < 0n !== b < 0n);
}

export function hull(a: Range, b: Range): Range {
  return { lo: minimum(a.lo, b.lo), hi: maximum(a.hi, b.hi) };
}

export function intersect(a: Range, b: Range): Range | undefined {
  const range = { lo: maximum(a.lo, b.lo), hi: minimum(a.hi, b.hi) };
  return range.lo <= range.hi ? range : undefined;
}

export function contains(outer: Range, inner: Range): boolean {
  return outer.lo <= inner.lo && inner.hi <= outer.hi;
}

/** The bits of a value, not counting its sign. */
export function bitLength(value: bigint): number {
  const magnitude = value < 0n ? ~value : value;
  return magnitude === 0n ? 0 : magnitude.toString(2).length;
}

export function isPowerOfTwo(value: bigint): boolean {
  return value > 0n && (value & (value - 1n)) === 0n;
}

/** Every pattern of that many bits. */
export function rangeOfBits(bits: number, signed: boolean): Range {
  const size = 1n << BigInt(bits);
  return signed ? { lo: -size / 2n, hi: size / 2n - 1n } : { lo: 0n, hi: size - 1n };
}

/** Whether a type admits every pattern of its bits. */
export function usesAllPatterns({ bits, signed, range }: IntType): boolean {
  return contains(range, rangeOfBits(bits, signed));
}

/** The narrowest storage for a range. */
export function typeOfRange(range: Range): IntType {
  const signed = range.lo < 0n;
  return { bits: Math.max(1, Math.max(bitLength(range.lo), bitLength(range.hi)) + Number(signed)), signed, range };
}

export function rangeOfValues(values: readonly bigint[]): Range {
  return { lo: values.reduce(minimum), hi: values.reduce(maximum) };
}

/** What an operation can give. Throws for those whose range is not a matter of their arguments, such as `input`. */
export function rangeOf(operation: Operation, args: readonly Range[]): Range {
  const [a, b, c] = args;
  switch (operation.op) {
    case 'const':
      return exactly(operation.value);
    case 'abs':
      return { lo: maximum(0n, maximum(a.lo, -a.hi)), hi: maximum(-a.lo, a.hi) };
    case 'select':
      return a.lo === a.hi ? (a.lo === 0n ? c : b) : hull(b, c);
    case 'clamp':
      return BINARY.min(BINARY.max(a, b), c);
    case 'wrap':
      return wrapRange(a, operation.bits, operation.signed);
    case 'delay':
      return hull(a, c);
    case 'lookup':
      return lookupRange(operation.table, a);
    case 'load':
      return rangeOfBits(8 * operation.bytes, false);
    case 'macro':
      return a;
    case 'param':
    case 'argument':
    case 'input':
    case 'counter':
    case 'read':
    case 'cell':
    case 'pin':
      throw new Error(`the range of a ${operation.op} node does not follow from its arguments`);
    default:
      return BINARY[operation.op](a, b);
  }
}

const BINARY: Record<BinaryOp, (a: Range, b: Range) => Range> = {
  add: (a, b) => ({ lo: a.lo + b.lo, hi: a.hi + b.hi }),
  sub: (a, b) => ({ lo: a.lo - b.hi, hi: a.hi - b.lo }),
  mul: (a, b) => corners(a, b, (x, y) => x * y),
  div: (a, b) =>
    divisors(b)
      .map((part) => corners(a, part, floorDivide))
      .reduce(hull),
  mod: (a, b) =>
    divisors(b)
      .map((part) => remainderRange(a, part))
      .reduce(hull),
  shl: (a, b) => corners(a, b, (x, y) => x << maximum(y, 0n)),
  shr: (a, b) => corners(a, b, (x, y) => x >> maximum(y, 0n)),
  min: (a, b) => ({ lo: minimum(a.lo, b.lo), hi: minimum(a.hi, b.hi) }),
  max: (a, b) => ({ lo: maximum(a.lo, b.lo), hi: maximum(a.hi, b.hi) }),
  lt: (a, b) => ({ lo: BigInt(a.hi < b.lo), hi: BigInt(a.lo < b.hi) }),
  eq: (a, b) => (intersect(a, b) ? { lo: BigInt(a.lo === a.hi && b.lo === b.hi), hi: 1n } : exactly(0n)),
  and: andRange,
  or: orRange,
  xor: xorRange,
};

function corners(a: Range, b: Range, apply: (x: bigint, y: bigint) => bigint): Range {
  return rangeOfValues([apply(a.lo, b.lo), apply(a.lo, b.hi), apply(a.hi, b.lo), apply(a.hi, b.hi)]);
}

/** The negative and the positive part of a divisor's range, where it has them. */
function divisors({ lo, hi }: Range): Range[] {
  return [
    ...(lo < 0n ? [{ lo, hi: minimum(hi, -1n) }] : []),
    ...(hi >= 0n ? [{ lo: maximum(lo, 1n), hi: maximum(hi, 1n) }] : []),
  ];
}

function remainderRange(a: Range, b: Range): Range {
  if (a.lo === a.hi && b.lo === b.hi) return exactly(a.lo - b.lo * floorDivide(a.lo, b.lo));
  if (b.lo < 0n) return { lo: a.hi <= 0n ? maximum(a.lo, b.lo + 1n) : b.lo + 1n, hi: 0n };
  return { lo: 0n, hi: a.lo >= 0n ? minimum(a.hi, b.hi - 1n) : b.hi - 1n };
}

function complement(range: Range): Range {
  return { lo: ~range.hi, hi: ~range.lo };
}

/** Every pattern of the bits that hold both ranges. */
function commonPatterns(a: Range, b: Range): Range {
  const { bits, signed } = typeOfRange(hull(a, b));
  return rangeOfBits(bits, signed);
}

function andRange(a: Range, b: Range): Range {
  if (a.lo === a.hi && b.lo === b.hi) return exactly(a.lo & b.lo);
  if (a.lo >= 0n && b.lo >= 0n) return { lo: 0n, hi: minimum(a.hi, b.hi) };
  if (a.lo >= 0n || b.lo >= 0n) return { lo: 0n, hi: a.lo >= 0n ? a.hi : b.hi };
  return { lo: commonPatterns(a, b).lo, hi: maximum(a.hi, b.hi) };
}

function orRange(a: Range, b: Range): Range {
  if (a.lo < 0n || b.lo < 0n || (a.lo === a.hi && b.lo === b.hi)) {
    return complement(andRange(complement(a), complement(b)));
  }
  return { lo: maximum(a.lo, b.lo), hi: minimum(commonPatterns(a, b).hi, a.hi + b.hi) };
}

function xorRange(a: Range, b: Range): Range {
  if (a.lo === a.hi && b.lo === b.hi) return exactly(a.lo ^ b.lo);
  return a.lo >= 0n && b.lo >= 0n ? { lo: 0n, hi: orRange(a, b).hi } : commonPatterns(a, b);
}

function wrapRange(range: Range, bits: number, signed: boolean): Range {
  const lo = signed ? BigInt.asIntN(bits, range.lo) : BigInt.asUintN(bits, range.lo);
  const moved = { lo, hi: lo + range.hi - range.lo };
  const all = rangeOfBits(bits, signed);
  return contains(all, moved) ? moved : all;
}

function lookupRange(table: readonly bigint[], index: Range): Range {
  const inside = intersect(index, { lo: 0n, hi: BigInt(table.length - 1) });
  return rangeOfValues(inside ? table.slice(Number(inside.lo), Number(inside.hi) + 1) : table);
}
