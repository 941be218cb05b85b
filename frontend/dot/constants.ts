/** The integers that attributes hold. */
import { fail } from '../diagnostics.js';
import type { Span } from '../graph.js';
import type { DotNode } from './read.js';

export interface Constant {
  readonly value: bigint;
  /** It was taken from the node's name or label. */
  readonly isImplied: boolean;
}

const INTEGER = /^([+-]?)(\d{1,40}|0x[\da-f]{1,32})$/i;
const VALUE_KEYS = ['value', 'constval', 'int', 'const', 'val', 'float'];
const FLOAT_TYPE = /^(float\d*|half|single|double)$/i;
const INTEGER_TYPE = /^(u?)(?:int(8|16|32|64)|(byte)|(short))$/i;

export function integerOf(written: string, what: string, span: Span): bigint {
  const [, sign, digits] =
    INTEGER.exec(written) ?? fail(span, `${what} must be an integer, but this is \`${written}\``);
  return sign === '-' ? -BigInt(digits) : BigInt(digits);
}

/** Only GenMap names a constant by its value. Elsewhere a node's number is just a name. */
export function constantOf({ id, attributes, span }: DotNode): Constant | undefined {
  const datatype = attributes.get('datatype') ?? (attributes.has('float') ? 'float' : '');
  if (FLOAT_TYPE.test(datatype)) fail(span, 'this constant is floating point, and the array has only integers');
  const written = VALUE_KEYS.map((key) => attributes.get(key)).find((text) => text && !/^true$/i.test(text));
  if (written !== undefined) {
    const value = integerOf(written, 'the value of a constant', span);
    const [, unsigned, width, byte] = INTEGER_TYPE.exec(datatype) ?? [];
    if (unsigned === undefined) return { value, isImplied: false };
    const bits = Number(width ?? (byte ? 8 : 16));
    return { value: unsigned ? BigInt.asUintN(bits, value) : BigInt.asIntN(bits, value), isImplied: false };
  }
  const isGenMaps = attributes.get('type')?.toLowerCase() === 'const' || attributes.has('const');
  const implied = [attributes.get('label'), isGenMaps ? id : undefined].find((text) => /^[-+]?\.?\d/.test(text ?? ''));
  return implied === undefined
    ? undefined
    : { value: integerOf(implied, 'the value of a constant', span), isImplied: true };
}
