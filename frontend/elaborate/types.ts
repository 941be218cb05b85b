/** Types as the source writes them, and the integers that make them up. */
import { rangeOfBits, typeOfRange, usesAllPatterns } from '../dataflow/ranges.js';
import type { Term } from '../dataflow/terms.js';
import { fail } from '../diagnostics.js';
import type { IntType, Range, Span } from '../graph.js';
import { LIMITS } from '../limits.js';
import { asConstant, checkLength, fixed, is, list, mismatch, record, type Value } from './values.js';

export interface ScalarType {
  readonly kind: 'scalar';
  /** As messages show it. */
  readonly name: string;
  readonly int: IntType;
  /** Fraction bits, if it is a fixed-point type. */
  readonly fraction: number;
  /** Its values by name, if it is an enumeration. */
  readonly members?: ReadonlyMap<string, bigint>;
}

export type Type =
  | ScalarType
  | { readonly kind: 'list'; readonly element: Type; readonly length: number }
  | { readonly kind: 'record'; readonly fields: ReadonlyMap<string, Type> };

export function bitsType(bits: number, signed: boolean, name = `${signed ? 's' : 'u'}${bits}`): ScalarType {
  return { kind: 'scalar', name, int: { bits, signed, range: rangeOfBits(bits, signed) }, fraction: 0 };
}

export function rangeType(range: Range): ScalarType {
  const int = typeOfRange(range);
  if (usesAllPatterns(int)) return bitsType(int.bits, int.signed);
  return { kind: 'scalar', name: `${range.lo}..=${range.hi}`, int, fraction: 0 };
}

export function listType(element: Type, length: bigint, span: Span): Type {
  if (length < 0n) fail(span, `a list cannot have ${length} entries`);
  checkLength(length * BigInt(Math.max(1, leafCount(element))), span);
  return { kind: 'list', element, length: Number(length) };
}

/** Whether a value can be used as a type. */
export function isType(value: Value): boolean {
  if (is(value, 'record')) return value.fields.size > 0 && [...value.fields.values()].every(isType);
  return is(value, 'type') || is(value, 'interval');
}

export function asType(value: Value, span: Span): Type {
  if (is(value, 'type')) return value.type;
  if (is(value, 'record')) {
    const fields = new Map([...value.fields].map(([name, field]) => [name, asType(field, span)]));
    checkLength(leafCount({ kind: 'record', fields }), span);
    return { kind: 'record', fields };
  }
  if (!is(value, 'interval')) mismatch(span, 'a type', value);
  const range = { lo: asConstant(value.from, span), hi: asConstant(value.to, span) - 1n };
  if (range.lo > range.hi) fail(span, 'this range is empty', '`a..b` leaves out `b`, and `a..=b` includes it');
  if (typeOfRange(range).bits > LIMITS.typeBits) fail(span, `this range needs more than ${LIMITS.typeBits} bits`);
  return rangeType(range);
}

export function asScalarType(value: Value, span: Span): ScalarType {
  const type = asType(value, span);
  return type.kind === 'scalar' ? type : fail(span, `expected an integer type, but this is ${typeName(type)}`);
}

export function typeName(type: Type): string {
  if (type.kind === 'scalar') return type.name;
  if (type.kind === 'list') return `${typeName(type.element)}[${type.length}]`;
  return `{ ${[...type.fields].map(([name, field]) => `${name}: ${typeName(field)}`).join(', ')} }`;
}

/** One of the integers that make up a type. */
export interface Leaf {
  /** Such as `pair[1].x` */
  readonly path: string;
  readonly type: ScalarType;
}

export function leavesOf(type: Type, path: string): Leaf[] {
  if (type.kind === 'scalar') return [{ path, type }];
  if (type.kind === 'record') {
    return [...type.fields].flatMap(([name, field]) => leavesOf(field, path ? `${path}.${name}` : name));
  }
  return Array.from({ length: type.length }, (_, index) => leavesOf(type.element, `${path}[${index}]`)).flat();
}

export function leafCount(type: Type): number {
  if (type.kind === 'scalar') return 1;
  if (type.kind === 'list') return type.length * leafCount(type.element);
  return [...type.fields.values()].reduce((count, field) => count + leafCount(field), 0);
}

/** The value of that type whose leaves, in order, are `terms`. */
export function assemble(type: Type, terms: readonly Term[]): Value {
  let used = 0;
  const build = (part: Type): Value => {
    if (part.kind === 'scalar') return fixed(terms[used++], part.fraction);
    if (part.kind === 'list') return list(Array.from({ length: part.length }, () => build(part.element)));
    return record([...part.fields].map(([name, field]) => [name, build(field)] as const));
  };
  return build(type);
}
