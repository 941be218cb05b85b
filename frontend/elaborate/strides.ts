/**
 * A code's automaton as tables that each look at several bits.
 *
 *     0 → a,  1 → (0 → b, 1 → c)     →     one table of 2 bits:  0x → a, 1 bit;  10 → b, 2 bits;  11 → c, 2 bits
 *
 * A table's width is its stride. Strides are chosen by dynamic programming, as for the tries of Srinivasan and Varghese
 * ("Fast address lookups using controlled prefix expansion", 1999): fewest steps for random bits, at a price an entry.
 */
import type { Automaton, Transition } from './automaton.js';

/** The bits that a step sees, and so the entries of a page. */
export const WINDOW_BITS = 8;
export const PAGE_ENTRIES = 1 << WINDOW_BITS;

/** Tables may be this much larger than the smallest, rounded up to whole pages. */
const SLACK = 1.25;
/** Steps that an entry must save, from the least that is tried. */
const PRICES = Array.from({ length: 60 }, (_, power) => 1e-6 * 1.3 ** power);
/** Bits after the start of a code beyond which nothing counts as likely. */
const HORIZON = 64;

/** Several transitions in one. Only the last may end a row. */
export interface Leap extends Transition {
  readonly length: number;
}

export interface Table {
  readonly width: number;
  /** By the next `width` bits. */
  readonly leaps: readonly Leap[];
}

/** A table for each state in which a step may begin. */
export function chooseStrides(automaton: Automaton): Map<number, Table> {
  const options = automaton.states.map((transitions, state) =>
    Array.from({ length: transitions.length > 0 ? WINDOW_BITS : 0 }, (_, at) => tableOf(automaton, state, at + 1)),
  );
  const odds = oddsOf(automaton);
  const plans = PRICES.map((price) => planAt(price, automaton.entries, options, odds));
  const budget = PAGE_ENTRIES * Math.ceil((SLACK * Math.min(...plans.map(sizeOf))) / PAGE_ENTRIES);
  return plans.find((plan) => sizeOf(plan) <= budget)!;
}

function sizeOf(plan: ReadonlyMap<number, Table>): number {
  return [...plan.values()].reduce((size, { leaps }) => size + leaps.length, 0);
}

function tableOf({ states }: Automaton, from: number, width: number): Table {
  const leapOf = (bits: number): Leap => {
    let [transition, length]: [Transition, number] = [{ next: from }, 0];
    // Past the table's width, it goes on over bits that make no difference.
    while (!transition.fields && length < WINDOW_BITS) {
      const choices = states[transition.next];
      if (length >= width && !isSame(choices[0], choices[1])) break;
      transition = choices[length < width ? (bits >> (width - 1 - length)) & 1 : 0];
      length++;
    }
    return { ...transition, length };
  };
  return { width, leaps: Array.from({ length: 1 << width }, (_, bits) => leapOf(bits)) };
}

function isSame(a: Transition, b: Transition): boolean {
  return a.next === b.next && a.fields === b.fields;
}

/** How often each state is passed, for each start of a code, if the bits are random. */
function oddsOf({ states, entries }: Automaton): number[] {
  const total = states.map(() => 0);
  let now = states.map((_, state): number => (entries.includes(state) ? 1 : 0));
  for (let bit = 0; bit < HORIZON; bit++) {
    const later = states.map(() => 0);
    now.forEach((odds, state) => {
      total[state] += odds;
      for (const { next } of states[state]) if (next !== 0) later[next] += odds / 2;
    });
    now = later;
  }
  return total;
}

function planAt(
  price: number,
  entries: readonly number[],
  options: readonly (readonly Table[])[],
  odds: readonly number[],
): Map<number, Table> {
  const best: { table: Table; cost: number }[] = [];
  const bestFor = (state: number): (typeof best)[number] =>
    (best[state] ??= options[state]
      .map((table) => ({ table, cost: odds[state] + price * table.leaps.length + costOfRest(table) }))
      .reduce((a, b) => (b.cost < a.cost ? b : a)));
  const costOfRest = (table: Table): number => statesWithin(table).reduce((sum, state) => sum + bestFor(state).cost, 0);

  const plan = new Map(entries.map((state) => [state, bestFor(state).table]));
  for (const { leaps } of plan.values()) {
    for (const { next } of leaps) if (next !== 0 && !plan.has(next)) plan.set(next, bestFor(next).table);
  }
  return plan;
}

const within = new WeakMap<Table, number[]>();

/** The states inside rows that a table leads to. */
function statesWithin(table: Table): number[] {
  if (!within.has(table))
    within.set(table, [...new Set(table.leaps.flatMap(({ next, fields }) => (fields ? [] : next)))]);
  return within.get(table)!;
}
