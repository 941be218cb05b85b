/**
 * Replaces several operations on one number of small range by a load from a table. The graph's own tables know widths
 * but not ranges, and so miss the commonest case, which is a sum that is clipped.
 *
 *     select(…x >> 8…, x, …x >> 8…)   →   table[x + 1024], where x is from -1024 to 1278
 */
import { bitLength } from '../graph/graph.js';
import { fold, within, type Expression, type Expressions, type Table } from './expression.js';

const MAX_ENTRIES = 4096;
const MAX_ENTRY_BITS = 16;
const MIN_OPERATIONS = 6;

export class Tabulator {
  /** For each expression, the nearest one through which all of its variables reach it. */
  private readonly gates = new Map<Expression, Expression | undefined>();
  private readonly results = new Map<string, Expression>();

  constructor(
    private readonly make: Expressions,
    private readonly tableOf: (entries: readonly number[]) => Table,
  ) {}

  /** The result agrees with the value in its `live` bits. */
  tabulated(value: Expression, live: number): Expression {
    const key = `${value.id} ${live}`;
    if (!this.results.has(key)) this.results.set(key, this.asTable(value, live) ?? value);
    return this.results.get(key)!;
  }

  private asTable(value: Expression, live: number): Expression | undefined {
    if (value.invariant || bitLength(live) > MAX_ENTRY_BITS) return undefined;
    const variable = this.gatesOf(value).findLast(({ min, max }) => max - min < MAX_ENTRIES);
    if (!variable) return undefined;
    const operations = new Set([value]);
    for (const { args } of operations) {
      for (const arg of args) if (arg !== variable && arg.op !== 'constant') operations.add(arg);
    }
    if (operations.size < MIN_OPERATIONS) return undefined;

    const columns = new Map<Expression, Int32Array>();
    const count = variable.max - variable.min + 1;
    columns.set(
      variable,
      new Int32Array(count).map((_, at) => variable.min + at),
    );
    const entries = [...columnOf(value, columns, count)].map((entry) => entry & live);
    const table = this.tableOf(entries);
    const index = this.make.binary('shl', this.make.binary('add', variable, -variable.min), Math.log2(table.bytes));
    return this.make.lookup(table, index, within(Math.min(...entries), Math.max(...entries), live));
  }

  /** Nearest first. */
  private gatesOf(value: Expression): Expression[] {
    const gates: Expression[] = [];
    for (let gate = this.gateOf(value); gate; gate = this.gateOf(gate)) gates.push(gate);
    return gates;
  }

  private gateOf(value: Expression): Expression | undefined {
    if (!this.gates.has(value)) {
      const isOpaque = value.op === 'load' && !value.access!.table;
      const variables = isOpaque ? [] : value.args.filter(({ op }) => op !== 'constant');
      const [first = [], ...others] = variables.map((arg) => [arg, ...this.gatesOf(arg)]);
      this.gates.set(
        value,
        first.find((gate) => others.every((gates) => gates.includes(gate))),
      );
    }
    return this.gates.get(value);
  }
}

/** The value of an expression for each value of the variable. */
function columnOf(value: Expression, columns: Map<Expression, Int32Array>, count: number): Int32Array {
  if (!columns.has(value)) {
    const [a, b, c] = value.args.map((arg) => columnOf(arg, columns, count));
    columns.set(
      value,
      new Int32Array(count).map((_, at) => fold(value, a?.[at], b?.[at], c?.[at])),
    );
  }
  return columns.get(value)!;
}
