/** Adds, subtracts and compares, on as few bytes as the operands' bits allow. */
import type { Range } from '../../frontend/graph.js';
import { bestAlignment } from './alignment.js';
import {
  bitAt,
  bytesFor,
  constantOperand,
  constantValue,
  flagOperand,
  isSigned,
  isVarying,
  not,
  numberOf,
  operandOf,
  shiftedRight,
  sizeOf,
  slice,
  trimmed,
  wantedByte,
  widthOf,
  wrapped,
  type Bit,
  type Operand,
  type Value,
} from './bits.js';
import type { Builder } from './builder.js';
import { wordOf, wordsOf } from './bytes.js';
import { and, xor } from './flags.js';
import { lookUp } from './tables.js';

export interface Sum {
  readonly left: Value;
  readonly right: Value;
  readonly subtract: boolean;
  /** A carry into an add, or a borrow from a subtract. */
  readonly carry: Bit;
  readonly range: Range;
  /** How many low bits of the result matter. */
  readonly demand: number;
}

function trailingZeros(value: Value): number {
  const first = value.findIndex((bit) => bit !== 0);
  return first < 0 ? Infinity : first;
}

function isOneBit(value: Value): boolean {
  return value.length === 2 && value[1] === 0;
}

/** The sum's low `demand` bits; all of it where that covers its range. */
export function sum(builder: Builder, terms: Sum): Value {
  const { left, right, subtract, carry } = terms;
  if (carry === 0) {
    const length = Math.max(left.length, right.length);
    const pairs = slice(left, 0, length).map((bit, at) => [bit, bitAt(right, at)]);
    if (!subtract && pairs.every((pair) => pair.includes(0))) return trimmed(pairs.map(([a, b]) => a || b));
    if (numberOf(right) === 0n) return left;
    if (subtract && numberOf(left) === 0n && isOneBit(right)) return [right[0]];
    if (isOneBit(right) && isVarying(right[0])) return sum(builder, { ...terms, right: [0], carry: right[0] });
    const swaps = !subtract && (isOneBit(left) ? !isOneBit(right) : trailingZeros(left) > trailingZeros(right));
    if (swaps) return sum(builder, { ...terms, left: right, right: left });
  }
  const width = widthOf(terms.range);
  const exact = terms.demand >= width;
  const needed = Math.min(width, terms.demand);
  const untouched = carry === 0 ? Math.min(trailingZeros(right), needed) : 0;
  const skip = bestAlignment(builder, [left, right], needed, untouched, Math.min(untouched, trailingZeros(left)));
  const upper = { ...terms, left: shiftedRight(left, skip), right: shiftedRight(right, skip) };
  const high = adder(builder, upper, needed - skip, exact);
  const value = [...slice(left, 0, skip), ...high];
  return exact ? builder.known.narrow(value, terms.range) : wrapped(value, needed, false);
}

/** A chain of cells. A result of one bit more than its operands' bytes ends in the top cell's sign flag. */
function adder(builder: Builder, terms: Sum, width: number, exact: boolean): Value {
  const { left, right, subtract, carry, range } = terms;
  if (width <= 0) return [0];
  const [a, b] = [left, right].map((value) => numberOf(wrapped(value, 8, false)));
  if (a !== undefined && b !== undefined && typeof carry === 'number' && width > 8) {
    const low = subtract ? a - b - BigInt(carry) : a + b + BigInt(carry);
    const rest = { left: shiftedRight(left, 8), right: shiftedRight(right, 8), carry: low >> 8n ? 1 : 0 } as const;
    return [...slice(constantValue(low), 0, 8), ...adder(builder, { ...terms, ...rest }, width - 8, exact)];
  }
  const operandBytes = Math.max(1, bytesFor(Math.max(sizeOf(left), sizeOf(right))));
  const bytes = width === 8 * operandBytes + 1 ? operandBytes : bytesFor(width);
  const whole = operandBytes <= bytes && (exact || width > 8 * bytes);
  const operands = [left, right].map((value) =>
    operandOf(wordsOf(builder, value, exact ? 8 * bytes : Math.min(width, 8 * bytes)), whole && isSigned(value)),
  );
  const raw = builder.use(subtract ? 'subtract' : 'add', [...operands, flagOperand(carry)], [BigInt(bytes)]);
  if (whole && range.lo < 0n && width <= 8 * bytes) markSignExtended(raw[8 * bytes - 1]);
  return slice(raw, 0, 8 * bytes + (whole ? 1 : 0));
}

/** Tells the cell that makes a sum's top bit that its bit 8 repeats that. */
function markSignExtended(top: Bit): void {
  if (isVarying(top) && top.kind === 'signal' && top.signal.unit.kind === 'basic') top.signal.unit.extendsSign = true;
}

function difference(builder: Builder, a: Operand, b: Operand): Operand {
  const range = { lo: a.range.lo - b.range.hi, hi: a.range.hi - b.range.lo };
  const terms = { left: a.value, right: b.value, subtract: true, carry: 0, range, demand: Infinity } as const;
  return { value: sum(builder, terms), range };
}

/** A test of a value whose varying bits span at most four places, as a table. */
function narrowTest(builder: Builder, value: Value, test: (value: bigint) => boolean): Bit | undefined {
  const from = value.findIndex((bit) => typeof bit !== 'number');
  const span = value.findLastIndex((bit) => typeof bit !== 'number') + 1 - from;
  if (span > (builder.has('register') ? Math.log2(builder.library.tableSize) : 1)) return undefined;
  const entries = Array.from({ length: 2 ** span }, (_, field) => {
    const bits = value.map((bit, at) => (typeof bit === 'number' ? bit : (((field >> (at - from)) & 1) as Bit)));
    return BigInt(test(numberOf(bits)!));
  });
  return lookUp(builder, wrapped(shiftedRight(value, from), span, false), entries, 'test')[0];
}

export function lessThan(builder: Builder, a: Operand, b: Operand): Bit {
  if (a.range.hi < b.range.lo) return 1;
  if (a.range.lo >= b.range.hi) return 0;
  const [left, limit] = [numberOf(a.value), numberOf(b.value)];
  if (left !== undefined && limit !== undefined) return left < limit ? 1 : 0;
  if (left !== undefined) return not(lessThan(builder, b, constantOperand(left + 1n)));
  if (limit === undefined) return difference(builder, a, b).value.at(-1)!;
  if (limit === 0n) return a.value.at(-1)!;
  const high = shiftedRight(a.value, trailingZeros(b.value));
  const scaled = limit >> BigInt(trailingZeros(b.value));
  if (isOneBit(high) && scaled === 1n) return not(high[0]);
  return (
    narrowTest(builder, a.value, (value) => value < limit) ??
    difference(builder, a, constantOperand(limit)).value.at(-1)!
  );
}

export function equal(builder: Builder, a: Operand, b: Operand): Bit {
  const [left, right] = [numberOf(a.value), numberOf(b.value)];
  if (right !== undefined) return equalsConstant(builder, a, right);
  if (left !== undefined) return equalsConstant(builder, b, left);
  if (isOneBit(a.value) && isOneBit(b.value)) return not(xor(builder, a.value[0], b.value[0]));
  return equalsByDifference(builder, a, b);
}

function equalsByDifference(builder: Builder, a: Operand, b: Operand): Bit {
  const { value } = difference(builder, a, b);
  const sameSign = isSigned(a.value) === isSigned(b.value);
  const width = sameSign ? Math.max(sizeOf(a.value), sizeOf(b.value)) : value.length;
  return isZero(builder, slice(value, 0, 8 * bytesFor(width)));
}

function isZero(builder: Builder, bits: readonly Bit[]): Bit {
  const words = wordsOf(builder, bits, bits.length);
  return builder.use('is_zero', [operandOf(words)], [BigInt(words.length)])[0];
}

function equalsConstant(builder: Builder, a: Operand, number: bigint): Bit {
  const { value, range } = a;
  const target = constantValue(number);
  const length = Math.max(value.length, target.length);
  const differs = (bit: Bit, at: number): boolean => typeof bit === 'number' && bit !== bitAt(target, at);
  if (number < range.lo || number > range.hi || slice(value, 0, length).some(differs)) return 0;
  if (numberOf(value) !== undefined) return 1;
  const narrow = narrowTest(builder, value, (actual) => actual === number);
  if (narrow !== undefined) return narrow;
  if (number === range.hi) return not(lessThan(builder, a, constantOperand(number)));
  if (number === range.lo) return lessThan(builder, a, constantOperand(number + 1n));
  const bytes = bytesFor(sizeOf(value));
  if (number === 0n) return isZero(builder, slice(value, 0, 8 * bytes));
  if (!builder.has('register')) return equalsByDifference(builder, a, constantOperand(number));
  let all: Bit = 1;
  for (let index = 0; index < bytes; index++) {
    const wanted = wantedByte(value, index);
    if (wanted.every((bit) => typeof bit === 'number')) continue;
    const byte = (number >> BigInt(8 * index)) & 255n;
    const word = operandOf([wordOf(builder, wanted)]);
    all = and(builder, all, builder.use('compare_constant', [word], [byte])[0]);
  }
  return all;
}
