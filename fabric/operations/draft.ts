/** Collects a behaviour's terms as it is parsed, and then tries them on every pair of operands. */
import {
  LEAST_OPERAND,
  OPERAND_VALUES,
  PRIMITIVES,
  RESULT_MASK,
  type Behaviour,
  type Primitive,
  type Term,
} from './behaviour.js';

export const MAX_TERMS = 256;
/** Every value fits a signed integer of this many bits. */
export const MAX_VALUE_BITS = 24;
export const MAX_SHIFT = MAX_VALUE_BITS - 1;

/** A fault at a character of a behaviour's text, counted from 0. */
export class BehaviourFault extends Error {
  constructor(
    readonly at: number,
    message: string,
  ) {
    super(message);
  }
}

/** A term before its range is known. Equal ones are one object. */
export interface Value {
  readonly op: Term['op'];
  readonly args: readonly Value[];
  readonly constant?: number;
  readonly id: number;
  readonly at: number;
}

type Bounds = Pick<Term, 'lo' | 'hi'>;

export class Draft {
  /** The place in the text that new terms come from. */
  at = 0;
  private readonly values = new Map<string, Value>();
  private count = 0;

  operand(op: 'a' | 'b'): Value {
    return this.intern(op, []);
  }

  constant(value: number): Value {
    checkSize({ lo: value, hi: value }, this.at);
    return this.intern('const', [], value + 0);
  }

  make(op: Primitive, ...args: Value[]): Value {
    if (args.some(({ constant }) => constant === undefined)) return this.intern(op, args);
    const [x, y, z] = args.map(({ constant }) => constant!);
    const bounds = [x, y].map((value) => ({ lo: value, hi: value }));
    checkArguments(op, bounds, this.at);
    return this.constant(PRIMITIVES[op](x, y, z));
  }

  finish(result: Value): Behaviour {
    const needed = new Set([result]);
    for (const { args } of needed) for (const arg of args) needed.add(arg);
    const values = [...needed].sort((x, y) => x.id - y.id);
    const terms = values.map(({ op, args }) => ({
      op,
      args: args.map((arg) => values.indexOf(arg)),
      lo: Infinity,
      hi: -Infinity,
    }));
    const results = tryAllOperands(values, terms);
    terms.forEach((term, index) => {
      const bounds = term.args.map((arg) => terms[arg]);
      checkArguments(term.op, bounds, values[index].at);
      checkSize(term, values[index].at);
    });
    return { terms, results };
  }

  private intern(op: Term['op'], args: readonly Value[], constant?: number): Value {
    const key = `${op} ${constant} ${args.map(({ id }) => id)}`;
    if (!this.values.has(key)) {
      if (args.length > 0 && ++this.count > MAX_TERMS) {
        throw new BehaviourFault(this.at, `a behaviour has at most ${MAX_TERMS} operators`);
      }
      this.values.set(key, { op, args, constant, id: this.values.size, at: this.at });
    }
    return this.values.get(key)!;
  }
}

/** Widens each term's bounds to the values that it takes, a row of `b` at a time. */
function tryAllOperands(values: readonly Value[], terms: { args: number[]; lo: number; hi: number }[]): Uint16Array {
  const results = new Uint16Array(OPERAND_VALUES ** 2);
  const columns = values.some(({ op }) => op === 'b') ? OPERAND_VALUES : 1;
  const rows = values.map(({ constant }) =>
    Float64Array.from({ length: columns }, (_, b) => constant ?? b + LEAST_OPERAND),
  );
  for (let a = 0; a < OPERAND_VALUES; a++) {
    values.forEach(({ op }, index) => {
      const [row, term] = [rows[index], terms[index]];
      if (op === 'a') row.fill(a + LEAST_OPERAND);
      else if (op !== 'b' && op !== 'const') {
        const [primitive, [x, y, z = x]] = [PRIMITIVES[op], term.args.map((arg) => rows[arg])];
        for (let b = 0; b < columns; b++) row[b] = primitive(x[b], y[b], z[b]);
      }
      for (let b = 0; b < columns; b++) {
        if (row[b] < term.lo) term.lo = row[b] + 0;
        if (row[b] > term.hi) term.hi = row[b] + 0;
      }
    });
    const last = rows.at(-1)!;
    for (let b = 0; b < OPERAND_VALUES; b++) results[a * OPERAND_VALUES + b] = last[b % columns] & RESULT_MASK;
  }
  return results;
}

function checkArguments(op: Term['op'], [first, second]: readonly Bounds[], at: number): void {
  const stray = op === 'select' ? outside(first, 0, 1) : undefined;
  if (stray !== undefined) {
    throw new BehaviourFault(at, `this condition can be ${stray}, but must be 0 or 1; compare it, as in \`x != 0\``);
  }
  const amount = op === 'shl' || op === 'shr' ? outside(second, 0, MAX_SHIFT) : undefined;
  if (amount !== undefined) {
    const help = second.lo < second.hi ? '; mask it, as in `b & 7`' : '';
    throw new BehaviourFault(at, `this shift can be by ${amount}, but must be by 0 to ${MAX_SHIFT}${help}`);
  }
}

function checkSize(bounds: Bounds, at: number): void {
  const stray = outside(bounds, -(2 ** MAX_SHIFT), 2 ** MAX_SHIFT - 1);
  if (stray !== undefined) {
    throw new BehaviourFault(at, `this value can reach ${stray}, but must fit s${MAX_VALUE_BITS}`);
  }
}

function outside({ lo, hi }: Bounds, least: number, most: number): number | undefined {
  if (hi > most) return hi;
  return lo < least ? lo : undefined;
}
