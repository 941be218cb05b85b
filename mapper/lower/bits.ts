/**
 * Integers as lists of symbolic bits. Shifts, masks, joins and negations only rearrange such a list; cells are
 * spent when something needs a byte or a flag that no signal holds yet.
 */
import { bitLength, BOOLEAN, exactly, rangeOfBits } from '../../frontend/dataflow/ranges.js';
import type { Range } from '../../frontend/graph.js';
import { inputKey, type Input, type Signal } from '../circuit/circuit.js';
import type { ParameterBit } from '../netlist.js';

/** Something with at most 16 values, of which any function is one register cell. */
export type Domain =
  /** The low bits of a word: four, unless register cells are shallower. */
  | { readonly kind: 'address'; readonly size: number; readonly address: Signal }
  /** The position of a counter that steps where `enable` is 1. */
  | { readonly kind: 'ring'; readonly size: number; readonly enable: Input };

export interface SignalBit {
  readonly kind: 'signal';
  readonly signal: Signal;
  readonly index: number;
  readonly invert: boolean;
}

/** Bit `n` of `truth` is the value where the domain is at `n`. */
export interface TableBit {
  readonly kind: 'table';
  readonly domain: Domain;
  readonly truth: number;
}

export type ParamBit = Exclude<ParameterBit, number> & { readonly kind: 'param' };
export type Bit = 0 | 1 | SignalBit | TableBit | ParamBit;

/** Two's complement, least significant first. The last bit repeats for ever, so an unsigned value ends in 0. */
export type Value = readonly Bit[];

/** The bits that a byte must hold; `undefined` where any will do. */
export type Wanted = readonly (Bit | undefined)[];

/** A value with what the range analysis knows of it. */
export interface Operand {
  readonly value: Value;
  readonly range: Range;
}

export const ZERO: Value = [0];

export function domainKey(domain: Domain): string {
  return domain.kind === 'address' ? `@${domain.address.id}` : `#${domain.size}/${inputKey(domain.enable)}`;
}

export function keyOf(bit: Bit): string {
  if (typeof bit === 'number') return String(bit);
  if (bit.kind === 'table') return `${domainKey(bit.domain)}:${bit.truth}`;
  const place = bit.kind === 'signal' ? `${bit.signal.id}.${bit.index}` : `p${bit.param}+${bit.addend}.${bit.bit}`;
  return bit.invert ? `!${place}` : place;
}

export function same(a: Bit, b: Bit): boolean {
  return a === b || keyOf(a) === keyOf(b);
}

export function not(bit: Bit): Bit {
  if (typeof bit === 'number') return bit ? 0 : 1;
  if (bit.kind === 'table') return { ...bit, truth: bit.truth ^ (2 ** bit.domain.size - 1) };
  return { ...bit, invert: !bit.invert };
}

/** Whether a bit is fixed for a whole launch. */
export function isConstant(bit: Bit): bit is 0 | 1 | ParamBit {
  return typeof bit === 'number' || bit.kind === 'param';
}

export function isVarying(bit: Bit | undefined): bit is SignalBit | TableBit {
  return bit !== undefined && !isConstant(bit);
}

export function bitAt(value: Value, index: number): Bit {
  return value[Math.min(index, value.length - 1)];
}

export function trimmed(bits: readonly Bit[]): Value {
  let length = bits.length;
  while (length > 1 && same(bits[length - 1], bits[length - 2])) length--;
  return bits.slice(0, length);
}

export function slice(value: Value, from: number, count: number): Bit[] {
  return Array.from({ length: count }, (_, index) => bitAt(value, from + index));
}

/** A list with an entry for each bit of a byte. */
export function byteOf<T>(entry: (position: number) => T): T[] {
  return Array.from({ length: 8 }, (_, position) => entry(position));
}

/** Byte `index` of a value of which only the low `width` bits matter. */
export function wantedByte(value: Value, index: number, width = Infinity): Wanted {
  return slice(value, 8 * index, 8).map((bit, position) => (8 * index + position < width ? bit : undefined));
}

export function wrapped(value: Value, bits: number, signed: boolean): Value {
  return trimmed(signed ? slice(value, 0, bits) : [...slice(value, 0, bits), 0]);
}

export function shiftedLeft(value: Value, amount: number): Value {
  return trimmed([...slice(ZERO, 0, amount), ...value]);
}

export function shiftedRight(value: Value, amount: number): Value {
  return value.slice(Math.min(amount, value.length - 1));
}

export function isSigned(value: Value): boolean {
  return value.at(-1) !== 0;
}

/** The bits that a value needs, with its sign if it may be negative. */
export function sizeOf(value: Value): number {
  return isSigned(value) ? value.length : value.length - 1;
}

export function bytesFor(bits: number): number {
  return Math.ceil(bits / 8);
}

export function widthOf({ lo, hi }: Range): number {
  const length = (magnitude: bigint): number => (magnitude <= 0n ? 0 : bitLength(magnitude));
  return lo < 0n ? 1 + Math.max(length(-lo - 1n), length(hi)) : length(hi);
}

export function constantValue(number: bigint): Value {
  const length = widthOf(exactly(number)) + 1;
  return trimmed(Array.from({ length }, (_, bit) => ((number >> BigInt(bit)) & 1n ? 1 : 0)));
}

/** The integer of bits that are all 0 or 1. */
export function numberOf(value: Value): bigint | undefined {
  if (!value.every((bit) => typeof bit === 'number')) return undefined;
  const magnitude = value.reduceRight<bigint>((high, bit) => (high << 1n) | BigInt(bit), 0n);
  return BigInt.asIntN(value.length, magnitude);
}

/** The eight bits or the one that an input carries. */
export function bitsOf(input: Input): Bit[] {
  if (!input.signal) return input.bits.map((bit) => (typeof bit === 'number' ? bit : { ...bit, kind: 'param' }));
  const { signal, invert } = input;
  return Array.from({ length: signal.kind === 'word' ? 8 : 1 }, (_, index) => ({
    kind: 'signal',
    signal,
    index,
    invert,
  }));
}

/** The bit that a flag carries. */
export function bitOf(flag: Input): Bit {
  return bitsOf(flag)[0];
}

/** The unsigned or signed integer made of some inputs, least significant first. */
export function operandOf(inputs: readonly Input[], signed = false): Operand {
  const bits = inputs.flatMap(bitsOf);
  return { value: wrapped(bits, bits.length, signed), range: rangeOfBits(bits.length, signed) };
}

export function wordOperand(signal: Signal): Operand {
  return operandOf([{ signal, invert: false }]);
}

export function flagOperand(bit: Bit): Operand {
  return { value: trimmed([bit, 0]), range: typeof bit === 'number' ? exactly(BigInt(bit)) : BOOLEAN };
}

export function constantOperand(number: bigint): Operand {
  return { value: constantValue(number), range: exactly(number) };
}
