/** Typed integers as the host holds them, and as little-endian bytes. */
import { formatInteger } from '../../frontend/diagnostics.js';
import type { Field, IntType } from '../../frontend/graph.js';
import { InputError } from '../errors.js';

/** A number where its type has at most 53 bits, and a bigint otherwise. */
export type Value = number | bigint;

const SAFE_BITS = 53;

export function byteCount(type: IntType): number {
  return Math.ceil(type.bits / 8);
}

export function asValue(value: Value, type: IntType): Value {
  return type.bits > SAFE_BITS ? BigInt(value) : Number(value);
}

export function fits(value: Value, { range }: IntType): boolean {
  return value >= range.lo && value <= range.hi;
}

export function describeRange({ range }: IntType): string {
  return `${formatInteger(range.lo)} to ${formatInteger(range.hi)}`;
}

/** `place` is called only for the error, to name where the value was going. */
export function checkedValue(given: unknown, type: IntType, place: () => string): Value {
  const value = typeof given === 'boolean' ? Number(given) : given;
  if (typeof value !== 'bigint' && !(typeof value === 'number' && Number.isSafeInteger(value))) {
    const shown = typeof value === 'object' && value !== null ? 'a list or record' : JSON.stringify(String(value));
    const cause = Number.isInteger(value) ? 'is too large for a number; give a bigint' : 'is not an integer';
    throw new InputError(`${place()}: ${value === undefined ? 'the value is missing' : `${shown} ${cause}`}`);
  }
  if (!fits(value, type)) throw new InputError(`${place()}: ${formatInteger(value)} is outside ${describeRange(type)}`);
  return asValue(value, type);
}

/** A test that most good values pass, so that they need not go through `checkedValue`, whose bigints are slow. */
export class QuickCheck {
  private readonly lowest: number;
  private readonly highest: number;

  constructor({ range }: IntType) {
    this.lowest = Number(range.lo);
    this.highest = Number(range.hi);
  }

  passes(given: unknown): given is number {
    return typeof given === 'number' && (given | 0) === given && given >= this.lowest && given <= this.highest;
  }
}

/** Eight bits of the two's complement, from bit `from` upwards. */
export function byteAt(value: Value, from: number): number {
  if (typeof value === 'bigint') return Number(BigInt.asUintN(8, value >> BigInt(from)));
  return (from <= 24 ? value >> from : Math.floor(value / 2 ** from)) & 0xff;
}

/** Reads a field of the item at `start`. A field that crosses bytes begins on a byte, as in every stream. */
export function readField(bytes: Uint8Array, start: number, { type, offset }: Pick<Field, 'type' | 'offset'>): Value {
  const first = start + (offset >> 3);
  const top = byteCount(type) - 1;
  const spare = 32 - (type.bits - 8 * top);
  const aligned = (bytes[first + top] >> (offset & 7)) << spare;
  const high = type.signed ? aligned >> spare : aligned >>> spare;
  if (type.bits > SAFE_BITS) {
    return bytes.subarray(first, first + top).reduceRight((wide, byte) => wide * 256n + BigInt(byte), BigInt(high));
  }
  let value = high;
  for (let byte = top - 1; byte >= 0; byte--) value = value * 256 + bytes[first + byte];
  return value;
}

/** Writes a field of the item at `start`, whose bits there must be 0. */
export function writeField(bytes: Uint8Array, start: number, { type, offset }: Field, value: Value): void {
  for (let bit = 0; bit < type.bits; bit += 8) {
    const mask = (1 << Math.min(8, type.bits - bit)) - 1;
    bytes[start + ((offset + bit) >> 3)] |= (byteAt(value, bit) & mask) << (offset & 7);
  }
}
