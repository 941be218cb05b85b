/** Numbers as people and their tools write them. */
import type { Value } from '../contexts/image/integers.js';

export interface Fraction {
  readonly numerator: bigint;
  /** Above 0. */
  readonly denominator: bigint;
}

const PLAIN = /^-?\d{1,15}$/;
const WITH_BASE = /^([-+]?)(0x[\da-f]{1,32}|0b[01]{1,128})$/i;
const DECIMAL = /^([-+]?)(?=\.?\d)(\d{0,40})(?:\.(\d{0,80}))?(?:e([-+]?\d{1,3}))?$/i;
/** 1 in one country, and 1000 in another. */
const AMBIGUOUS = /^[-+]?[1-9]\d{0,2}\.\d{3}$/;

/** Takes 12, -12, +12, 1_200, 0x0c, 0b1100, 12.5, .5, 1.2e1, true and false. Anything else gives `undefined`. */
export function parseNumber(written: string): Fraction | undefined {
  const text = normalised(written);
  if (/^(true|false)$/i.test(text)) return { numerator: BigInt(/^t/i.test(text)), denominator: 1n };
  const [, minus, digits] = WITH_BASE.exec(text) ?? [];
  if (digits !== undefined) return { numerator: minus === '-' ? -BigInt(digits) : BigInt(digits), denominator: 1n };
  const [, sign, whole, decimals = '', exponent = '0'] = DECIMAL.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const numerator = BigInt(sign + whole + decimals);
  const places = BigInt(Number(exponent) - decimals.length);
  if (places < 0n) return { numerator, denominator: 10n ** -places };
  return { numerator: numerator * 10n ** places, denominator: 1n };
}

/** Takes the whole numbers among those. `1.000` is one only where a point is known to be a decimal point. */
export function parseInteger(written: string, pointIsDecimal = false): Value | undefined {
  if (PLAIN.test(written)) return Number(written) || 0;
  const number = !pointIsDecimal && AMBIGUOUS.test(normalised(written)) ? undefined : parseNumber(written);
  return number && number.numerator % number.denominator === 0n ? number.numerator / number.denominator : undefined;
}

export function exactNumber(value: Value): Fraction | undefined {
  if (typeof value === 'bigint') return { numerator: value, denominator: 1n };
  if (!Number.isFinite(value)) return undefined;
  let [scaled, places] = [value, 0];
  for (; !Number.isInteger(scaled); places++) scaled *= 2;
  return { numerator: BigInt(scaled), denominator: 1n << BigInt(places) };
}

export function describeNonNumber(text: string, wanted: 'a number' | 'an integer'): string {
  if (text === '') return 'a value is missing';
  const fault = `${JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text)} is not ${wanted}`;
  if (/^[\dA-F]{2,16}$/i.test(text)) return `${fault}; write a hexadecimal number as 0x${text}`;
  if (!/^[-+]?\d+([.,'’\s]\d+)+$/.test(text)) return fault;
  return `${fault}; write ${wanted === 'a number' ? 'numbers with a decimal point' : 'whole numbers'}, without separators`;
}

function normalised(written: string): string {
  return written
    .normalize('NFKC')
    .replace(/[−–]/g, '-')
    .replace(/(?<=[\da-f])_(?=[\da-f])/gi, '');
}
