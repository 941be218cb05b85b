/** Choosing among values: selection, and the entries of lists, tables and buffers. */
import { bitLength } from '../dataflow/ranges.js';
import type { Term } from '../dataflow/terms.js';
import { fail } from '../diagnostics.js';
import type { Buffer, Span } from '../graph.js';
import type { Context } from './context.js';
import { confined, demand, type Demand, type Origin } from './fit.js';
import { align } from './numbers.js';
import { indexArray } from './ordered/arrays.js';
import { assemble } from './typed-values.js';
import { leafCount } from './types.js';
import {
  asConstant,
  asTerm,
  checkLength,
  describe,
  fixed,
  is,
  isCode,
  isConstant,
  isTerm,
  list,
  mismatch,
  record,
  type BufferValue,
  type List,
  type Value,
} from './values.js';

/** The entries of a list, a constant range or a buffer. */
export function asItems(context: Context, value: Value, span: Span): readonly Value[] {
  if (is(value, 'list')) return value.items;
  if (is(value, 'buffer')) {
    return Array.from({ length: value.length }, (_, index) => readBuffer(context, value, BigInt(index), { span }));
  }
  if (is(value, 'array')) {
    if (value.shape[0] === 0)
      fail(span, `the length of \`${value.array.name}\` is not known at compile time`, 'go through it with a `loop`');
    checkLength(value.shape[0], span);
    return Array.from({ length: value.shape[0] }, (_, index) => indexArray(context, value, BigInt(index), { span }));
  }
  if (!is(value, 'interval')) mismatch(span, 'a list or a range', value);
  if (!isConstant(value)) fail(span, 'this range must be known at compile time', 'a `loop` may have run-time bounds');
  const [from, to] = [asConstant(value.from, span), asConstant(value.to, span)];
  checkLength(to - from, span);
  const items = Array.from({ length: Number(to - from) }, (_, index) => from + BigInt(index));
  context.session.spend(span, items.length);
  return items;
}

function isNumber(value: Value): boolean {
  return isTerm(value) || is(value, 'fixed') || is(value, 'real');
}

/**
 * Combines values of one shape, number by number. `combine` gets the corresponding integers with their points aligned,
 * and the path to them.
 */
export function zipNumbers(
  context: Context,
  given: readonly Value[],
  span: Span,
  combine: (terms: Term[], path: string) => Term,
  path = '',
): Value {
  const values = given.map((value) => (is(value, 'buffer') ? list(asItems(context, value, span)) : value));
  const [first] = values;
  const unlike = (other: Value): never =>
    fail(span, `a run-time choice needs values of one shape, but these are ${shapeOf(first)} and ${shapeOf(other)}`);
  context.session.spend(span, values.length);
  if (is(first, 'list')) {
    const lists = values.map((value) =>
      is(value, 'list') && value.items.length === first.items.length ? value : unlike(value),
    );
    const entriesAt = (index: number): Value[] => lists.map(({ items }) => items[index]);
    return list(first.items.map((_, i) => zipNumbers(context, entriesAt(i), span, combine, `${path}[${i}]`)));
  }
  if (is(first, 'record')) {
    const field = (value: Value, name: string): Value =>
      (is(value, 'record') && value.fields.size === first.fields.size ? value.fields.get(name) : undefined) ??
      unlike(value);
    const fieldsNamed = (name: string): Value[] => values.map((value) => field(value, name));
    const zipField = (name: string): Value => zipNumbers(context, fieldsNamed(name), span, combine, `${path}.${name}`);
    return record([...first.fields.keys()].map((name) => [name, zipField(name)]));
  }
  if (!isNumber(first)) mismatch(span, 'numbers, or lists or records of them', first);
  for (const value of values) if (!isNumber(value)) unlike(value);
  const { raws, fraction } = align(context.graph, values, span);
  return fixed(combine(raws, path), fraction);
}

function shapeOf(value: Value): string {
  return is(value, 'record') ? `{ ${[...value.fields.keys()].join(', ')} }` : describe(value);
}

/** `condition ? ifTrue : ifFalse`, for values of any shape. */
export function choose(context: Context, condition: Term, ifTrue: Value, ifFalse: Value, span: Span): Value {
  if (condition === 1n || ifTrue === ifFalse) return ifTrue;
  if (condition === 0n) return ifFalse;
  if (isCode(ifTrue) && isCode(ifFalse)) return { kind: 'choice', condition, ifTrue, ifFalse };
  return zipNumbers(context, [ifTrue, ifFalse], span, ([a, b]) => context.graph.at(span).select(condition, a, b));
}

export function insideOf(length: number, name: string | undefined): Demand {
  return {
    allowed: { lo: 0n, hi: BigInt(length - 1) },
    because: `${name ? `\`${name}\`` : 'the list'} has ${length === 0 ? 'no entries' : `entries 0 to ${length - 1}`}`,
    help: 'narrow the index with wrap, sat or a mask, or guard it with a comparison',
    noun: 'index',
    isCheckable: true,
  };
}

export interface Subscript {
  readonly value: Value;
  readonly origin: Origin;
}

/** `base[i][j]…` Two run-time indices make one lookup in a constant grid, or one read of each buffer in a list. */
export function subscript(context: Context, base: Value, subscripts: readonly Subscript[]): Value {
  if (subscripts.length === 0) return base;
  const [{ value: index, origin }, second, ...others] = subscripts;
  if (is(base, 'list') && is(index, 'signal') && is(second?.value, 'signal') && isConstantGrid(base)) {
    const flat = flattenGrid(context, base, subscripts[0], second);
    return subscript(context, flat.table, [{ value: flat.index, origin }, ...others]);
  }
  if (is(base, 'list') && is(index, 'signal') && second && is(base.items[0], 'buffer')) {
    const entries = base.items.map((buffer) => subscript(context, buffer, subscripts.slice(1)));
    return entry(context, { ...base, items: entries }, index, origin);
  }
  return subscript(context, entry(context, base, index, origin), subscripts.slice(1));
}

function entry(context: Context, base: Value, index: Value, origin: Origin): Value {
  if (is(index, 'interval') || is(index, 'list')) {
    return list(asItems(context, index, origin.span).map((each) => entry(context, base, each, origin)));
  }
  const term = asTerm(index, origin.span);
  if (is(base, 'buffer')) return readBuffer(context, base, term, origin);
  if (is(base, 'array')) return indexArray(context, base, term, origin);
  if (!is(base, 'list')) {
    fail(origin.span, `${describe(base)} has no entries`, isTerm(base) ? 'read a bit with bit(x, n)' : undefined);
  }
  const { items, name } = base;
  if (typeof term === 'bigint' && items[Number(term)] !== undefined) return items[Number(term)];
  if (items.length === 0) fail(origin.span, 'this list has no entries');
  demand(context, term, context.guard.assumption, origin, insideOf(items.length, name));
  if (typeof term === 'bigint') return items[0];
  const graph = context.graph.at(origin.span);
  if (items.every(isCode)) {
    return selectByBits(context, items, term, (bit, one, zero) => choose(context, bit, one, zero, origin.span));
  }
  return zipNumbers(context, items, origin.span, (terms, path) =>
    terms.every((each) => typeof each === 'bigint')
      ? graph.lookup(terms, term, (name ?? 'table') + path)
      : selectByBits(context, terms, term, (bit, one, zero) => graph.select(bit, one, zero)),
  );
}

/** A tree of selections, steered by the bits of the index. */
function selectByBits<Item>(
  { graph }: Context,
  items: readonly Item[],
  index: Term,
  select: (bit: Term, one: Item, zero: Item) => Item,
): Item {
  let layer = items;
  for (let shift = 0n; layer.length > 1; shift++) {
    const bit = graph.and(graph.binary('shr', index, shift), 1n);
    const pairs = layer;
    layer = pairs.filter((_, i) => i % 2 === 0).map((zero, i) => select(bit, pairs[2 * i + 1] ?? zero, zero));
  }
  return layer[0];
}

function isConstantGrid(base: List): boolean {
  const width = is(base.items[0], 'list') ? base.items[0].items.length : 0;
  return width > 0 && base.items.every((row) => is(row, 'list') && row.items.length === width) && isConstant(base);
}

/** Rows are padded to a power of two, so that the index needs no multiplier. */
function flattenGrid(context: Context, grid: List, row: Subscript, column: Subscript): { table: List; index: Term } {
  const rows = grid.items as readonly List[];
  const width = rows[0].items.length;
  const shift = bitLength(BigInt(width - 1));
  const padded = rows.flatMap(({ items }) =>
    Array.from({ length: 2 ** shift }, (_, i) => items[Math.min(i, width - 1)]),
  );
  const inside = ({ value, origin }: Subscript, length: number, name?: string): Term =>
    confined(context, asTerm(value, origin.span), origin, insideOf(length, name));
  const start = context.graph.binary('shl', inside(row, rows.length, grid.name), BigInt(shift));
  return { table: { ...grid, items: padded }, index: context.graph.binary('add', start, inside(column, width)) };
}

/**
 * Where an entry or a row starts. That is inside the buffer in every step or, in a kernel that runs in order, wherever
 * it is used.
 */
export function bufferIndex(context: Context, buffer: BufferValue, index: Term, origin: Origin): Term {
  const { graph, recorder } = context;
  const { length, name, element, start } = buffer;
  const inside = insideOf(length, name);
  if (recorder) demand(context, index, context.enable(), origin, inside);
  const place = recorder ? recorder.assume(index, inside.allowed) : confined(context, index, origin, inside);
  return start === undefined
    ? place
    : graph.binary('add', start, graph.binary('mul', place, BigInt(leafCount(element))));
}

/** The row that starts at `start`, if the entries of a shared buffer are rows. */
export function rowOf(buffer: BufferValue, start: Term): BufferValue | undefined {
  const { element: row } = buffer;
  if (buffer.start === undefined || row.kind !== 'list') return undefined;
  return { ...buffer, element: row.element, length: row.length, start };
}

function readBuffer(context: Context, source: BufferValue, position: Term, origin: Origin): Value {
  const kernel = context.kernel(origin.span, 'a buffer');
  const index = bufferIndex(context, source, position, origin);
  const row = rowOf(source, index);
  if (row) return row;
  const access = { kind: 'buffer', name: source.name, isChange: false, index, span: origin.span } as const;
  for (const target of source.columns) context.noteAccess({ ...access, target });
  const read = (column: Buffer): Term =>
    context.recorder?.read(column, index, context.enable(), column.type.range) ??
    context.graph.make({ op: 'read', buffer: kernel.bufferNumber(column) }, [index], column.type.range);
  return assemble(source.element, source.columns.map(read));
}
