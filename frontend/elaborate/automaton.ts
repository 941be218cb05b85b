/**
 * A variable-length code as a machine that reads one bit a step.
 *
 *     "0" => a   "10" => b   "11" => c     →     state 0: 0 gives a, 1 goes to state 1;  state 1: 0 gives b, 1 gives c
 */
import { fail } from '../diagnostics.js';
import type { Span } from '../graph.js';
import { LimitError, LIMITS } from '../limits.js';

/** What a row says. Without `then`, the machine goes back to state 0. */
export interface Meaning {
  readonly fields: ReadonlyMap<string, bigint>;
  readonly then?: Code;
}

export interface Row extends Meaning {
  /** Of `0`, `1` and `x`. */
  readonly pattern: string;
  /** Its place in its code. */
  readonly number: number;
  readonly span: Span;
}

/** A code with its arguments. Codes may lead to each other, so their rows are worked out on demand. */
export interface Code {
  readonly name: string;
  readonly span: Span;
  rows(): { readonly rows: readonly Row[]; readonly otherwise?: Meaning };
}

export interface Transition {
  readonly next: number;
  /** Set where the bit ends a row. */
  readonly fields?: ReadonlyMap<string, bigint>;
}

export interface Automaton {
  /** By state, then by bit. */
  readonly states: readonly (readonly Transition[])[];
  /** The state that starts each of the given codes. */
  readonly entries: readonly number[];
}

/** The smallest machine for these codes. With one code, state 0 starts it; with several, state 0 means "choose one". */
export function buildAutomaton(codes: readonly Code[], span: Span): Automaton {
  const automaton = explore(codes, span);
  return renumber(automaton, equivalenceClasses(automaton, span));
}

/** A state before merging: the rows of a code that match the bits read so far. */
interface Position {
  readonly code: Code;
  readonly bits: string;
  readonly rows: readonly Row[];
}

function explore(codes: readonly Code[], span: Span): Automaton {
  const reserved = codes.length > 1 ? [[]] : [];
  const positions: Position[] = [];
  const numbers = new Map<Code, Map<string, number>>();
  const stateOf = (position: Position): number => {
    const known = numbers.get(position.code) ?? new Map<string, number>();
    numbers.set(position.code, known);
    const key = `${position.bits.length} ${position.rows.map((row) => row.number)}`;
    if (!known.has(key)) {
      known.set(key, reserved.length + positions.length);
      positions.push(position);
    }
    if (positions.length > LIMITS.codeStates) {
      throw new LimitError(span, 'this code has too many states', LIMITS.codeStates);
    }
    return known.get(key)!;
  };
  const startOf = (code: Code): number => stateOf({ code, bits: '', rows: code.rows().rows });
  const entries = codes.map(startOf);
  const states: Transition[][] = [...reserved];
  for (const position of positions) {
    states.push(
      ['0', '1'].map((bit) => {
        const after = advance(position, bit);
        return 'bits' in after
          ? { next: stateOf(after) }
          : { next: after.then ? startOf(after.then) : 0, fields: after.fields };
      }),
    );
  }
  return { states, entries };
}

function advance({ code, bits: before, rows: candidates }: Position, bit: string): Position | Meaning {
  const bits = before + bit;
  const rows = candidates.filter(({ pattern }) => [bit, 'x'].includes(pattern[before.length]));
  if (rows.length === 0) {
    return (
      code.rows().otherwise ??
      fail(code.span, `no row of \`${code.name}\` begins with "${bits}"`, 'add that row, or an `else` row')
    );
  }
  const complete = rows.find(({ pattern }) => pattern.length === bits.length);
  if (!complete) return { code, bits, rows };
  const rival = rows.find((row) => row !== complete);
  if (!rival) return complete;
  const relation = rival.pattern.length === bits.length ? 'matches' : 'begins with';
  fail(rival.span, `this row ${relation} "${bits}", which is already a whole row`, undefined, [
    { span: complete.span, message: 'that row is here' },
  ]);
}

/** Moore's algorithm: states are split until those of a class give the same fields and go to the same classes. */
function equivalenceClasses({ states }: Automaton, span: Span): number[] {
  const classify = (keys: readonly string[]): { classes: number[]; count: number } => {
    const numbers = new Map([...new Set(keys)].map((key, index) => [key, index]));
    return { classes: keys.map((key) => numbers.get(key)!), count: numbers.size };
  };
  const output = ({ fields }: Transition): string =>
    fields ? `[${[...fields].filter(([, value]) => value !== 0n).sort()}]` : '-';
  let partition = classify(states.map((transitions) => transitions.map(output).join()));
  for (;;) {
    const { classes, count } = partition;
    if (count > LIMITS.mergedCodeStates) {
      throw new LimitError(span, 'this code has too many distinct states', LIMITS.mergedCodeStates);
    }
    partition = classify(
      states.map((transitions, state) => `${classes[state]} ${transitions.map(({ next }) => classes[next])}`),
    );
    if (partition.count === count) return classes;
  }
}

/** One state for each class, numbered breadth first from state 0 and the entries. */
function renumber({ states, entries }: Automaton, classes: readonly number[]): Automaton {
  const numbers = new Map<number, number>();
  const representatives: number[] = [];
  const numberOf = (state: number): number => {
    if (!numbers.has(classes[state])) numbers.set(classes[state], representatives.push(state) - 1);
    return numbers.get(classes[state])!;
  };
  const [, ...newEntries] = [0, ...entries].map(numberOf);
  const merged: Transition[][] = [];
  for (const state of representatives) {
    merged.push(states[state].map(({ next, fields }) => ({ next: numberOf(next), fields })));
  }
  return { states: merged, entries: newEntries };
}
