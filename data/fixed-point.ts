/** Numbers, as files and flags hold them, to and from the integers of a type that may have fraction bits. */
import { InputError } from '../contexts/errors.js';
import { checkedValue, fits, type Value } from '../contexts/image/integers.js';
import type { IntType } from '../frontend/graph.js';
import { describeNonNumber, exactNumber, parseInteger, parseNumber, type Fraction } from './number-text.js';

/** Text is a number as someone wrote it. */
export type Numeral = Value | string;

const WITH_POINT = /\.|^[^x]*e-/i;

/** `place` is called only for an error. A value is rounded to the nearest of the type's, with halves going up. */
export function underlyingOf(given: Numeral, type: IntType, real: boolean | undefined, place: () => string): Value {
  const { fraction = 0 } = type;
  const fault = (message: string): InputError => new InputError(`${place()}: ${message}`);
  const isValue = real === true && fraction > 0;
  if (!isValue) {
    const integer = typeof given === 'string' ? parseInteger(given, real) : wholeNumber(given);
    const isDoubtful = fraction > 0 && real === undefined && typeof given === 'string' && WITH_POINT.test(given);
    if (integer !== undefined && !isDoubtful) return checkedValue(integer, type, place);
  }
  const number = typeof given === 'string' ? parseNumber(given) : exactNumber(given);
  if (!number || fraction === 0) throw fault(describeNonNumber(String(given), isValue ? 'a number' : 'an integer'));
  if (!isValue) throw fault(adviseReal(String(given), fraction));
  const nearest = nearestOf(number, type);
  if (nearest !== undefined) return checkedValue(nearest, type, place);
  throw fault(`${given} is outside ${formatValue(type.range.lo, type)} to ${formatValue(type.range.hi, type)}`);
}

export function adviseReal(what: string, fraction: number): string {
  const ways = 'read values with --real, or underlying integers with --no-real';
  return `${what} looks like a value, for a type with ${fraction} fraction bits; ${ways}`;
}

function wholeNumber(given: Value): Value | undefined {
  if (typeof given === 'bigint' || Number.isSafeInteger(given)) return given;
  return Number.isInteger(given) ? BigInt(given) : undefined;
}

/** A value that lies less than a step beyond the type's range has the end of that range as its nearest. */
function nearestOf({ numerator, denominator }: Fraction, type: IntType): bigint | undefined {
  const scaled = numerator << BigInt(type.fraction!);
  const floorOf = (top: bigint, bottom: bigint): bigint => top / bottom - BigInt(top % bottom < 0n);
  const rounded = floorOf(2n * scaled + denominator, 2n * denominator);
  return [rounded, floorOf(scaled, denominator), -floorOf(-scaled, denominator)].find((value) => fits(value, type));
}

/** The exact decimal of `underlying / 2^fraction`. */
export function formatValue(underlying: Value, { fraction = 0 }: Pick<IntType, 'fraction'>): string {
  if (fraction === 0) return String(underlying);
  const scaled = BigInt(underlying) * 5n ** BigInt(fraction);
  const digits = String(scaled < 0n ? -scaled : scaled).padStart(fraction + 1, '0');
  const decimals = digits.slice(-fraction).replace(/0+$/, '');
  return `${scaled < 0n ? '-' : ''}${digits.slice(0, -fraction)}${decimals && '.'}${decimals}`;
}

/** A number where that is exact, and otherwise its digits. */
export function valueOf(underlying: Value, type: IntType): Numeral {
  if (!type.fraction) return underlying;
  const number = Number(underlying);
  return Number.isSafeInteger(number) ? number / 2 ** type.fraction : formatValue(underlying, type);
}
