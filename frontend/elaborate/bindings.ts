/** Statements that name values, and assignments. */
import { fail } from '../diagnostics.js';
import type { Span } from '../graph.js';
import type { Binding, Expression, ExpressionOf, Identifier, StatementOf } from '../syntax/ast.js';
import { isName, nodesIn } from '../syntax/walk.js';
import type { Context } from './context.js';
import { writeBuffer } from './effects.js';
import { evaluate, evaluateCondition, evaluateType, fieldOf, lookUp } from './expressions.js';
import { demand, fit, fitLeaves, fitVariable } from './fit.js';
import { choose, insideOf } from './lists.js';
import { observe } from './observe.js';
import { writeArray } from './ordered/arrays.js';
import { Scope } from './scope.js';
import { assemble, asType } from './typed-values.js';
import { leavesOf, type Type } from './types.js';
import { asTerm, describe, is, isConstant, list, mismatch, nameValue, NOTHING, record, termsOf } from './values.js';
import type { Value, Variable } from './values.js';

/** `let`, `var`, `const`, `table` or `type` in a block. */
export function define(context: Context, scope: Scope, binding: Binding & { readonly kind: string }): void {
  const type = binding.type && evaluateType(context, scope, binding.type);
  const value = evaluateDefinition(context, scope, binding, type);
  const variable: Variable = {
    kind: 'variable',
    type,
    span: binding.name.span,
    loopDepth: context.level.depth,
    branch: context.rebound,
    value,
  };
  const { text: name, span } = binding.name;
  const meaning = binding.kind === 'var' ? variable : value;
  scope.define(name, meaning);
  if (context.recorder) {
    for (const term of termsOf(value)) context.recorder.block.push({ kind: 'value', term });
  } else if (!context.level.inner) context.history?.noteNaming({ name, level: context.level, span }, meaning);
}

export function evaluateDefinition(
  context: Context,
  scope: Scope,
  binding: Binding & { readonly kind: string },
  type?: Type,
): Value {
  const { kind, name } = binding;
  const expression = binding.value!;
  const mayReferToItself =
    kind === 'let' && !scope.has(name.text) && nodesIn(expression).some((node) => isName(node, name.text));
  const written = mayReferToItself
    ? evaluateRecurrence(context, scope, name, expression, type)
    : evaluate(context, scope, expression);
  if (written === NOTHING) mismatch(expression.span, 'a value', written);
  if (kind === 'type') return { kind: 'type', type: asType(written, expression.span) };
  const value = type ? (kind === 'var' ? fitVariable : fit)(context, written, type, name.text, expression) : written;
  if ((kind === 'const' || kind === 'table') && !isConstant(value)) {
    fail(expression.span, `a \`${kind}\` must be known at compile time`, 'name a run-time value with `let`');
  }
  nameValue(value, name.text);
  observe(context, name.span, value, type);
  return is(value, 'list') && !value.name ? { ...value, name: name.text } : value;
}

/** `let v: s16 = fresh ? x : v@2`. A name that already has a meaning keeps it in the expression. */
function evaluateRecurrence(
  context: Context,
  scope: Scope,
  name: Identifier,
  expression: Expression,
  type?: Type,
): Value {
  const inner = new Scope(scope);
  if (!type) {
    inner.define(name.text, (use) =>
      fail(
        use,
        `\`${name.text}\` refers to itself, so it needs a type`,
        `write \`let ${name.text}: s16 = …\`, for instance`,
      ),
    );
    return evaluate(context, inner, expression);
  }
  const forwards = leavesOf(type, name.text).map((leaf) => context.graph.at(name.span).forward(leaf.type.int.range));
  const itself = assemble(type, forwards);
  nameValue(itself, name.text);
  inner.define(name.text, itself);
  const terms = fitLeaves(context, evaluate(context, inner, expression), type, name.text, expression);
  forwards.forEach((forward, index) => context.graph.resolve(forward, terms[index]));
  return assemble(type, terms);
}

/** One step from a name to the part that is assigned. */
export type Step = ExpressionOf<'index' | 'field'>;

/** What stands before the indices and fields of a target. */
export function rootOf(target: Expression): Expression {
  let root = target;
  while (root.kind === 'index' || root.kind === 'field') root = root.base;
  return root;
}

/** Splits `name[i].field` into the name and the steps after it. */
export function splitTarget(target: Expression): { name: Identifier; steps: Step[] } {
  const steps: Step[] = [];
  let root = target;
  for (; root.kind === 'index' || root.kind === 'field'; root = root.base) steps.unshift(root);
  return root.kind === 'name'
    ? { name: { text: root.name, span: root.span }, steps }
    : fail(root.span, 'expected a name here');
}

const INSTEAD: Readonly<Record<string, string>> = {
  state: 'give a state its next value with `next`',
  output: 'append to a stream with `emit`',
  result: 'set a result with `result`',
};

/** `target = value when condition`, for a variable or an entry of a buffer. */
export function assign(context: Context, scope: Scope, statement: StatementOf<'assign'>): void {
  const { name, steps } = splitTarget(statement.target);
  const target = lookUp(scope, name.text, name.span);
  const when = evaluateCondition(context, scope, statement.when);
  const buffer = is(target, 'variable') ? target.value : target;
  if (is(buffer, 'buffer') && buffer.columns[0].shared) {
    return context.when(when, () => writeBuffer(context, scope, buffer, steps, statement));
  }
  if (is(buffer, 'array') && (steps.length > 0 || buffer === target))
    return context.when(when, () => writeArray(context, scope, buffer, steps, statement));
  if (!is(target, 'variable')) {
    const help = (typeof target === 'object' && INSTEAD[target.kind]) || 'declare it with `var`';
    fail(name.span, `\`${name.text}\` cannot be assigned`, help);
  }
  if (target.loopDepth < context.level.depth) {
    context.inOrder(name.span, 'a loop');
    fail(
      name.span,
      `\`${name.text}\` holds ${describe(target.value)}, which a loop cannot change`,
      'a loop carries numbers, and lists and records of them',
    );
  }
  const updated = context.when(when, () => {
    const part = evaluate(context, scope, statement.value);
    const whole = replacePart(context, scope, target.value, steps, part, statement.span);
    return target.type ? fitVariable(context, whole, target.type, name.text, statement.value) : whole;
  });
  const value = choose(context, when, updated, target.value, statement.span);
  if (steps.length === 0) nameValue(value, name.text);
  observe(context, name.span, value, target.type);
  rebind(context, target, value);
}

export function rebind(context: Context, variable: Variable, value: Value): void {
  if (context.rebound && !context.rebound.has(variable)) context.rebound.set(variable, variable.value);
  variable.value = value;
}

function replacePart(
  context: Context,
  scope: Scope,
  whole: Value,
  steps: readonly Step[],
  part: Value,
  span: Span,
): Value {
  if (steps.length === 0) return part;
  const [step, ...rest] = steps;
  const replace = (inner: Value): Value => replacePart(context, scope, inner, rest, part, span);
  if (step.kind === 'field') {
    if (!is(whole, 'record')) fail(step.field.span, `${describe(whole)} has no fields`);
    return record([...whole.fields, [step.field.text, replace(fieldOf(context, whole, step.field))]]);
  }
  if (!is(whole, 'list')) fail(step.index.span, `${describe(whole)} has no entries`);
  const index = asTerm(evaluate(context, scope, step.index), step.index.span);
  demand(context, index, context.guard.assumption, step.index, insideOf(whole.items.length, whole.name));
  context.session.spend(span, whole.items.length >> 4);
  const items = whole.items.map((item, position) => {
    const hit =
      typeof index === 'bigint'
        ? BigInt(Number(index) === position)
        : context.graph.binary('eq', index, BigInt(position));
    return hit === 0n ? item : choose(context, hit, replace(item), item, span);
  });
  return list(items);
}
