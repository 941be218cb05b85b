/**
 * Expressions. Each gives a value with no effects, and its effects become statements before the one that uses it.
 *
 *     y = a[i++] + 1;   →   old = i; i = i + 1; y = a[old] + 1;
 */
import { fail } from '../../diagnostics.js';
import type { Expression } from '../syntax/ast.js';
import { assign, load } from './access.js';
import { elementsIn, memberAt, pathTo, placeOf, product } from './addresses.js';
import { call } from './calls.js';
import { choice, logical } from './choices.js';
import { characterOf, numberOf, stringOf } from './literals.js';
import { initialised } from './locals.js';
import { binary, unary } from './operators.js';
import { realOf, toReal } from './reals.js';
import { refuse } from './refusals.js';
import type { Meaning } from './scope.js';
import { execute } from './statements.js';
import type { Place } from './stores.js';
import type { Translation } from './translation.js';
import { checkUsable, typeOfName } from './type-syntax.js';
import { CHAR, elementOf, INT, pointerTo, sizeOf, UNSIGNED_LONG, type Type } from './types.js';
import {
  constantOf,
  convert,
  expectInteger,
  expectPointer,
  held,
  heldAddress,
  integerValue,
  NOTHING,
  pointerValue,
} from './values.js';
import type { Value } from './values.js';

/** Where nothing `uses` the value, only the effects need be right. */
export function evaluate(t: Translation, expression: Expression, used = true): Value {
  return t.at(expression.span, () => {
    const found = resolve(t, expression, used);
    return 'kind' in found ? found : load(t, found);
  });
}

export function constantIn(t: Translation, expression: Expression): bigint {
  return t.at(expression.span, () => {
    let value: bigint | undefined;
    const effects = t.flow.collect(() => (value = constantOf(expectInteger(t, evaluate(t, expression)).value)));
    return value !== undefined && effects.length === 0
      ? value
      : fail(t.span, 'this must be a constant, with no division by zero');
  });
}

/** Without running it. An array stays an array. */
export function typeOfExpression(t: Translation, expression: Expression): Type {
  let type!: Type;
  t.flow.collect(() => ({ type } = t.at(expression.span, () => resolve(t, expression, true))));
  return type;
}

function resolve(t: Translation, expression: Expression, used: boolean): Place | Value {
  // Numbers are not counted, so that tables may be long.
  if ((expression.kind === 'unary' ? expression.operand : expression).kind !== 'number') t.count();
  switch (expression.kind) {
    case 'name':
      return named(t, expression.name);
    case 'number': {
      const real = realOf(expression.text);
      if (real) return real;
      const { type, value } = numberOf(expression.text, t.span);
      return integerValue(t, type, value);
    }
    case 'character':
      return integerValue(t, INT, characterOf(expression.text, t.span));
    case 'string':
      return stringPlace(t, expression);
    case 'unary':
      return prefixed(t, expression.operator, expression.operand);
    case 'step':
      return update(
        t,
        expression.operand,
        expression.operator,
        () => integerValue(t, INT, 1n),
        used && (expression.prefix ? 'new' : 'old'),
      );
    case 'assign':
      return update(t, expression.left, expression.operator, () => evaluate(t, expression.right), used && 'new');
    case 'binary': {
      const { operator, left, right } = expression;
      if (operator === '&&' || operator === '||') return logical(t, operator, left, right);
      const first = evaluate(t, left, operator !== ',');
      return operator === ',' ? evaluate(t, right, used) : binary(t, operator, first, evaluate(t, right));
    }
    case 'choice':
      return choice(t, expression, used);
    case 'cast': {
      const type = typeOfName(t, expression.type);
      if (type.kind === 'unusable' && type.bytes) return toReal(t, evaluate(t, expression.operand), type.name);
      checkUsable(t, type);
      return convert(t, evaluate(t, expression.operand, type.kind !== 'void'), type);
    }
    case 'sizeof':
      return sizeValue(t, typeOfExpression(t, expression.operand));
    case 'sizeofType':
      return sizeValue(t, typeOfName(t, expression.type));
    case 'index':
      return pointedTo(
        t,
        binary(t, '+', evaluate(t, expression.array), evaluate(t, expression.index)),
        'only an array or a pointer can be indexed',
      );
    case 'member': {
      const { type, cases, index } = t.at(expression.record.span, () => resolve(t, expression.record, true)) as Place;
      return pathTo(t, type, expression.name).reduce((place, position) => memberAt(t, place, position), {
        type,
        cases,
        index,
      });
    }
    case 'call':
      return call(t, expression, used);
    case 'literal':
      return initialised(t, t.keyOf(expression), 'literal', typeOfName(t, expression.type), expression.value, false);
    case 'statements':
      return t.inBlock(() => {
        const last = expression.body.at(-1);
        for (const statement of expression.body)
          if (statement !== last || last.kind !== 'expression') execute(t, statement);
        return last?.kind === 'expression' ? held(t, evaluate(t, last.value, used)) : NOTHING;
      });
    case 'refused':
      return refuse(t.span, expression.what);
  }
}

function named(t: Translation, name: string): Place | Value {
  const meaning: Meaning | undefined = t.here.scope.find(name);
  if (!meaning) {
    const header = name === 'true' || name === 'false' ? 'stdbool.h' : name === 'NULL' ? 'stddef.h' : undefined;
    throw t.unknown(
      `\`${name}\` is not declared`,
      name,
      header ? `include <${header}>` : `declare it, or set it with -D ${name}=…`,
    );
  }
  if (meaning.kind === 'function') return refuse(t.span, 'a function pointer', `to \`${name}\``);
  if (meaning.kind === 'type') return fail(t.span, `\`${name}\` is a type`);
  return meaning.kind === 'object' ? meaning.place : meaning.value;
}

function stringPlace(t: Translation, literal: Expression & { kind: 'string' }): Place {
  const characters = stringOf(literal.parts, t.span);
  const type: Type = { kind: 'array', of: CHAR, length: characters.length };
  const store = t.object(type, {
    key: `/${t.survey.identify(literal)}`,
    name: 'string',
    kind: 'static',
    readOnly: true,
  });
  characters.forEach((character, index) => store.setInitial(index, character));
  return placeOf(t, store);
}

function prefixed(t: Translation, operator: string, operand: Expression): Place | Value {
  if (operator === '*') return pointedTo(t, evaluate(t, operand), '`*` and `->` need a pointer');
  if (operator !== '&') return unary(t, operator, evaluate(t, operand));
  const place = locate(t, operand, 'has no address');
  return pointerValue(pointerTo(place.type), place);
}

function pointedTo(t: Translation, value: Value, otherwise: string): Place {
  if (value.kind !== 'pointer') fail(t.span, otherwise);
  const { type, cases, index } = expectPointer(t, value);
  return { type: type.to, cases, index };
}

function locate(t: Translation, expression: Expression, otherwise: string): Place {
  return t.at(expression.span, () => {
    const found = resolve(t, expression, true);
    return 'kind' in found ? fail(t.span, `this ${otherwise}`) : found;
  });
}

/** An assignment, `++` or `--`. As in gcc, the right side of a compound assignment comes before the left. */
function update(
  t: Translation,
  target: Expression,
  operator: string,
  operand: () => Value,
  gives: 'old' | 'new' | false,
): Value {
  const early = operator === '' ? undefined : operand();
  const located = locate(t, target, 'cannot be assigned');
  if (located.type.constant) fail(target.span, 'this is `const`, and cannot be assigned');
  if (!early && located.type.kind === 'pointer')
    for (const { store } of located.cases) t.survey.learn(store.origin.key, 'aimed');
  const isSimple = located.index.args.length === 0 && located.cases.length === 1;
  const place = isSimple && (early || !gives) ? located : heldAddress(t, located);
  const old = early && (gives === 'old' ? held(t, load(t, place)) : load(t, place));
  const value = early ? binary(t, operator, old!, early) : operand();
  if (gives !== 'new' || place.type.kind === 'array') {
    assign(t, place, value);
    return gives ? old! : NOTHING;
  }
  const kept = held(t, convert(t, value, place.type));
  assign(t, place, kept);
  return kept;
}

function sizeValue(t: Translation, type: Type): Value {
  return integerValue(t, UNSIGNED_LONG, product(t, elementsIn(t, type), BigInt(sizeOf(elementOf(type), t.span))));
}
