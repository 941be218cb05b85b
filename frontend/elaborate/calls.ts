/** Calls of functions, codes and built-ins, and the binding of their arguments. */
import { fail, formatCount, suggest } from '../diagnostics.js';
import type { Span } from '../graph.js';
import type { Argument, ExpressionOf, Parameter, Signature } from '../syntax/ast.js';
import { callBuiltin } from './builtins/builtin.js';
import type { Context } from './context.js';
import { dereference, evaluate, evaluatePreferring, evaluateReference, evaluateType } from './expressions.js';
import { fit } from './fit.js';
import { callMacrocell } from './macrocells.js';
import { observe } from './observe.js';
import { Scope } from './scope.js';
import { executeBody } from './statements.js';
import { describe, is, isConstant, nameValue } from './values.js';
import type { ArgumentValue, BuiltinValue, Closure, MacrocellValue, Value } from './values.js';

function isCallable(value: Value): value is Closure | BuiltinValue | MacrocellValue {
  return is(value, 'closure') || is(value, 'builtin') || is(value, 'macrocell');
}

/** Streams and states are passed as themselves, so that a function can `take`, `emit` or `next` them. */
function evaluateArguments(context: Context, scope: Scope, args: readonly Argument[]): ArgumentValue[] {
  return args.map(({ label, value: expression }) => {
    const value = evaluateReference(context, scope, expression);
    return { label: label?.text, value: is(value, 'variable') ? value.value : value, span: expression.span };
  });
}

/** `base<args>` */
export function applyGenerics(context: Context, scope: Scope, { base, args, span }: ExpressionOf<'generic'>): Value {
  const callee = evaluatePreferring(context, scope, base, isCallable);
  if (!isCallable(callee) || callee.generics) fail(span, `${describe(callee)} takes no compile-time arguments`);
  const generics = evaluateArguments(context, scope, args);
  for (const { value, span } of generics) if (!isConstant(value)) fail(span, 'this must be known at compile time');
  const applied = { ...callee, generics };
  return is(applied, 'builtin') && !applied.builtin.parameters ? callBuiltin(context, applied, [], span) : applied;
}

/** `base(args)` */
export function call(context: Context, scope: Scope, { base, args: written, span }: ExpressionOf<'call'>): Value {
  const callee = evaluatePreferring(context, scope, base, isCallable);
  if (!isCallable(callee)) fail(base.span, `${describe(callee)} cannot be called`);
  const args = evaluateArguments(context, scope, written);
  if (callee.kind === 'builtin') return callBuiltin(context, callee, args, span);
  if (callee.kind === 'macrocell') return callMacrocell(context, callee, args, span);
  const { kind, name } = callee.declaration;
  if (kind === 'kernel') fail(span, 'a kernel cannot be called', 'move the shared part into a `fn`');
  if (kind === 'fn') return callFunction(context, callee, args, span);
  for (const { value, span } of args) {
    if (!isConstant(value)) fail(span, `the arguments of code \`${name.text}\` must be known at compile time`);
  }
  return { ...callee, args };
}

function callFunction(context: Context, callee: Closure, args: readonly ArgumentValue[], span: Span): Value {
  const { name, body, returns } = callee.declaration;
  const scope = enter(context, { ...callee, args }, span);
  return context.session.call(name.text, span, () => {
    const { value, origin } = executeBody(context, scope, body, name);
    return returns ? fit(context, value, evaluateType(context, scope, returns), `${name.text}(…)`, origin) : value;
  });
}

/** The scope of a function's or code's body, with its arguments bound. */
export function enter(
  context: Context,
  { declaration, scope: outer, generics = [], args = [] }: Closure,
  span: Span,
): Scope {
  const scope = bindGenerics(context, declaration, outer, generics, span);
  bind(context, scope, declaration.name.text, declaration.parameters, args, span);
  return scope;
}

export function bindGenerics(
  context: Context,
  { name, generics }: Signature,
  outer: Scope,
  args: readonly ArgumentValue[],
  span: Span,
): Scope {
  const scope = new Scope(outer);
  bind(context, scope, name.text, generics, args, span);
  return scope;
}

function bind(
  context: Context,
  scope: Scope,
  callee: string,
  parameters: readonly Parameter[],
  args: readonly ArgumentValue[],
  span: Span,
): void {
  const names = parameters.map(({ name }) => name.text);
  const matched = matchArguments(callee, names, args, span);
  parameters.forEach(({ name: { text: name, span: declared }, type, value: fallback }, index) => {
    const argument = matched[index] ?? (fallback && { value: evaluate(context, scope, fallback), span: fallback.span });
    if (!argument) fail(span, `\`${callee}\` needs a value for \`${name}\``);
    const keepsIdentity =
      !type || is(argument.value, 'buffer') || is(argument.value, 'array') || is(argument.value, 'output');
    const value = keepsIdentity
      ? argument.value
      : fit(
          context,
          dereference(context, argument.value, argument.span),
          evaluateType(context, scope, type),
          name,
          argument,
        );
    if (is(value, 'signal')) nameValue(value, name);
    scope.define(name, value);
    observe(context, declared, value);
  });
}

/** The argument for each of `names`, by position or by label. */
export function matchArguments(
  callee: string,
  names: readonly string[],
  args: readonly ArgumentValue[],
  span: Span,
): (ArgumentValue | undefined)[] {
  const matched: (ArgumentValue | undefined)[] = names.map(() => undefined);
  args.forEach((argument, position) => {
    const { label } = argument;
    const index = label === undefined ? position : names.indexOf(label);
    if (index < 0) fail(argument.span, `\`${callee}\` has no argument \`${label}\``, suggest(label!, names));
    if (index >= names.length) {
      fail(span, `\`${callee}\` takes ${formatCount(names.length, 'argument')}, but this gives ${args.length}`);
    }
    if (matched[index]) fail(argument.span, `\`${names[index]}\` is given twice`);
    matched[index] = argument;
  });
  return matched;
}
