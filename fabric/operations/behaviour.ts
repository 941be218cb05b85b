/**
 * What an added operation computes, as a list of terms on exact integers.
 *
 *     abs(a - b)   →   0: a   1: b   2: sub 0 1   3: const 0   4: lt 2 3   5: sub 3 2   6: select 4 5 2
 *
 * `a` and `b` are the cell's operands, each zero- or sign-extended, so from -128 to 255. The low nine bits of the last
 * term are the ALU's result.
 */

/** `shr` floors. `lt` and `eq` give 0 or 1. `select` takes a condition of 0 or 1, then the values if 1 and if 0. */
export type Primitive = 'add' | 'sub' | 'mul' | 'and' | 'or' | 'xor' | 'shl' | 'shr' | 'lt' | 'eq' | 'select';

export interface Term {
  /** A constant's value is its `lo`. */
  readonly op: 'a' | 'b' | 'const' | Primitive;
  /** Earlier terms, by index. */
  readonly args: readonly number[];
  /** The least and the greatest value that it takes. */
  readonly lo: number;
  readonly hi: number;
}

export interface Behaviour {
  /** No two are alike, and each but the last is read by a later one. */
  readonly terms: readonly Term[];
  /** The nine bits of the result for each pair of operands, at `pairIndex`. */
  readonly results: Uint16Array;
}

export const LEAST_OPERAND = -128;
export const OPERAND_VALUES = 384;
export const RESULT_MASK = 0x1ff;

export const PRIMITIVES: Readonly<Record<Primitive, (x: number, y: number, z: number) => number>> = {
  add: (x, y) => x + y,
  sub: (x, y) => x - y,
  mul: (x, y) => x * y,
  and: (x, y) => x & y,
  or: (x, y) => x | y,
  xor: (x, y) => x ^ y,
  shl: (x, y) => x * 2 ** y,
  shr: (x, y) => x >> y,
  lt: (x, y) => Number(x < y),
  eq: (x, y) => Number(x === y),
  select: (x, y, z) => (x ? y : z),
};

export function pairIndex(a: number, b: number): number {
  return (a - LEAST_OPERAND) * OPERAND_VALUES + b - LEAST_OPERAND;
}

/** The bits that hold a term in two's complement: at most 32. */
export function signedWidth({ lo, hi }: Term): number {
  return 33 - Math.clz32(Math.max(hi, ~lo));
}
