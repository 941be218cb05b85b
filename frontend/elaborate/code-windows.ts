/**
 * `parse_ahead`: a code as tables of several bits, packed into pages that share one index.
 *
 *     index = state + (window & mask[state]);   next state = next_table[index];   symbol.length = length_table[index]
 *
 * A table of width w takes the entries of a page that have the same low 8 - w bits, so the window needs no shift. Its
 * state is those bits with a 1 above them, which tells the width. No state is 0, which stands for the start of a code.
 */
import type { Builder } from '../dataflow/builder.js';
import { nameTerm, type Term } from '../dataflow/terms.js';
import { fail } from '../diagnostics.js';
import type { Span } from '../graph.js';
import type { Automaton } from './automaton.js';
import { chooseStrides, type Leap, PAGE_ENTRIES, WINDOW_BITS } from './strides.js';
import { record, type Value } from './values.js';

/** What `parse` and `parse_ahead` both start from. */
export interface Parser {
  readonly name: string;
  readonly automaton: Automaton;
  readonly fieldNames: readonly string[];
  /** The state that starts the chosen code, as `encode` gives it. */
  entry(encode: (state: number) => number): Term;
}

interface Packing {
  /** By index. */
  readonly leaps: readonly (Leap | undefined)[];
  /** By state of the automaton: its page times the size of a page, plus its state byte. */
  readonly addresses: ReadonlyMap<number, number>;
}

export function parseAhead(graph: Builder, parser: Parser, window: Term, enable: Term, span: Span): Value {
  const { name, fieldNames } = parser;
  if (fieldNames.includes('length')) fail(span, 'a row cannot have a field `length`, as `parse_ahead` adds that');
  const { leaps, addresses } = pack(parser.automaton);
  const pageOf = (state: number): number => addresses.get(state)! >> WINDOW_BITS;
  const byteOf = (state: number): number => addresses.get(state)! % PAGE_ENTRIES;

  const storedByte = graph.forward({ lo: 0n, hi: BigInt(PAGE_ENTRIES - 1) });
  const storedPage = graph.forward({ lo: 0n, hi: BigInt(leaps.length / PAGE_ENTRIES - 1) });
  const starts = graph.binary('eq', storedByte, 0n);
  const state = graph.select(starts, parser.entry(byteOf), storedByte);
  const page = graph.select(starts, parser.entry(pageOf), storedPage);
  const seen = graph.binary('and', window, graph.lookup(MASKS, state, `${name}.mask`));
  const place = graph.wrap(graph.binary('add', state, seen), { bits: WINDOW_BITS, signed: false });
  const index = graph.binary('add', graph.binary('shl', page, BigInt(WINDOW_BITS)), place);
  const lookUp = (field: string, read: (leap: Leap) => number | bigint | boolean): Term => {
    const entries = leaps.map((leap) => BigInt(leap ? read(leap) : 0));
    return graph.lookup(entries, index, `${name}.${field}`);
  };

  const nextByte = lookUp('next', ({ next }) => next && byteOf(next));
  const nextPage = lookUp('page', ({ next }) => next && pageOf(next));
  graph.resolve(storedByte, graph.delay(nextByte, enable, 0n));
  graph.resolve(storedPage, graph.delay(nextPage, enable, 0n));
  nameTerm(storedByte, `${name}.state`);
  const outputs: [string, Term][] = [
    ...fieldNames.map((field): [string, Term] => [field, lookUp(field, ({ fields }) => fields?.get(field) ?? 0n)]),
    ['done', lookUp('done', ({ fields }) => fields !== undefined)],
    ['length', lookUp('length', ({ length }) => length)],
  ];
  return record(outputs.map(([field, value]) => [field, graph.select(enable, value, 0n)]));
}

/** By state byte: its highest 1 and the bits above. */
const MASKS = Array.from({ length: PAGE_ENTRIES }, (_, state) =>
  BigInt((0xff00 >> (Math.clz32(state | 1) - 23)) & 0xff),
);

/** With the widest first, each table starts at a multiple of its size. Reversed, that leaves its high bits free. */
function pack(automaton: Automaton): Packing {
  const tables = [...chooseStrides(automaton)].sort(([, a], [, b]) => b.width - a.width);
  const size = tables.reduce((sum, [, { leaps }]) => sum + leaps.length, 0);
  const packed = new Array<Leap | undefined>(PAGE_ENTRIES * Math.ceil(size / PAGE_ENTRIES)).fill(undefined);
  const addresses = new Map<number, number>();
  let start = 0;
  for (const [state, { width, leaps }] of tables) {
    const [page, shift] = [start - (start % PAGE_ENTRIES), WINDOW_BITS - width];
    const byte = reversed(start % PAGE_ENTRIES) | (1 << shift);
    addresses.set(state, page + byte);
    leaps.forEach((leap, bits) => (packed[page + ((byte + (bits << shift)) % PAGE_ENTRIES)] = leap));
    start += leaps.length;
  }
  return { leaps: packed, addresses };
}

function reversed(byte: number): number {
  let result = 0;
  for (let bit = 0; bit < WINDOW_BITS; bit++) result = (result << 1) | ((byte >> bit) & 1);
  return result;
}
