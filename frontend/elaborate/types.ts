/** Types as the source writes them, and the integers that make them up. */
import { rangeOfBits, typeOfRange, usesAllPatterns } from '../dataflow/ranges.js';
import type { IntType, Range } from '../graph.js';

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
