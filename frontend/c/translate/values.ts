/** Making values, and converting them. */
import { fail } from '../../diagnostics.js';
import type { Expression, Operand, ProcedureBuilder } from '../../flow/index.js';
import { addressOf, isNull, recast } from './addresses.js';
import { truncated } from './reals.js';
import { refuse } from './refusals.js';
import { NOWHERE, type Address } from './stores.js';
import type { Translation } from './translation.js';
import { BOOL, INT, isSameStruct, nameOf, VOID, type Integer, type Pointer, type Type } from './types.js';
import type { IntegerValue, PointerValue, Value } from './value-kinds.js';

export type { IntegerValue, PointerValue, Value };

export const NOTHING = { kind: 'void', type: VOID } as const;

export function integerValue({ flow }: Translation, type: Integer, value: Operand): IntegerValue {
  return { kind: 'integer', type, value: flow.wrap(value, type) };
}

export function pointerValue(type: Pointer, { cases, index }: Address): PointerValue {
  return { kind: 'pointer', type, cases, index };
}

export function expectInteger(t: Translation, value: Value): IntegerValue {
  if (value.kind === 'real') refuse(t.span, 'floating point');
  return value.kind === 'integer' ? value : fail(t.span, `expected an integer, and this is \`${nameOf(value.type)}\``);
}

export function expectPointer(t: Translation, value: Value): PointerValue {
  return value.kind === 'pointer' ? value : fail(t.span, `expected a pointer, and this is \`${nameOf(value.type)}\``);
}

export function convert(t: Translation, value: Value, type: Type): Value {
  if (type.kind === 'unusable') return type.refuse(t.span);
  if (type.kind === 'void') return NOTHING;
  if (type.kind === 'integer' && type.name === BOOL.name) return integerValue(t, type, truthOf(t, value));
  if (type.kind === 'integer' && value.kind === 'integer') return integerValue(t, type, value.value);
  if (type.kind === 'integer' && value.kind === 'real') return integerValue(t, type, truncated(t, value, type));
  if (type.kind === 'integer' && value.kind === 'pointer') refuse(t.span, 'turning a pointer into an integer');
  if (type.kind === 'pointer' && value.kind === 'pointer') return pointerValue(type, recast(t, value, type.to));
  if (type.kind === 'pointer' && value.kind === 'integer') {
    if (constantOf(value.value) !== 0n) refuse(t.span, 'turning an integer into a pointer');
    return pointerValue(type, addressOf(t, NOWHERE));
  }
  if (isSameStruct(type, value.type)) return value;
  return fail(t.span, `\`${nameOf(value.type)}\` cannot be turned into \`${nameOf(type)}\``);
}

/** 1 if the value is not zero, and otherwise 0. */
export function truthOf(t: Translation, value: Value): Expression {
  if (value.kind === 'pointer') return not(t.flow, isNull(t, value));
  const number = expectInteger(t, value).value;
  return number.range.lo >= 0n && number.range.hi <= 1n ? number : not(t.flow, t.flow.binary('eq', number, 0n));
}

export function conditionValue(condition: Expression): IntegerValue {
  return { kind: 'integer', type: INT, value: condition };
}

export function not(flow: ProcedureBuilder, condition: Expression): Expression {
  const [inner, mask] = condition.args;
  return condition.op === 'xor' && constantOf(mask) === 1n ? inner : flow.not(condition);
}

export function constantOf(expression: Expression): bigint | undefined {
  return expression.op === 'const' ? expression.value : undefined;
}

/** The same value, safe from later statements. */
export function held<Kept extends Value>(t: Translation, value: Kept): Kept {
  if (value.kind === 'integer') return { ...value, value: t.flow.hold(value.value) };
  return value.kind === 'void' || value.kind === 'real' ? value : heldAddress(t, value as Kept & Address);
}

export function heldAddress<Kept extends Address>({ flow }: Translation, address: Kept): Kept {
  const cases = address.cases.map(({ store, when }) => ({ store, when: flow.hold(when) }));
  return { ...address, cases, index: flow.hold(address.index) };
}
