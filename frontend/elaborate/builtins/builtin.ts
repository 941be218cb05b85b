import type { Term } from '../../dataflow/terms.js';
import { fail } from '../../diagnostics.js';
import type { Span } from '../../graph.js';
import { matchArguments } from '../calls.js';
import type { Context } from '../context.js';
import { dereference } from '../expressions.js';
import { asCondition } from '../fit.js';
import { is, type ArgumentValue, type BuiltinSignature, type BuiltinValue, type Value } from '../values.js';

export interface Call {
  readonly context: Context;
  readonly span: Span;
  /** In the order of the built-in's lists. One that was left out is undefined. */
  readonly generics: readonly ArgumentValue[];
  readonly args: readonly ArgumentValue[];
}

export interface Builtin extends BuiltinSignature {
  apply(call: Call): Value;
}

export type Builtins = Readonly<Record<string, Builtin>>;

export function callBuiltin(
  context: Context,
  callee: BuiltinValue,
  written: readonly ArgumentValue[],
  span: Span,
): Value {
  const { name, builtin } = callee;
  const { parameters = [] } = builtin;
  if (name === 'len' && is(written[0]?.value, 'input') && !is(written[0].value.item, 'list')) {
    fail(
      span,
      'only the host knows the length of a stream',
      `add a port \`param count: u24 = len(${written[0].value.name})\``,
    );
  }
  const given = written.map((argument) => ({
    ...argument,
    value: dereference(context, argument.value, argument.span),
  }));
  const generics = match(name, builtin.generics ?? [], callee.generics ?? [], span, (missing) => `<${missing}>`);
  const args = parameters === 'any' ? given : match(name, parameters, given, span, (missing) => missing);
  context.graph.at(span);
  return (builtin as Builtin).apply({ context, span, generics, args });
}

function match(
  name: string,
  declared: readonly string[],
  given: readonly ArgumentValue[],
  span: Span,
  show: (name: string) => string,
): ArgumentValue[] {
  const matched = matchArguments(
    name,
    declared.map((each) => each.replace('?', '')),
    given,
    span,
  );
  const missing = declared.find((each, index) => !matched[index] && !each.endsWith('?'));
  if (missing) fail(span, `\`${name}\` needs a value for \`${show(missing)}\``);
  return matched as ArgumentValue[];
}

/** An optional `when:` argument. */
export function whenOf(context: Context, argument: ArgumentValue | undefined): Term {
  return argument ? asCondition(context, argument.value, argument) : 1n;
}
