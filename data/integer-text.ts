/** Integers as people and their tools write them. */
import type { Value } from '../contexts/image/integers.js';

const PLAIN = /^-?\d{1,15}$/;
const WITH_BASE = /^([-+]?)(0x[\da-f]{1,32}|0b[01]{1,128})$/i;
const DECIMAL = /^([-+]?)(\d{1,40})(?:\.(\d{0,40}))?(?:e([-+]?\d{1,2}))?$/i;
/** 1 in one country, and 1000 in another. */
const AMBIGUOUS = /^[-+]?[1-9]\d{0,2}\.\d{3}$/;

/** Takes 12, -12, +12, 1_200, 0x0c, 0b1100, 12.0, 1.2e1, true and false. Anything else gives `undefined`. */
export function parseInteger(written: string): Value | undefined {
  if (PLAIN.test(written)) return Number(written) || 0;
  const text = written
    .normalize('NFKC')
    .replace(/^[−–]/, '-')
    .replace(/(?<=[\da-f])_(?=[\da-f])/gi, '');
  if (/^(true|false)$/i.test(text)) return Number(/^t/i.test(text));
  const [, sign, digits] = WITH_BASE.exec(text) ?? [];
  if (digits !== undefined) return sign === '-' ? -BigInt(digits) : BigInt(digits);
  return AMBIGUOUS.test(text) ? undefined : parseDecimal(text);
}

function parseDecimal(text: string): bigint | undefined {
  const [, sign, whole, fraction = '', exponent = '0'] = DECIMAL.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const digits = BigInt(sign + whole + fraction);
  const places = BigInt(Number(exponent) - fraction.length);
  if (places >= 0n) return digits * 10n ** places;
  return digits % 10n ** -places === 0n ? digits / 10n ** -places : undefined;
}
