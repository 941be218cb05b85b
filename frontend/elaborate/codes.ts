/**
 * `parse`: a code's automaton as a state and tables that share one index.
 *
 *     index = 2 * state + bit;   next state = next_table[index];   symbol.field = field_table[index]
 */
import { bitLength } from '../dataflow/ranges.js';
import { nameTerm, type Term } from '../dataflow/terms.js';
import { fail } from '../diagnostics.js';
import type { Span } from '../graph.js';
import { buildAutomaton, type Automaton, type Code, type Meaning, type Row, type Transition } from './automaton.js';
import { enter } from './calls.js';
import type { Parser } from './code-windows.js';
import { Context } from './context.js';
import type { Session } from './session.js';
import { executeBlock } from './statements.js';
import { typeName } from './types.js';
import { asConstant, describe, is, isCode, mismatch, record, type Closure, type Value } from './values.js';

const MAX_ROW_BITS = 64;

/** Up to this many states, the index is one byte. Above it, the bit picks a page of the tables. */
const BYTE_INDEX_STATES = 128;

/** `first` is a code, or a run-time choice between codes. */
export function parserOf(context: Context, first: Value, span: Span): Parser {
  const codes = new CodeSet(context.session, span);
  const entryCodes = [...new Set(alternatives(first, span).map((closure) => codes.get(closure)))].sort((a, b) =>
    a.key < b.key ? -1 : 1,
  );
  const automaton = buildAutomaton(entryCodes, span);
  const graph = context.graph.at(span);
  const entryOf = (code: Value, encode: (state: number) => number): Term =>
    is(code, 'choice')
      ? graph.select(code.condition, entryOf(code.ifTrue, encode), entryOf(code.ifFalse, encode))
      : BigInt(encode(automaton.entries[entryCodes.indexOf(codes.get(code as Closure))]));
  const fieldNames = [...codes.fieldNames].sort();
  return { name: entryCodes[0].name, automaton, fieldNames, entry: (encode) => entryOf(first, encode) };
}

export function parseCode(context: Context, first: Value, bit: Term, enable: Term, span: Span): Value {
  const { name, automaton, fieldNames, entry } = parserOf(context, first, span);
  const count = automaton.states.length;
  const graph = context.graph.at(span);
  const stored = graph.forward({ lo: 0n, hi: BigInt(count - 1) });
  const state =
    automaton.entries.length > 1 ? graph.select(graph.binary('eq', stored, 0n), entry(Number), stored) : stored;
  const pageBits = count > BYTE_INDEX_STATES ? bitLength(BigInt(count - 1)) : 0;
  const index = pageBits
    ? graph.binary('add', graph.binary('shl', bit, BigInt(pageBits)), state)
    : graph.binary('add', graph.binary('shl', state, 1n), bit);
  const lookUp = (field: string, read: (transition: Transition) => bigint): Term =>
    graph.lookup(tabulate(automaton, pageBits, read), index, `${name}.${field}`);

  const following = lookUp('next', ({ next }) => BigInt(next));
  graph.resolve(stored, graph.delay(following, enable, 0n));
  nameTerm(stored, `${name}.state`);
  const fields = fieldNames.map((field) => [field, lookUp(field, ({ fields }) => fields?.get(field) ?? 0n)] as const);
  const done = ['done', lookUp('done', ({ fields }) => BigInt(fields !== undefined))] as const;
  return record([...fields, done].map(([field, value]) => [field, graph.select(enable, value, 0n)]));
}

function tabulate({ states }: Automaton, pageBits: number, read: (transition: Transition) => bigint): bigint[] {
  const table = Array<bigint>(2 * (pageBits ? 2 ** pageBits : states.length)).fill(0n);
  for (const [state, transitions] of states.entries()) {
    for (const [bit, transition] of transitions.entries()) {
      table[pageBits ? (bit << pageBits) + state : 2 * state + bit] = read(transition);
    }
  }
  return table;
}

function alternatives(value: Value, span: Span): Closure[] {
  if (is(value, 'choice')) return [...alternatives(value.ifTrue, span), ...alternatives(value.ifFalse, span)];
  return is(value, 'closure') && isCode(value) ? [value] : mismatch(span, 'a code to parse', value);
}

/** The codes that one `parse` reaches, each elaborated once. */
class CodeSet {
  readonly fieldNames = new Set<string>();
  private readonly codes = new Map<string, Code & { readonly key: string }>();

  constructor(
    private readonly session: Session,
    private readonly span: Span,
  ) {}

  get(closure: Closure): Code & { readonly key: string } {
    const key = keyOf(closure);
    this.session.spend(this.span, key.length >> 4);
    if (!this.codes.has(key)) {
      const { text: name, span } = closure.declaration.name;
      let rows: ReturnType<Code['rows']> | undefined;
      this.codes.set(key, { key, name, span, rows: () => (rows ??= this.elaborate(closure)) });
    }
    return this.codes.get(key)!;
  }

  private elaborate(closure: Closure): ReturnType<Code['rows']> {
    const context = new Context(this.session, this.span, 'constant');
    const rows: Row[] = [];
    let otherwise: Meaning | undefined;
    context.onRow = (pattern, value, span) => {
      if (pattern !== undefined) {
        rows.push({ pattern: asPattern(pattern, span), number: rows.length, span, ...this.meaningOf(value, span) });
      } else otherwise = otherwise ? fail(span, 'this code already has an `else` row') : this.meaningOf(value, span);
    };
    executeBlock(context, enter(context, closure, this.span), closure.declaration.body, 'function');
    return { rows, otherwise };
  }

  private meaningOf(value: Value, span: Span): Meaning {
    if (!is(value, 'record')) {
      fail(span, `a row gives a record, but this gives ${describe(value)}`, 'write `{ value: … }`');
    }
    if (value.fields.has('done')) fail(span, 'a row cannot have a field `done`, as `parse` adds that');
    const fields = new Map(
      [...value.fields].filter(([name]) => name !== 'then').map(([name, field]) => [name, asConstant(field, span)]),
    );
    fields.forEach((_, name) => this.fieldNames.add(name));
    const then = value.fields.get('then');
    if (then === undefined) return { fields };
    if (!is(then, 'closure') || !isCode(then)) fail(span, `\`then\` must name a code, but it is ${describe(then)}`);
    return { fields, then: this.get(then) };
  }
}

function asPattern(value: Value, span: Span): string {
  const pattern = is(value, 'string') ? value.value.replace(/[ _]/g, '') : '';
  if (!/^[01x]+$/.test(pattern)) fail(span, 'a row begins with a string of 0, 1 and x, such as "0010 1"');
  return pattern.length <= MAX_ROW_BITS ? pattern : fail(span, `a row has at most ${MAX_ROW_BITS} bits`);
}

/** Equal for equal compile-time values. */
function keyOf(value: Value): string {
  if (typeof value === 'bigint') return String(value);
  switch (value.kind) {
    case 'closure': {
      const { declaration, generics = [], args = [] } = value;
      const given = [generics, args].map((list) => list.map(({ label = '', value }) => `${label}:${keyOf(value)}`));
      return `${declaration.name.text}<${given[0]}>(${given[1]})${declaration.name.span.file}`;
    }
    case 'list':
      return `[${value.items.map(keyOf)}]`;
    case 'record':
      return `{${[...value.fields].map(([name, field]) => `${name}:${keyOf(field)}`)}}`;
    case 'interval':
      return `${keyOf(value.from)}..${keyOf(value.to)}`;
    case 'fixed':
      return `${keyOf(value.raw)}/${value.fraction}`;
    case 'type':
      return typeName(value.type);
    case 'macrocell':
      return value.macrocell.name;
    default:
      return 'name' in value ? `${value.name}` : 'value' in value ? JSON.stringify(value.value) : value.kind;
  }
}
