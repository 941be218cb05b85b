/** What an expression can stand for. Only integers (terms) reach the graph; the rest exists at compile time. */
import { nameTerm, type Term } from '../dataflow/terms.js';
import { fail } from '../diagnostics.js';
import type { Buffer, Macrocell, Span } from '../graph.js';
import { LimitError, LIMITS } from '../limits.js';
import type { Routine } from '../syntax/ast.js';
import type { Names } from './names.js';
import type { ArrayDraft } from './ordered/sequence.js';
import type { ScalarType, Type } from './types.js';

/** `raw / 2^fraction` */
export interface Fixed {
  readonly kind: 'fixed';
  readonly raw: Term;
  readonly fraction: number;
}

export interface List {
  readonly kind: 'list';
  readonly items: readonly Value[];
  /** The name of the table or constant that holds it. */
  readonly name?: string;
}

export interface RecordValue {
  readonly kind: 'record';
  readonly fields: ReadonlyMap<string, Value>;
}

/** `from..to`, without `to`. */
export interface Interval {
  readonly kind: 'interval';
  readonly from: Term;
  readonly to: Term;
}

export interface ArgumentValue {
  readonly label?: string;
  readonly value: Value;
  readonly span: Span;
}

/** A function, kernel or code, with the arguments that it has been given so far. */
export interface Closure {
  readonly kind: 'closure';
  readonly declaration: Routine;
  readonly scope: Names<Value>;
  readonly generics?: readonly ArgumentValue[];
  /** Only a code keeps its arguments. */
  readonly args?: readonly ArgumentValue[];
}

/** What a built-in takes. A name in a list that ends in `?` is optional. */
export interface BuiltinSignature {
  readonly generics?: readonly string[];
  /** With `any`, the arguments come as they were written. With none, it is a type and needs no call. */
  readonly parameters?: readonly string[] | 'any';
}

export interface BuiltinValue {
  readonly kind: 'builtin';
  readonly name: string;
  readonly builtin: BuiltinSignature;
  readonly generics?: readonly ArgumentValue[];
}

export interface MacrocellValue {
  readonly kind: 'macrocell';
  readonly macrocell: Macrocell;
  readonly generics?: readonly ArgumentValue[];
}

/** One of two codes, chosen at run time. */
export interface Choice {
  readonly kind: 'choice';
  readonly condition: Term;
  readonly ifTrue: Value;
  readonly ifFalse: Value;
}

/** A shared buffer, or a list of a state that lives in register cells. */
export interface BufferValue {
  readonly kind: 'buffer';
  readonly name: string;
  readonly element: Type;
  readonly length: number;
  /** One for each integer of an entry. A shared buffer has just one. */
  readonly columns: readonly Buffer[];
  /** Only of a shared buffer, whose rows lie one after another: where this part of it starts. */
  readonly start?: Term;
}

/** An array, or the part of one that some indices have picked. */
export interface ArrayValue {
  readonly kind: 'array';
  readonly array: ArrayDraft;
  readonly element: ScalarType;
  /** The dimensions that are left, outermost first. */
  readonly shape: readonly number[];
  /** The index of its first entry in the whole. */
  readonly offset: Term;
}

/** A stream or result of the kernel. An input's `item` is what reading it gives. */
export type Port = { readonly name: string; readonly type: Type; readonly index: number } & (
  { readonly kind: 'input'; readonly item: Value } | { readonly kind: 'output' | 'result' }
);

/** A state's name. `index` is its place in the context's list. */
export interface StateValue {
  readonly kind: 'state';
  readonly index: number;
  readonly current: Value;
}

/** A `var`. */
export interface Variable {
  readonly kind: 'variable';
  readonly type?: Type;
  readonly span: Span;
  /** The number of loops around its declaration, or around the innermost loop that carries it. */
  loopDepth: number;
  /** Identifies the side of a run-time `if` that declares it. */
  readonly branch?: object;
  value: Value;
}

export type Value =
  | Term
  | Fixed
  | { readonly kind: 'real'; readonly value: number }
  | { readonly kind: 'string'; readonly value: string }
  | List
  | RecordValue
  | Interval
  | { readonly kind: 'type'; readonly type: Type }
  | Closure
  | BuiltinValue
  | MacrocellValue
  | Choice
  | BufferValue
  | ArrayValue
  | Port
  | StateValue
  | Variable
  | { readonly kind: 'nothing' };

type Kind = Exclude<Value, bigint>['kind'];

export const NOTHING: Value = { kind: 'nothing' };

export function is<K extends Kind>(
  value: Value | undefined,
  kind: K,
): value is Exclude<Value, bigint> & { readonly kind: K } {
  return typeof value === 'object' && value.kind === kind;
}

export function isCell(value: Value): boolean {
  return is(value, 'signal') && value.operation.op === 'cell';
}

export function isTerm(value: Value): value is Term {
  return typeof value === 'bigint' || (value.kind === 'signal' && !isCell(value));
}

export function isCode(value: Value): boolean {
  return is(value, 'choice') || (is(value, 'closure') && value.declaration.kind === 'code');
}

export function list(items: readonly Value[]): List {
  return { kind: 'list', items };
}

export function record(fields: Iterable<readonly [string, Value]>): RecordValue {
  return { kind: 'record', fields: new Map(fields) };
}

export function fixed(raw: Term, fraction: number): Value {
  return fraction === 0 ? raw : { kind: 'fixed', raw, fraction };
}

const NOUNS: Partial<Record<Kind, string>> = {
  fixed: 'a fixed-point number',
  real: 'a real number',
  interval: 'a range',
  array: 'an array',
  builtin: 'a built-in function',
  choice: 'a run-time choice between codes',
  input: 'an input stream',
  output: 'an output stream',
  nothing: 'a call that returns nothing',
};

/** A noun for messages. */
export function describe(value: Value): string {
  if (typeof value === 'bigint') return 'an integer';
  if (value.kind === 'signal') return isCell(value) ? 'a cell' : 'a run-time integer';
  if (value.kind === 'list') return `a list of ${value.items.length}`;
  if (value.kind === 'closure') return value.declaration.kind === 'fn' ? 'a function' : `a ${value.declaration.kind}`;
  return NOUNS[value.kind] ?? `a ${value.kind}`;
}

export function mismatch(span: Span, expected: string, value: Value, help?: string): never {
  fail(span, `expected ${expected}, but this is ${describe(value)}`, help);
}

export function asTerm(value: Value, span: Span): Term {
  if (isTerm(value)) return value;
  const isFraction = is(value, 'real') || is(value, 'fixed');
  mismatch(span, 'an integer', value, isFraction ? 'use round(…), floor(…) or ceil(…)' : undefined);
}

export function asConstant(value: Value, span: Span): bigint {
  const term = asTerm(value, span);
  return typeof term === 'bigint' ? term : fail(span, 'this must be known at compile time');
}

/** A constant from `lo` to `hi`. `what` names it in the message. */
export function asCount(value: Value, span: Span, what: string, lo: number, hi: number): number {
  const count = asConstant(value, span);
  if (count < lo || count > hi) fail(span, `${what} must be from ${lo} to ${hi}, but this is ${count}`);
  return Number(count);
}

export function checkLength(length: bigint | number, span: Span): void {
  if (length > LIMITS.length) throw new LimitError(span, 'this has too many entries', LIMITS.length);
}

interface Measure {
  /** The number of values at the leaves. */
  readonly size: number;
  readonly depth: number;
  readonly constant: boolean;
}

const measures = new WeakMap<List | RecordValue, Measure>();

/** Remembered, as lists may hold one list many times over. */
function measure(value: List | RecordValue): Measure {
  if (!measures.has(value)) {
    const parts = value.kind === 'list' ? value.items : [...value.fields.values()];
    const nested = parts.filter((part) => is(part, 'list') || is(part, 'record')).map(measure);
    measures.set(value, {
      size: nested.reduce((total, { size }) => total + Math.max(0, size - 1), parts.length),
      depth: 1 + nested.reduce((deepest, { depth }) => Math.max(deepest, depth), 0),
      constant: parts.every(isConstant),
    });
  }
  return measures.get(value)!;
}

/** The list or record, unless it is too large or too deep. */
export function checkSize(value: List | RecordValue, span: Span): Value {
  const { size, depth } = measure(value);
  if (depth > LIMITS.nesting) throw new LimitError(span, 'this is nested too deeply', LIMITS.nesting);
  checkLength(size, span);
  return value;
}

export function isConstant(value: Value): boolean {
  if (typeof value === 'bigint') return true;
  if (value.kind === 'list' || value.kind === 'record') return measure(value).constant;
  if (value.kind === 'fixed') return isConstant(value.raw);
  if (value.kind === 'interval') return isConstant(value.from) && isConstant(value.to);
  return !['signal', 'choice', 'input', 'state', 'array'].includes(value.kind);
}

/** The integers that make up a number, list, record or range. */
export function termsOf(value: Value): Term[] {
  if (isTerm(value)) return [value];
  if (is(value, 'fixed')) return [value.raw];
  if (is(value, 'interval')) return [value.from, value.to];
  if (is(value, 'record')) return [...value.fields.values()].flatMap(termsOf);
  return is(value, 'list') && !isConstant(value) ? value.items.flatMap(termsOf) : [];
}

/** A value of the same shape, with each of its integers replaced. */
export function mapTerms(value: Value, replace: (term: Term) => Term): Value {
  if (isTerm(value)) return replace(value);
  if (is(value, 'fixed')) return { ...value, raw: replace(value.raw) };
  if (is(value, 'interval')) return { ...value, from: replace(value.from), to: replace(value.to) };
  if (is(value, 'buffer') && value.start) return { ...value, start: replace(value.start) };
  if (is(value, 'array')) return { ...value, offset: replace(value.offset) };
  if (is(value, 'record')) return record([...value.fields].map(([name, field]) => [name, mapTerms(field, replace)]));
  return is(value, 'list') ? { ...value, items: value.items.map((item) => mapTerms(item, replace)) } : value;
}

/** Passes a source name down to the signals of a value. */
export function nameValue(value: Value, name: string): void {
  if (isConstant(value)) return;
  if (is(value, 'signal')) nameTerm(value, name);
  else if (is(value, 'fixed')) nameTerm(value.raw, name);
  else if (is(value, 'record')) value.fields.forEach((field, key) => nameValue(field, `${name}.${key}`));
  else if (is(value, 'list')) value.items.forEach((item, index) => nameValue(item, `${name}[${index}]`));
}
