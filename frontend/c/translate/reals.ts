/** Floating constants. They may be combined with other constants and turned into integers, and nothing else. */
import { fail } from '../../diagnostics.js';
import { refuse } from './refusals.js';
import type { Translation } from './translation.js';
import { floating, rangeOf, type Integer } from './types.js';
import type { RealValue, Value } from './value-kinds.js';

const DECIMAL = /^((?:\d+\.\d*|\.\d+|\d+(?=e))(?:e[-+]?\d+)?)(f?)$/i;

const OPERATIONS: Readonly<Record<string, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
};

export function realOf(text: string): RealValue | undefined {
  const [, digits, suffix] = DECIMAL.exec(text) ?? [];
  return digits === undefined ? undefined : real(suffix ? 'float' : 'double', Number(digits));
}

export function toReal(t: Translation, value: Value, name: string): RealValue {
  const isConstant = value.kind === 'real' || (value.kind === 'integer' && value.value.op === 'const');
  if (!isConstant || (name !== 'float' && name !== 'double')) return refuse(t.span, 'floating point');
  return real(name, value.kind === 'real' ? value.value : Number(value.value.range.lo));
}

export function onReals(t: Translation, operator: string, left: Value, right: Value): RealValue {
  const name = [left, right].some(({ type }) => type.kind === 'unusable' && type.name === 'double')
    ? 'double'
    : 'float';
  const [a, b] = [left, right].map((value) => toReal(t, value, name).value);
  return real(name, (OPERATIONS[operator] ?? refuse(t.span, 'floating point'))(a, b));
}

export function truncated(t: Translation, { value }: RealValue, type: Integer): bigint {
  const { lo, hi } = rangeOf(type);
  const whole = Math.trunc(value);
  return whole >= lo && whole <= hi ? BigInt(whole) : fail(t.span, `${value} does not fit in \`${type.name}\``);
}

function real(name: string, value: number): RealValue {
  return { kind: 'real', type: floating(name), value: name === 'float' ? Math.fround(value) : value };
}
