/** From expressions to values. */
import type { Term } from '../dataflow/terms.js';
import { fail, suggest } from '../diagnostics.js';
import type { Span } from '../graph.js';
import type { Clause, Expression, ExpressionOf, Identifier } from '../syntax/ast.js';
import { cellPin } from './builtins/cells.js';
import { delayValue } from './builtins/time.js';
import { applyGenerics, call } from './calls.js';
import type { Context } from './context.js';
import { readInput } from './effects.js';
import { asCondition } from './fit.js';
import { asItems, choose, subscript, type Subscript } from './lists.js';
import { real } from './numbers.js';
import { observe } from './observe.js';
import { applyBinary, applyUnary } from './operators.js';
import { Scope } from './scope.js';
import { readNext, readState } from './state.js';
import { asType, isType, listType } from './typed-values.js';
import type { Type } from './types.js';
import {
  asConstant,
  checkLength,
  checkSize,
  describe,
  is,
  isCell,
  list,
  mismatch,
  record,
  type Interval,
  type Value,
} from './values.js';

/** The value of an expression. The name of a stream, state or variable gives what it holds now. */
export function evaluate(context: Context, scope: Scope, expression: Expression): Value {
  return dereference(context, evaluateReference(context, scope, expression), expression.span);
}

export function dereference(context: Context, value: Value, span: Span): Value {
  if (typeof value === 'bigint') return value;
  if (value.kind === 'variable') return value.value;
  if (value.kind === 'state') return readState(context, value, span);
  return value.kind === 'input' ? readInput(context, value, span) : value;
}

/** Like `evaluate`, but a name gives the stream, state or variable itself. */
export function evaluateReference(context: Context, scope: Scope, expression: Expression): Value {
  if (expression.kind === 'integer') return expression.value;
  if (expression.kind !== 'name') {
    return context.session.descend(expression.span, () => evaluateCompound(context, scope, expression));
  }
  return evaluateName(context, scope, expression);
}

export function evaluateCondition(context: Context, scope: Scope, expression: Expression | undefined): Term {
  return expression ? asCondition(context, evaluate(context, scope, expression), expression) : 1n;
}

export function evaluateRange(context: Context, scope: Scope, source: Expression): Interval {
  const value = evaluate(context, scope, source);
  const help = is(value, 'array') || is(value, 'buffer') ? 'write `0..len(…)`' : 'unroll a list with `for`';
  return is(value, 'interval') ? value : mismatch(source.span, 'a range such as `0..n`', value, help);
}

export function evaluateType(context: Context, scope: Scope, expression: Expression): Type {
  return asType(evaluatePreferring(context, scope, expression, isType), expression.span);
}

/** Evaluates an expression where a name should mean a certain kind of thing, such as a type or a function. */
export function evaluatePreferring(
  context: Context,
  scope: Scope,
  expression: Expression,
  suits: (value: Value) => boolean,
): Value {
  if (expression.kind !== 'name') return evaluate(context, scope, expression);
  return dereference(context, evaluateName(context, scope, expression, suits), expression.span);
}

function evaluateName(
  context: Context,
  scope: Scope,
  { name, span }: ExpressionOf<'name'>,
  suits?: (value: Value) => boolean,
): Value {
  const value = lookUp(scope, name, span, suits);
  context.history?.noteUse(name, value, context.level);
  observe(context, span, value);
  return value;
}

export function lookUp(scope: Scope, name: string, span: Span, suits?: (value: Value) => boolean): Value {
  return scope.find(name, span, suits) ?? fail(span, `there is no \`${name}\` here`, helpWithName(name, scope));
}

function helpWithName(name: string, scope: Scope): string | undefined {
  if (/^([usi]|u?int)\d+(_t)?$/.test(name)) return 'the integer types are u1 to u64 and s1 to s64';
  if (name === 'while') return 'write `while condition { … }`';
  return suggest(name, scope.visibleNames());
}

function evaluateCompound(
  context: Context,
  scope: Scope,
  expression: Exclude<Expression, { kind: 'integer' | 'name' }>,
): Value {
  const { span } = expression;
  switch (expression.kind) {
    case 'real':
      return real(expression.value, span);
    case 'string':
      return { kind: 'string', value: expression.value };
    case 'next': {
      const value = readNext(context, lookUp(scope, expression.state.text, expression.state.span), span);
      observe(context, expression.state.span, value);
      return value;
    }
    case 'list':
      return checkSize(list(expression.items.map((item) => evaluate(context, scope, item))), span);
    case 'comprehension':
      return checkSize(list(comprehend(context, scope, expression.clauses, expression.item, [])), span);
    case 'record':
      return evaluateRecord(context, scope, expression);
    case 'unary':
      return applyUnary(context, expression, evaluate(context, scope, expression.operand));
    case 'binary':
      return evaluateBinary(context, scope, expression);
    case 'conditional':
      return evaluateConditional(context, scope, expression);
    case 'index':
      return evaluateIndex(context, scope, expression);
    case 'open':
      return fail(span, 'this needs an index or a length', 'only the type of an `array` may leave its length open');
    case 'field':
      return fieldOf(context, evaluatePreferring(context, scope, expression.base, hasFields), expression.field);
    case 'delay': {
      const steps = { value: evaluate(context, scope, expression.steps), span: expression.steps.span };
      return delayValue(context, evaluate(context, scope, expression.base), steps, span);
    }
    case 'generic':
      return applyGenerics(context, scope, expression);
    case 'call':
      return call(context, scope, expression);
  }
}

function comprehend(
  context: Context,
  scope: Scope,
  clauses: readonly Clause[],
  item: Expression,
  items: Value[],
): Value[] {
  if (clauses.length === 0) {
    checkLength(items.push(evaluate(context, scope, item)), item.span);
    return items;
  }
  const [{ variable, source, filter }, ...rest] = clauses;
  for (const value of asItems(context, evaluate(context, scope, source), source.span)) {
    const inner = new Scope(scope);
    inner.define(variable.text, value);
    const kept = !filter || asConstant(evaluateCondition(context, inner, filter), filter.span) === 1n;
    if (kept) context.session.descend(source.span, () => comprehend(context, inner, rest, item, items));
  }
  return items;
}

function evaluateRecord(context: Context, scope: Scope, expression: ExpressionOf<'record'>): Value {
  const fields = new Map<string, Value>();
  for (const { label, value } of expression.fields) {
    if (fields.has(label.text)) fail(label.span, `this record already has a field \`${label.text}\``);
    fields.set(label.text, evaluate(context, scope, value));
  }
  return checkSize(record(fields), expression.span);
}

function evaluateBinary(context: Context, scope: Scope, expression: ExpressionOf<'binary'>): Value {
  const { operator, left, right } = expression;
  if (operator === '&&' || operator === '||') return evaluateLogic(context, scope, expression);
  return applyBinary(context, expression, evaluate(context, scope, left), evaluate(context, scope, right));
}

function evaluateLogic(context: Context, scope: Scope, { operator, left, right, span }: ExpressionOf<'binary'>): Term {
  const a = evaluateCondition(context, scope, left);
  const undecided = operator === '&&' ? a : context.graph.not(a);
  if (undecided === 0n) return a;
  const b = context.assuming(undecided, () => evaluateCondition(context, scope, right));
  return context.graph.at(span).binary(operator === '&&' ? 'and' : 'or', a, b);
}

function evaluateConditional(context: Context, scope: Scope, expression: ExpressionOf<'conditional'>): Value {
  const condition = evaluateCondition(context, scope, expression.condition);
  if (typeof condition === 'bigint') {
    return evaluateReference(context, scope, condition === 1n ? expression.ifTrue : expression.ifFalse);
  }
  const ifTrue = context.assuming(condition, () => evaluate(context, scope, expression.ifTrue));
  const ifFalse = context.assuming(context.graph.not(condition), () => evaluate(context, scope, expression.ifFalse));
  return choose(context, condition, ifTrue, ifFalse, expression.span);
}

function evaluateIndex(context: Context, scope: Scope, expression: ExpressionOf<'index'>): Value {
  const indices: Expression[] = [];
  let root: Expression = expression;
  for (; root.kind === 'index'; root = root.base) indices.unshift(root.index);
  const base = evaluate(context, scope, root);
  const subscripts: Subscript[] = indices.map((index) => ({ value: evaluate(context, scope, index), origin: index }));
  if (!isType(base)) return subscript(context, base, subscripts);
  const type = subscripts.reduce(
    (element, { value, origin }) => listType(element, asConstant(value, origin.span), origin.span),
    asType(base, root.span),
  );
  return { kind: 'type', type };
}

/** An integer has no fields, so `role.first` finds the enumeration even where a value is named `role`. */
function hasFields(value: Value): boolean {
  return typeof value !== 'bigint' && (value.kind !== 'signal' || isCell(value));
}

export function fieldOf(context: Context, base: Value, { text, span }: Identifier): Value {
  if (is(base, 'signal') && isCell(base)) return cellPin(context, base, text, span);
  const members = is(base, 'type') && base.type.kind === 'scalar' ? base.type.members : undefined;
  const fields = is(base, 'record') ? base.fields : (members ?? fail(span, `${describe(base)} has no fields`));
  return fields.get(text) ?? noSuchField(text, span, [...fields.keys()]);
}

export function noSuchField(name: string, span: Span, names: readonly string[]): never {
  fail(span, `there is no field \`${name}\``, suggest(name, names) ?? `the fields are ${names.join(', ')}`);
}
