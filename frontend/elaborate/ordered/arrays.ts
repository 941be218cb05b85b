/** Arrays: lists of numbers in memory, read and written in program order. Their indices are checked at run time. */
import { quotient } from '../../dataflow/division.js';
import { exactly, hull, rangeOfBits } from '../../dataflow/ranges.js';
import { reachable } from '../../dataflow/settle.js';
import { isPure } from '../../dataflow/operations.js';
import type { Term } from '../../dataflow/terms.js';
import { fail, formatInteger } from '../../diagnostics.js';
import { longest } from '../../flow/operations.js';
import type { Span } from '../../graph.js';
import type { Binding, Expression, StatementOf, Transfer } from '../../syntax/ast.js';
import type { Step } from '../bindings.js';
import type { Context } from '../context.js';
import { evaluate, evaluateType } from '../expressions.js';
import { demand, fitLeaves, fitting, flatten, type Origin } from '../fit.js';
import { asItems, insideOf } from '../lists.js';
import type { Scope } from '../scope.js';
import { typeName, type ScalarType, type Type } from '../types.js';
import { asConstant, asTerm, fixed, is, type ArrayValue, type Value } from '../values.js';
import type { ArrayDraft } from './sequence.js';

interface Shape {
  readonly element: ScalarType;
  /** Outermost first, with 0 for a length that the source leaves open. */
  readonly shape: readonly number[];
}

/** `T[8][]` or `T[8][4]`. An array may have more entries than a list, so its outermost length is read apart. */
function evaluateShape(context: Context, scope: Scope, written: Expression): Shape {
  const isOpen = written.kind === 'open';
  const isSized = written.kind === 'index';
  let element: Type = evaluateType(context, scope, isOpen || isSized ? written.base : written);
  const shape = isSized
    ? [Number(asConstant(evaluate(context, scope, written.index), written.index.span))]
    : isOpen
      ? [0]
      : [];
  for (; element.kind === 'list'; element = element.element) shape.push(element.length);
  if (element.kind !== 'scalar' || shape.length === 0 || shape.slice(Number(isOpen)).some((length) => length < 1)) {
    fail(written.span, 'an array is a list of numbers or of such lists, such as `s16[64]`, `u8[]` or `u8[8][8]`');
  }
  const most = longest({ type: element.int });
  if (entriesOf(shape) > most)
    fail(written.span, `external memory holds only ${formatInteger(most)} entries of ${typeName(element)}`);
  return { element, shape };
}

function entriesOf(shape: readonly number[]): number {
  return shape.reduce((count, length) => count * length, 1);
}

function addArray(
  context: Context,
  { name }: Binding,
  { element, shape }: Shape,
  parts: Pick<ArrayDraft, 'scope' | 'address' | 'initial'>,
): ArrayValue {
  const array = { name: name.text, type: element.int, shape, span: name.span, ...parts };
  context.inOrder(name.span, 'an array').arrays.push(array);
  return { kind: 'array', array, element, shape, offset: 0n };
}

/** The port `array a: T[]`, which the host fills and reads. */
export function declareArrayPort(context: Context, scope: Scope, port: Binding & { type: Expression }): Value {
  context.inOrder(port.name.span, 'an array');
  return addArray(context, port, evaluateShape(context, scope, port.type), { scope: 'host' });
}

/** The statement `array a: T[N] = initial`, or `array a: T[N] at address`. */
export function declareArray(context: Context, scope: Scope, statement: StatementOf<'array'>): void {
  context.inOrder(statement.name.span, 'an array');
  const layout = evaluateShape(context, scope, statement.type);
  const { name, address } = statement;
  scope.define(
    name.text,
    address ? placedArray(context, scope, statement, layout, address) : localArray(context, scope, statement, layout),
  );
}

function placedArray(
  context: Context,
  scope: Scope,
  statement: StatementOf<'array'>,
  layout: Shape,
  written: Expression,
): Value {
  if (statement.value) fail(statement.value.span, 'an array at an address holds what memory holds');
  const address = asTerm(evaluate(context, scope, written), written.span);
  if (!reachable([address]).every(({ operation }) => isPure(operation) || operation.op === 'param')) {
    fail(written.span, 'the address of an array may depend only on parameters', 'put the rest into its index');
  }
  return addArray(context, statement, layout, { scope: 'placed', address });
}

/** Inside a loop it is filled again in each iteration, and so with one value. */
function localArray(context: Context, scope: Scope, statement: StatementOf<'array'>, layout: Shape): Value {
  const { name, type, value: written } = statement;
  if (layout.shape[0] === 0)
    fail(type.span, 'this array needs a length', 'or give it an address with `at`, or make it a port');
  const given = written ? evaluate(context, scope, written) : 0n;
  const origin = written ?? name;
  const integer = (item: Value): Term => fitLeaves(context, item, layout.element, name.text, origin)[0];
  const entries = (value: Value, [length, ...inner]: readonly number[]): bigint[] => {
    if (length === undefined) return [asConstant(integer(value), origin.span)];
    const items = asItems(context, value, origin.span);
    if (items.length !== length)
      fail(origin.span, `this list has ${items.length} entries, but \`${name.text}\` needs ${length}`);
    return items.flatMap((item) => entries(item, inner));
  };
  const isOnce = context.level.depth === 0;
  if (is(given, 'list') || is(given, 'interval')) {
    if (!isOnce) fail(origin.span, 'an array inside a loop starts with one number in every entry');
    return addArray(context, statement, layout, { scope: 'local', initial: entries(given, layout.shape) });
  }
  const fill = integer(given);
  if (isOnce && typeof fill === 'bigint') {
    const initial = fill === 0n ? [] : Array<bigint>(entriesOf(layout.shape)).fill(fill);
    return addArray(context, statement, layout, { scope: 'local', initial });
  }
  const value = addArray(context, statement, layout, { scope: 'local' });
  context.recorder!.act({ op: 'fill', target: value.array, args: [fill], enable: context.enable(), span: name.span });
  return value;
}

/** `len(a)` */
export function lengthOfArray(context: Context, { array, shape }: ArrayValue, span: Span): Term {
  if (shape[0] > 0) return BigInt(shape[0]);
  if (array.scope !== 'host') fail(span, `\`${array.name}\` has no length`, 'give its type one, or use a parameter');
  const graph = context.inOrder(span, 'an array');
  const term = graph.at(span).leaf({ lo: 0n, hi: BigInt(longest(array)) });
  graph.block.push({ kind: 'length', term, array });
  return quotient(graph, term, BigInt(entriesOf(shape.slice(1))));
}

/** The part at an index. The procedure itself checks the entry that a flat index reaches. */
function narrowed(context: Context, base: ArrayValue, index: Term, origin: Origin): ArrayValue {
  const { graph } = context;
  const [length, ...shape] = base.shape;
  const needsCheck = length > 0 && (typeof index === 'bigint' || base.array.shape.length > 1);
  if (needsCheck) demand(context, index, context.enable(), origin, insideOf(length, base.array.name));
  const skipped = graph.at(origin.span).binary('mul', index, BigInt(entriesOf(shape)));
  return { ...base, shape, offset: graph.binary('add', base.offset, skipped) };
}

/** `a[i]`: an entry, or a row of an array of several dimensions. */
export function indexArray(context: Context, base: ArrayValue, index: Term, origin: Origin): Value {
  const part = narrowed(context, base, index, origin);
  if (part.shape.length > 0) return part;
  const { array, element, offset } = part;
  const { bits, signed, range } = array.type;
  const held = array.scope === 'local' ? hull(range, exactly(0n)) : rangeOfBits(bits, signed);
  return fixed(context.inOrder(origin.span, 'an array').read(array, offset, context.enable(), held), element.fraction);
}

/** `a[i] = value`. A row takes a list. */
export function writeArray(
  context: Context,
  scope: Scope,
  base: ArrayValue,
  steps: readonly Step[],
  { target, value: origin }: Transfer,
): void {
  const part = steps.reduce((outer, step) => {
    if (step.kind !== 'index' || outer.shape.length === 0)
      fail(step.span, `an entry of \`${base.array.name}\` is a number`);
    return narrowed(context, outer, asTerm(evaluate(context, scope, step.index), step.index.span), step.index);
  }, base);
  const { array, element, shape, offset } = part;
  if (shape[0] === 0)
    fail(target.span, `\`${array.name}\` is written one entry at a time`, `write \`${array.name}[i] = …\``);
  const type = shape.reduceRight<Type>((inner, length) => ({ kind: 'list', element: inner, length }), element);
  const graph = context.inOrder(target.span, 'an array');
  const enable = context.enable();
  flatten(context, evaluate(context, scope, origin), type, array.name, origin.span).forEach((value, at) => {
    demand(context, value, enable, origin, fitting({ path: array.name, type: element }));
    const index = graph.at(target.span).binary('add', offset, BigInt(at));
    graph.act({ op: 'write', target: array, args: [index, value], enable, span: target.span });
  });
}
