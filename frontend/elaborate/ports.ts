/** A kernel's ports: streams, parameters and results. */
import { exactly, hull } from '../dataflow/ranges.js';
import { fail, formatInteger } from '../diagnostics.js';
import type { Field, Param, Stream } from '../graph.js';
import { LIMITS } from '../limits.js';
import type { Block, Expression, Identifier, Parameter, Routine } from '../syntax/ast.js';
import { isName, nodesIn } from '../syntax/walk.js';
import type { Context } from './context.js';
import { evaluate, evaluateType } from './expressions.js';
import { fitLeaves } from './fit.js';
import { declareArrayPort } from './ordered/arrays.js';
import type { Scope } from './scope.js';
import { assemble } from './typed-values.js';
import { leavesOf, type Type } from './types.js';
import { asConstant, is, nameValue, type Value } from './values.js';

/** Adds a port to the kernel, and gives what its name means. */
export function declarePort(
  context: Context,
  scope: Scope,
  port: Parameter,
  { parameters: ports, body }: Routine,
): Value {
  const { role, value: fallback } = port;
  const { text: name, span } = port.name;
  const kernel = context.kernel(span, 'ports');
  context.graph.at(span);
  if (ports.find((other) => other.name.text === name) !== port) fail(span, `there is already a port named \`${name}\``);
  if (!role || role === 'const') fail(span, 'a port starts with `in`, `out`, `param`, `result` or `array`');
  if (!port.type) fail(span, 'a port needs a type', `write \`${role} ${name}: u8\`, for instance`);
  if (fallback && role !== 'param') fail(fallback.span, 'only a `param` has a default value');
  if (role === 'array') return declareArrayPort(context, scope, { ...port, type: port.type });
  const type = evaluateType(context, scope, port.type);
  const leaves = leavesOf(type, name);
  if (leaves.length === 0) fail(port.type.span, 'this type holds no integers');

  if (role === 'out')
    return { kind: 'output', name, type, index: kernel.outputs.push(layOutStream(port.name, type)) - 1 };
  if (role === 'result') return { kind: 'result', name, type, index: kernel.results.push({ name, leaves, span }) - 1 };
  if (role === 'in') return declareInput(context, port.name, type, takesFrom(name, body, scope, new Set()));
  return declareParam(
    context,
    port.name,
    type,
    fallback && evaluateFallback(context, scope, fallback, type, name, ports),
  );
}

function declareInput(context: Context, { text: name, span }: Identifier, type: Type, hasTake: boolean): Value {
  const { inputs } = context.kernel(span, 'ports');
  const stream = inputs.length;
  inputs.push({
    stream: layOutStream({ text: name, span }, type),
    span,
    hasTake,
    takes: [],
    reads: new Map(),
    around: new Set(),
  });
  const fields = leavesOf(type, name).map((leaf, field) =>
    context.graph.make({ op: 'input', stream, field }, [], hull(leaf.type.int.range, exactly(0n))),
  );
  const item = assemble(type, fields);
  nameValue(item, name);
  return { kind: 'input', name, type, index: stream, item };
}

/** Each integer of the type is a parameter of its own. */
function declareParam(
  context: Context,
  { text: name, span }: Identifier,
  type: Type,
  fallbacks?: readonly Param['fallback'][],
): Value {
  const {
    params,
    findings: { emptying },
  } = context.kernel(span, 'ports');
  const terms = leavesOf(type, name).map(({ path, type: { int } }, index) => {
    const range = emptying?.index === params.length ? emptying.range : int.range;
    const term = context.graph.at(span).make({ op: 'param', index: params.length }, [], range);
    const param = { name: path, type: int, ...(fallbacks && { fallback: fallbacks[index] }) };
    params.push({ param, term, span });
    return term;
  });
  const value = assemble(type, terms);
  nameValue(value, name);
  return value;
}

/** Whether a body, or a function that it passes the stream to, holds a `take` of it under any condition. */
function takesFrom(stream: string, body: Block, scope: Scope, visited: Set<Parameter>): boolean {
  return nodesIn(body).some((node) => {
    if (node.kind === 'take') return isName(node.target, stream);
    if (node.kind !== 'call' || !('args' in node)) return false;
    const position = node.args.findIndex(({ value }) => isName(value, stream));
    const base = node.base.kind === 'generic' ? node.base.base : node.base;
    const callee = position >= 0 && base.kind === 'name' ? scope.find(base.name, base.span) : undefined;
    if (!is(callee, 'closure')) return false;
    const { label } = node.args[position];
    const parameter = callee.declaration.parameters.find(({ name }, i) =>
      label ? name.text === label.text : i === position,
    );
    if (!parameter || visited.has(parameter)) return false;
    return takesFrom(parameter.name.text, callee.declaration.body, callee.scope, visited.add(parameter));
  });
}

function evaluateFallback(
  context: Context,
  scope: Scope,
  fallback: Expression,
  type: Type,
  name: string,
  ports: readonly Parameter[],
): Param['fallback'][] {
  const isLength = fallback.kind === 'call' && isName(fallback.base, 'len');
  const measured = isLength && fallback.args.length === 1 ? fallback.args[0].value : undefined;
  const stream = ports.find((port) => ['in', 'array'].includes(port.role!) && isName(measured, port.name.text));
  if (stream && type.kind === 'scalar') return [{ lengthOf: stream.name.text }];
  const terms = fitLeaves(context, evaluate(context, scope, fallback), type, name, fallback);
  return terms.map((term) => asConstant(term, fallback.span));
}

/** Fields lie in order from bit 0. One that would cross a byte boundary starts on the next. */
function layOutStream({ text: name, span }: Identifier, type: Type): Stream {
  let end = 0;
  const fields = leavesOf(type, '').map(({ path, type: { int } }): Field => {
    const offset = (end % 8) + int.bits > 8 ? 8 * Math.ceil(end / 8) : end;
    end = offset + int.bits;
    return { name: path || 'value', type: int, offset };
  });
  const bytes = Math.ceil(end / 8);
  if (bytes > LIMITS.itemBytes) {
    const message = `an item of \`${name}\` has ${formatInteger(bytes)} bytes; the limit is ${LIMITS.itemBytes}`;
    fail(span, message, 'stream its parts one at a time, or use an `array`');
  }
  return { name, fields, bytes };
}
