/** The values of numbers, characters and strings. */
import { fail } from '../../diagnostics.js';
import type { Span } from '../../graph.js';
import { refuse } from './refusals.js';
import { INT, LONG, UNSIGNED, UNSIGNED_LONG, rangeOf, type Integer } from './types.js';

const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/i;
const FLOATING = /^(0x.*p|\d*\.|\d+e)/i;

export function numberOf(text: string, span: Span): { value: bigint; type: Integer } {
  if (FLOATING.test(text)) refuse(span, 'floating point');
  const [, digits, suffix] = INTEGER.exec(text) ?? fail(span, `\`${text}\` is no number`);
  const value = BigInt(digits.replace(/^0(?=\d)/, '0o'));
  const [unsigned, long, decimal] = [/u/i.test(suffix), /l/i.test(suffix), !digits.startsWith('0')];
  const type = [INT, UNSIGNED, LONG, UNSIGNED_LONG].find(
    (type) =>
      (!long || type.bits === 64) && (type.signed ? !unsigned : unsigned || !decimal) && value <= rangeOf(type).hi,
  );
  if (type) return { value, type };
  return fail(span, `${text} is too large for \`${decimal && !unsigned ? 'long' : 'unsigned long'}\``);
}

export function characterOf(text: string, span: Span): bigint {
  const bytes = bytesOf(text, span);
  const packed = bytes.reduce((value, byte) => (value << 8n) | BigInt(byte), 0n);
  return BigInt.asIntN(bytes.length === 1 ? 8 : 32, packed);
}

/** As `char`s, with the 0 at the end. */
export function stringOf(parts: readonly string[], span: Span): bigint[] {
  return [...parts.flatMap((part) => bytesOf(part, span)), 0].map((byte) => BigInt.asIntN(8, BigInt(byte)));
}

const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };
const PIECES = /\\([0-7]{1,3})|\\x([\da-fA-F]+)|\\(u[\da-fA-F]{4}|U000[\da-fA-F]{5})|\\(.)|[^\\]+/gu;

function bytesOf(literal: string, span: Span): number[] {
  if (/^[LuU]["']/.test(literal)) refuse(span, 'a wide character');
  const utf8 = (text: string): number[] => [...new TextEncoder().encode(text)];
  return [...literal.replace(/^u8/, '').slice(1, -1).matchAll(PIECES)].flatMap(([text, octal, hex, point, letter]) => {
    if (octal ?? hex) return [octal ? parseInt(octal, 8) & 255 : parseInt(hex.slice(-2), 16)];
    if (point) return utf8(String.fromCodePoint(parseInt(point.slice(1), 16)));
    return letter in ESCAPES ? [ESCAPES[letter]] : utf8(letter ?? text);
  });
}
