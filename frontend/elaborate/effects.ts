/** Statements that act on a kernel's ports and buffers. Their `when` is already part of the context's guard. */
import { fail } from '../diagnostics.js';
import type { Expression, StatementOf, Transfer } from '../syntax/ast.js';
import type { Step } from './bindings.js';
import type { Context } from './context.js';
import { evaluate, evaluateReference } from './expressions.js';
import { storedLeaves } from './fit.js';
import { bufferIndex } from './lists.js';
import type { Scope } from './scope.js';
import { asTerm, is, mismatch, type BufferValue, type Port } from './values.js';

const PORT_NOUNS = { input: 'an `in` port', output: 'an `out` port', result: 'a `result` port' };

function port(context: Context, scope: Scope, target: Expression, kind: Port['kind']): Port {
  const value = evaluateReference(context, scope, target);
  return is(value, kind) ? value : mismatch(target.span, PORT_NOUNS[kind], value);
}

export function emit(context: Context, scope: Scope, { target, value, span }: StatementOf<'emit'>): void {
  const { index: stream, type, name } = port(context, scope, target, 'output');
  const enable = context.enable();
  const args = storedLeaves(context, evaluate(context, scope, value), type, name, value, enable);
  context.kernel(span, '`emit`').effects.push({ op: 'emit', stream, args, enable, span });
}

export function take(context: Context, scope: Scope, { target, span }: StatementOf<'take'>): void {
  context.kernel(span, '`take`').noteTake(port(context, scope, target, 'input').index, context.enable(), span);
}

export function setResult(context: Context, scope: Scope, { target, value, span }: StatementOf<'result'>): void {
  const { index, type, name } = port(context, scope, target, 'result');
  const { results } = context.kernel(span, '`result`');
  if (results[index].terms) fail(span, `\`${name}\` is already set`);
  results[index].terms = [];
  if (context.guard.enable !== 1n) {
    fail(
      span,
      'a result is read in the last step, so it cannot have a run-time condition',
      'keep the value in a `state`',
    );
  }
  results[index].terms = storedLeaves(context, evaluate(context, scope, value), type, name, value, context.root.closes);
}

export function writeBuffer(
  context: Context,
  scope: Scope,
  target: BufferValue,
  steps: readonly Step[],
  transfer: Transfer,
): void {
  const [step] = steps;
  const { name } = target;
  const { span } = transfer.target;
  if (step?.kind !== 'index' || steps.length > 1) {
    fail(span, `\`${name}\` is written one entry at a time`, `write \`${name}[i] = …\``);
  }
  const enable = context.enable();
  const index = bufferIndex(context, target, asTerm(evaluate(context, scope, step.index), step.index.span), step.index);
  const given = evaluate(context, scope, transfer.value);
  const [value] = storedLeaves(context, given, target.element, name, transfer.value, enable);
  context.kernel(span, 'a buffer').write(target.columns[0], index, value, enable, span);
}
