/** C's types, with the sizes and conversions of gcc on x86-64. */
import { rangeOfBits } from '../../dataflow/ranges.js';
import { fail } from '../../diagnostics.js';
import type { Expression } from '../../flow/index.js';
import type { Range, Span } from '../../graph.js';
import { refuse } from './refusals.js';

interface Qualified {
  readonly constant?: boolean;
}

export interface Integer extends Qualified {
  readonly kind: 'integer';
  readonly name: string;
  /** Fewer than the bytes hold for `_Bool` and for a bit-field. */
  readonly bits: number;
  readonly bytes: number;
  readonly signed: boolean;
}

export interface Pointer extends Qualified {
  readonly kind: 'pointer';
  readonly to: Type;
}

export interface ArrayType extends Qualified {
  readonly kind: 'array';
  readonly of: Type;
  /** A variable-length array's is known at run time, and that of `a[]` not at all. */
  readonly length?: number | Expression;
}

export interface Member {
  /** The members of a struct that has no name count as those of the struct around it. */
  readonly name?: string;
  readonly type: Type;
  readonly field?: boolean;
}

/** What all mentions of one struct share. It has no members until it is defined. */
export interface Layout {
  readonly name: string;
  members?: readonly Member[];
  /** The syntax that defines it. */
  source?: object;
  packed?: boolean;
}

export interface Struct extends Qualified {
  readonly kind: 'struct';
  readonly layout: Layout;
}

/** A type that may be named and pointed to, but not used. */
export interface Unusable extends Qualified {
  readonly kind: 'unusable';
  readonly name: string;
  readonly bytes?: number;
  readonly refuse: (use: Span) => never;
}

export type Type = Integer | Pointer | ArrayType | Struct | Unusable | (Qualified & { readonly kind: 'void' });

export function integer(name: string, bytes: number, signed: boolean): Integer {
  return { kind: 'integer', name, bits: 8 * bytes, bytes, signed };
}

/** `what` is the feature that its use is refused for. */
export function unusable(name: string, what: string, bytes?: number): Unusable {
  const cause = bytes === undefined ? undefined : `\`${name}\``;
  return { kind: 'unusable', name, bytes, refuse: (use) => refuse(use, what, cause) };
}

export function floating(name: string): Unusable {
  return unusable(name, 'floating point', name === 'float' ? 4 : name === 'double' ? 8 : undefined);
}

export const VOID: Type = { kind: 'void' };
export const BOOL: Integer = { ...integer('_Bool', 1, false), bits: 1 };
export const CHAR = integer('char', 1, true);
export const BYTE = integer('unsigned char', 1, false);
export const INT = integer('int', 4, true);
export const UNSIGNED = integer('unsigned', 4, false);
export const LONG = integer('long', 8, true);
export const UNSIGNED_LONG = integer('unsigned long', 8, false);

export function pointerTo(to: Type): Pointer {
  return { kind: 'pointer', to };
}

export function asConstant(type: Type): Type {
  return { ...(type.kind === 'array' ? { ...type, of: asConstant(type.of) } : type), constant: true };
}

export function rangeOf({ bits, signed }: Integer): Range {
  return rangeOfBits(bits, signed);
}

export function promoted(type: Integer): Integer {
  if (type.bits < 32) return INT;
  return type.bits === 32 ? (type.signed ? INT : UNSIGNED) : type.signed ? LONG : UNSIGNED_LONG;
}

/** The usual arithmetic conversions. */
export function commonType(left: Integer, right: Integer): Integer {
  const [a, b] = [promoted(left), promoted(right)];
  if (a.bits !== b.bits) return a.bits > b.bits ? a : b;
  return a.signed ? b : a;
}

/** What an array of any rank is made of. */
export function elementOf(type: Type): Exclude<Type, ArrayType> {
  return type.kind === 'array' ? elementOf(type.of) : type;
}

/** The lengths of an array's ranks, outermost first. */
export function lengthsOf(type: Type): ArrayType['length'][] {
  return type.kind === 'array' ? [type.length, ...lengthsOf(type.of)] : [];
}

/** How many elements an array of any rank has, if that is known at compile time. Any other type has one. */
export function countOf(type: Type): number | undefined {
  const lengths = lengthsOf(type);
  return lengths.every((length) => typeof length === 'number') ? lengths.reduce((a, b) => a * b, 1) : undefined;
}

export function membersOf({ layout }: Struct, span: Span): readonly Member[] {
  return layout.members ?? fail(span, `\`${layout.name}\` has no definition here`);
}

export function isSameStruct(a: Type, b: Type): boolean {
  return a.kind === 'struct' && b.kind === 'struct' && a.layout.source === b.layout.source;
}

export function sizeOf(type: Type, span: Span): number {
  return measure(type, span).bytes;
}

function measure(type: Type, span: Span): { bytes: number; alignment: number } {
  if (type.kind === 'struct') return measureStruct(type, span);
  if (type.kind === 'array') {
    const { bytes, alignment } = measure(elementOf(type), span);
    return { bytes: bytes * (countOf(type) ?? fail(span, 'the length of this array is not known')), alignment };
  }
  if (type.kind === 'unusable' && type.bytes === undefined) type.refuse(span);
  const bytes = type.kind === 'pointer' ? 8 : type.kind === 'void' ? 1 : type.bytes!;
  return { bytes, alignment: bytes };
}

function measureStruct(struct: Struct, span: Span): { bytes: number; alignment: number } {
  if (struct.layout.packed)
    fail(span, `the size of \`${struct.layout.name}\` is not known, as it is packed or aligned`);
  const roundUp = (bits: number, bytes: number): number => Math.ceil(bits / (8 * bytes)) * 8 * bytes;
  let [end, alignment] = [0, 1];
  for (const { name, type, field } of membersOf(struct, span)) {
    const member = measure(type, span);
    const bits = field && type.kind === 'integer' ? type.bits : 8 * member.bytes;
    const next = roundUp(end, member.alignment);
    end = (field && bits > 0 && end + bits <= next ? end : next) + bits;
    if (name !== undefined || !field) alignment = Math.max(alignment, member.alignment);
  }
  return { bytes: roundUp(end, alignment) / 8, alignment };
}

/** For messages. */
export function nameOf(type: Type): string {
  if (type.kind === 'pointer') return `${nameOf(type.to)} *`;
  if (type.kind === 'array') return `${nameOf(type.of)}[]`;
  return type.kind === 'struct' ? type.layout.name : type.kind === 'void' ? 'void' : type.name;
}
