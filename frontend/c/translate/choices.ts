/** `&&`, `||` and `? :`. A side with effects becomes an `if`, and otherwise the whole is a selection. */
import { fail } from '../../diagnostics.js';
import type { Body, Expression as Computed } from '../../flow/index.js';
import type { Expression } from '../syntax/ast.js';
import { assign, load } from './access.js';
import { evaluate, typeOfExpression } from './expressions.js';
import { automatic } from './locals.js';
import type { Translation } from './translation.js';
import { BOOL, commonType, nameOf, pointerTo, type Type } from './types.js';
import {
  conditionValue,
  constantOf,
  convert,
  expectInteger,
  integerValue,
  NOTHING,
  truthOf,
  type Value,
} from './values.js';

interface Side {
  readonly effects: Body;
  readonly value: Value;
}

export function conditionOf(t: Translation, expression: Expression): Computed {
  return t.at(expression.span, () => truthOf(t, evaluate(t, expression)));
}

export function logical(t: Translation, operator: '&&' | '||', left: Expression, right: Expression): Value {
  const { flow } = t;
  const first = conditionOf(t, left);
  const settled = operator === '&&' ? 0n : 1n;
  if (first.op === 'const') return conditionValue(first.value === settled ? first : conditionOf(t, right));
  const second = sideOf(t, () => conditionValue(conditionOf(t, right)));
  const rest: Side = { effects: [], value: conditionValue(flow.expression(settled)) };
  const [yes, no] = operator === '&&' ? [second, rest] : [rest, second];
  return conditionValue(expectInteger(t, join(t, right, first, yes, no, BOOL)).value);
}

export function choice(t: Translation, expression: Expression & { kind: 'choice' }, used: boolean): Value {
  const condition = conditionOf(t, expression.condition);
  const known = constantOf(condition);
  if (!used) {
    const run = (side: Expression, skip: bigint) => (): void => void (known !== skip && evaluate(t, side, false));
    t.flow.if(condition, run(expression.yes, 0n), run(expression.no, 1n));
    return NOTHING;
  }
  if (known !== undefined) {
    const [chosen, other] = known === 1n ? [expression.yes, expression.no] : [expression.no, expression.yes];
    const value = evaluate(t, chosen);
    const otherType = typeOfExpression(t, other);
    return convert(
      t,
      value,
      joinedType(t, value.type, otherType.kind === 'array' ? pointerTo(otherType.of) : otherType),
    );
  }
  const [yes, no] = [expression.yes, expression.no].map((side) => sideOf(t, () => evaluate(t, side)));
  return join(t, expression, condition, yes, no, joinedType(t, yes.value.type, no.value.type));
}

function sideOf(t: Translation, work: () => Value): Side {
  let value!: Value;
  const effects = t.flow.collect(() => (value = work()));
  return { effects, value };
}

function joinedType(t: Translation, a: Type, b: Type): Type {
  if (a.kind === 'unusable' || b.kind === 'unusable') return a.kind === 'unusable' ? a : b;
  if (a.kind === 'integer' && b.kind === 'integer') return commonType(a, b);
  if (a.kind === 'pointer' && (b.kind === 'integer' || (b.kind === 'pointer' && a.to.kind !== 'void'))) return a;
  if (b.kind === 'pointer' || (a.kind === b.kind && a.kind === 'struct')) return b;
  if (a.kind === 'void' || b.kind === 'void') return NOTHING.type;
  return fail(t.span, `one side is \`${nameOf(a)}\`, and the other \`${nameOf(b)}\``);
}

function join(t: Translation, syntax: Expression, condition: Computed, yes: Side, no: Side, type: Type): Value {
  const { flow } = t;
  if (type.kind === 'integer' && yes.effects.length + no.effects.length === 0) {
    const [a, b] = [yes, no].map(({ value }) => expectInteger(t, convert(t, value, type)).value);
    return integerValue(t, type, flow.select(condition, a, b));
  }
  const result =
    type.kind === 'void'
      ? undefined
      : automatic(t, `${t.keyOf(syntax)} ${type === BOOL ? 'truth' : 'choice'}`, '', type);
  const run =
    ({ effects, value }: Side) =>
    (): void => {
      flow.append(effects);
      if (result) assign(t, result, value);
    };
  flow.if(condition, run(yes), run(no));
  return result ? load(t, result) : NOTHING;
}
