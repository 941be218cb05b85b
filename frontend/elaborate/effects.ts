/** Statements that act on a kernel's ports and buffers. Their `when` is already part of the context's guard. */
import { fail } from '../diagnostics.js';
import type { Term } from '../dataflow/terms.js';
import type { Operation, Span } from '../graph.js';
import type { Expression, StatementOf, Transfer } from '../syntax/ast.js';
import type { Step } from './bindings.js';
import type { Context } from './context.js';
import { evaluate, evaluateReference } from './expressions.js';
import { storedLeaves } from './fit.js';
import { bufferIndex, rowOf } from './lists.js';
import type { Scope } from './scope.js';
import { asTerm, is, mapTerms, mismatch, nameValue, type BufferValue, type Port, type Value } from './values.js';

const PORT_NOUNS = { input: 'an `in` port', output: 'an `out` port', result: 'a `result` port' };

function port(context: Context, scope: Scope, target: Expression, kind: Port['kind']): Port {
  const value = evaluateReference(context, scope, target);
  return is(value, kind) ? value : mismatch(target.span, PORT_NOUNS[kind], value);
}

export function readInput(context: Context, { index, name, item }: Port & { kind: 'input' }, span: Span): Value {
  if (typeof context.purpose === 'string') return item;
  context.purpose.noteRead(index, context.level, context.guard.reading);
  context.noteAccess({ kind: 'stream', target: context.purpose.inputs[index].stream, name, isChange: false, span });
  const { recorder } = context;
  const again = (field: Term): Term =>
    typeof field === 'bigint'
      ? field
      : recorder!.make({ ...(field.operation as Operation), site: undefined }, [], field.range);
  if (!recorder) return item;
  const shown = mapTerms(item, again);
  nameValue(shown, name);
  return shown;
}

export function emit(context: Context, scope: Scope, { target, value, span }: StatementOf<'emit'>): void {
  const { index: stream, type, name } = port(context, scope, target, 'output');
  const enable = context.enable();
  const args = storedLeaves(context, evaluate(context, scope, value), type, name, value, enable);
  context.noteEffect(span);
  context.kernel(span, '`emit`').addEffect({ op: 'emit', stream, args, enable, span });
}

export function take(context: Context, scope: Scope, { target, span }: StatementOf<'take'>): void {
  const kernel = context.kernel(span, '`take`');
  const { index, name } = port(context, scope, target, 'input');
  context.noteEffect(span);
  kernel.noteTake(index, context.enable(), span);
  context.noteAccess({ kind: 'stream', target: kernel.inputs[index].stream, name, isChange: true, span });
}

export function setResult(context: Context, scope: Scope, { target, value, span }: StatementOf<'result'>): void {
  const { index, type, name } = port(context, scope, target, 'result');
  const { results } = context.kernel(span, '`result`');
  const isPlain = !results[index].terms && context.guard.enable === 1n;
  results[index].terms = [];
  if (context.recorder || !isPlain) {
    const [recorder, enable] = [context.inOrder(span, '`result`'), context.enable()];
    const args = storedLeaves(context, evaluate(context, scope, value), type, name, value, enable);
    return recorder.act({ op: 'result', result: index, args, enable, span });
  }
  const given = context.lastStepOnly(() => evaluate(context, scope, value));
  results[index].terms = storedLeaves(context, given, type, name, value, context.root.closes);
}

export function writeBuffer(
  context: Context,
  scope: Scope,
  target: BufferValue,
  steps: readonly Step[],
  transfer: Transfer,
): void {
  const [step, ...inner] = steps;
  const { name } = target;
  const { span } = transfer.target;
  const refuse = (): never => fail(span, `\`${name}\` is written one entry at a time`, `write \`${name}[i] = …\``);
  if (step?.kind !== 'index') return refuse();
  const enable = context.enable();
  const index = bufferIndex(context, target, asTerm(evaluate(context, scope, step.index), step.index.span), step.index);
  const row = rowOf(target, index);
  if (row) return writeBuffer(context, scope, row, inner, transfer);
  if (inner.length > 0) refuse();
  const given = evaluateWritten(context, scope, transfer.value, target.columns);
  const [value] = storedLeaves(context, given, target.element, name, transfer.value, enable);
  context.noteAccess({ kind: 'buffer', target: target.columns[0], name, isChange: true, index, span });
  context.noteEffect(span);
  context.kernel(span, 'a buffer').write(target.columns[0], index, value, enable, span);
}

/** The value that a statement writes to `buffers`. */
export function evaluateWritten(context: Context, scope: Scope, value: Expression, buffers: readonly object[]): Value {
  const accesses = context.history?.accesses ?? [];
  const first = accesses.length;
  const written = evaluate(context, scope, value);
  for (const access of accesses.slice(first)) access.feedsWrite ||= buffers.includes(access.target);
  return written;
}
