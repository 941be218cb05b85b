/** Between values and types: the type that a value names, and the value that a type's integers make. */
import { typeOfRange } from '../dataflow/ranges.js';
import type { Term } from '../dataflow/terms.js';
import { fail } from '../diagnostics.js';
import type { Span } from '../graph.js';
import { LIMITS } from '../limits.js';
import { leafCount, rangeType, typeName, type ScalarType, type Type } from './types.js';
import { asConstant, checkLength, fixed, is, isTerm, list, mismatch, record, type Value } from './values.js';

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

/** The type with a value's shape and fraction bits whose integers are all `scalar`, if the value is made of numbers. */
export function shapeOfValue(value: Value, scalar: ScalarType): Type | undefined {
  if (isTerm(value)) return scalar;
  if (is(value, 'fixed')) return { ...scalar, name: 'its first value', fraction: value.fraction };
  if (is(value, 'list')) {
    const element = value.items.length > 0 ? shapeOfValue(value.items[0], scalar) : undefined;
    return element && { kind: 'list', element, length: value.items.length };
  }
  if (!is(value, 'record')) return undefined;
  const fields = [...value.fields].map(([name, field]) => [name, shapeOfValue(field, scalar)] as const);
  return fields.every(([, type]) => type) ? { kind: 'record', fields: new Map(fields as [string, Type][]) } : undefined;
}
