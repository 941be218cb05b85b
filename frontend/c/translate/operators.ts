/** C's arithmetic. Each result is exact, and then wraps to its type. */
import { contains } from '../../dataflow/ranges.js';
import { fail } from '../../diagnostics.js';
import type { Expression } from '../../flow/index.js';
import type { BinaryOp } from '../../graph.js';
import { advanced, aligned, both, isNull, recast, sameObject, strideOf } from './addresses.js';
import { onReals } from './reals.js';
import type { Translation } from './translation.js';
import { BYTE, commonType, LONG, nameOf, promoted, type Type } from './types.js';
import {
  conditionValue,
  constantOf,
  convert,
  expectInteger,
  expectPointer,
  integerValue,
  not,
  pointerValue,
  truthOf,
} from './values.js';
import type { IntegerValue, PointerValue, Value } from './values.js';

const PLAIN: Readonly<Record<string, BinaryOp>> = {
  '+': 'add',
  '-': 'sub',
  '*': 'mul',
  '&': 'and',
  '|': 'or',
  '^': 'xor',
};
const COMPARISONS = new Set(['==', '!=', '<', '>', '<=', '>=']);

export function unary(t: Translation, operator: string, operand: Value): Value {
  if (operator === '!') return conditionValue(not(t.flow, truthOf(t, operand)));
  if (operand.kind === 'real' && operator !== '~')
    return { ...operand, value: operator === '-' ? -operand.value : operand.value };
  const { type, value } = expectInteger(t, operand);
  const result = promoted(type);
  if (operator === '+') return integerValue(t, result, value);
  if (operator === '~' && !result.signed)
    return integerValue(t, result, t.flow.binary('sub', (1n << BigInt(result.bits)) - 1n, value));
  return integerValue(t, result, t.flow.binary('sub', operator === '-' ? 0n : -1n, value));
}

export function binary(t: Translation, operator: string, left: Value, right: Value): Value {
  if (left.kind === 'integer' && right.kind === 'integer') return onIntegers(t, operator, left, right);
  if (left.kind === 'real' || right.kind === 'real') return onReals(t, operator, left, right);
  if (left.kind === 'integer' && right.kind === 'pointer' && operator === '+') return moved(t, right, '+', left);
  if (left.kind === 'pointer' && right.kind === 'integer' && /^[-+]$/.test(operator))
    return moved(t, left, operator, right);
  if (left.kind === 'pointer' && right.kind === 'pointer' && operator === '-') return distance(t, left, right);
  const pointer = [left, right].find(({ kind }) => kind === 'pointer');
  if (!pointer || !COMPARISONS.has(operator)) {
    return fail(t.span, `\`${operator}\` does not take \`${nameOf(left.type)}\` and \`${nameOf(right.type)}\``);
  }
  const [a, b] = [left, right].map((side) =>
    expectPointer(t, side.kind === 'pointer' ? side : convert(t, side, pointer.type)),
  );
  return conditionValue(comparePointers(t, operator, a, b));
}

function onIntegers(t: Translation, operator: string, left: IntegerValue, right: IntegerValue): IntegerValue {
  const { flow } = t;
  if (operator === '<<' || operator === '>>') {
    const type = promoted(left.type);
    // C leaves a shift by the width or more undefined, and x86-64 takes the amount's low bits.
    const most = BigInt(type.bits - 1);
    const amount = contains({ lo: 0n, hi: most }, right.value.range)
      ? right.value
      : flow.binary('and', right.value, most);
    return integerValue(t, type, flow.binary(operator === '<<' ? 'shl' : 'shr', left.value, amount));
  }
  const type = commonType(left.type, right.type);
  // The low bits of these results hang on the operands' low bits alone, so one wrap serves.
  if (operator in PLAIN) return integerValue(t, type, flow.binary(PLAIN[operator], left.value, right.value));
  const [a, b] = [flow.wrap(left.value, type), flow.wrap(right.value, type)];
  if (COMPARISONS.has(operator)) return conditionValue(compare(t, operator, a, b));
  return integerValue(
    t,
    type,
    flow.make({ op: operator === '/' ? 'quotient' : 'remainder', rounding: 'truncate' }, [a, b]),
  );
}

function compare({ flow }: Translation, operator: string, a: Expression, b: Expression): Expression {
  const isEquality = operator === '==' || operator === '!=';
  const [left, right] = operator === '>' || operator === '<=' ? [b, a] : [a, b];
  const test = flow.binary(isEquality ? 'eq' : 'lt', left, right);
  return operator === '!=' || operator === '<=' || operator === '>=' ? not(flow, test) : test;
}

/** As in gcc, a `void *` moves by bytes. */
function pointee({ type }: PointerValue): Type {
  return type.to.kind === 'void' ? BYTE : type.to;
}

function moved(t: Translation, pointer: PointerValue, operator: string, { value }: IntegerValue): PointerValue {
  const type = pointee(pointer);
  const start = { ...recast(t, pointer, type), type };
  // A huge unsigned count goes backwards from the middle of an array, and from its start is out of bounds either way.
  const count = constantOf(start.index) === 0n ? value : t.flow.wrap(value, LONG);
  return pointerValue(pointer.type, advanced(t, start, operator === '+' ? count : t.flow.binary('sub', 0n, count)));
}

function distance(t: Translation, left: PointerValue, right: PointerValue): IntegerValue {
  const { flow } = t;
  const type = pointee(left);
  const [a, b] = aligned(t, recast(t, left, type), recast(t, right, type));
  checkSameObject(t, sameObject(t, a, b));
  const [entries, stride] = [flow.binary('sub', a.index, b.index), strideOf(t, a, type)];
  return integerValue(
    t,
    LONG,
    constantOf(stride) === 1n || constantOf(stride) === 0n
      ? entries
      : flow.make({ op: 'quotient', rounding: 'truncate' }, [entries, stride]),
  );
}

function comparePointers(t: Translation, operator: string, left: PointerValue, right: PointerValue): Expression {
  const { flow } = t;
  const [a, b] = aligned(t, left, right);
  const same = sameObject(t, a, b);
  if (operator !== '==' && operator !== '!=') {
    checkSameObject(t, same);
    return compare(t, operator, a.index, b.index);
  }
  const withNull = [a, b].some((side) => constantOf(isNull(t, side)) === 1n);
  const equal = withNull ? same : both(t, same, flow.binary('eq', a.index, b.index));
  return operator === '==' ? equal : not(flow, equal);
}

function checkSameObject(t: Translation, same: Expression): void {
  if (constantOf(same) !== 1n) t.flow.check(same, 'these pointers point into different objects');
}
