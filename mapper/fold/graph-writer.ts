/** Writes the nodes of a folded kernel, whose steps are the cycles of the original's. */
import { BOOLEAN, exactly, rangeOf, rangeOfValues } from '../../frontend/dataflow/ranges.js';
import type { BinaryOp, Buffer, Effect, GraphNode, NodeId, Operation, Range } from '../../frontend/graph.js';
import { modulo } from '../numbers.js';
import type { Source } from './operations.js';

/** A value, and the cycles of step 0 in which it is wanted. */
export interface Choice {
  readonly node: NodeId;
  readonly cycles: readonly number[];
}

export class GraphWriter {
  readonly nodes: GraphNode[] = [];
  readonly effects: Effect[] = [];
  private readonly made = new Map<string, NodeId>();
  private readonly deferred: (() => void)[] = [];

  constructor(
    readonly interval: number,
    readonly buffers: Buffer[],
    /** What new nodes are named after. */
    public source: Source,
  ) {}

  add(operation: Operation, args: readonly NodeId[], range?: Range, name?: string): NodeId {
    range ??= rangeOf(
      operation,
      args.map((arg) => this.rangeOf(arg)),
    );
    return this.nodes.push({ ...operation, args, range, name, span: this.source.span }) - 1;
  }

  rangeOf(node: NodeId): Range {
    return this.nodes[node].range;
  }

  /** Makes a node once for each key. */
  once(key: string, make: () => NodeId): NodeId {
    if (!this.made.has(key)) this.made.set(key, make());
    return this.made.get(key)!;
  }

  /** Postpones work that needs nodes which may not be made yet. */
  later(work: () => void): void {
    const { source } = this;
    this.deferred.push(() => {
      this.source = source;
      work();
    });
  }

  finish(): void {
    for (const work of this.deferred) work();
  }

  constant(value: bigint | number): NodeId {
    return this.once(`constant ${value}`, () =>
      this.add({ op: 'const', value: BigInt(value) }, [], exactly(BigInt(value))),
    );
  }

  binary(op: BinaryOp, a: NodeId, b: NodeId): NodeId {
    return this.once(`${op} ${a} ${b}`, () => this.add({ op }, [a, b]));
  }

  /** Of two flags. */
  both(a: NodeId, b: NodeId): NodeId {
    const [first, second] = [a, b].map((flag) => this.rangeOf(flag));
    if (first.lo === 1n || second.hi === 0n) return b;
    return second.lo === 1n || first.hi === 0n ? a : this.binary('and', a, b);
  }

  select(condition: NodeId, ifTrue: NodeId, ifFalse: NodeId): NodeId {
    const { lo, hi } = this.rangeOf(condition);
    if (lo === hi || ifTrue === ifFalse) return lo === 1n ? ifTrue : ifFalse;
    return this.once(`select ${condition} ${ifTrue} ${ifFalse}`, () =>
      this.add({ op: 'select' }, [condition, ifTrue, ifFalse]),
    );
  }

  /** A node that holds state, whose arguments may depend on it. */
  register(operation: Operation, range: Range, args: () => NodeId[], name?: string): NodeId {
    const later: NodeId[] = [];
    this.later(() => later.push(...args()));
    return this.add(operation, later, range, name);
  }

  /** A delay that starts at 0. */
  delay(value: () => NodeId, steps: number, range: Range, enable = (): NodeId => this.constant(1)): NodeId {
    return this.register({ op: 'delay', steps }, range, () => [value(), enable(), this.constant(0)]);
  }

  /** Counts the cycles in which `enable` is 1, round and round. */
  counter(count: number, enable: NodeId): NodeId {
    const range = { lo: 0n, hi: BigInt(count - 1) };
    const make = (): NodeId => {
      const restart = (): NodeId => this.binary('eq', counter, this.constant(count - 1));
      const counter: NodeId = this.register({ op: 'counter', count }, range, () => [enable, restart()], 'phase');
      return counter;
    };
    return this.once(`counter ${count} ${enable}`, make);
  }

  /** A constant for each cycle of a step. The other cycles get `otherwise`, or else the first. */
  table(entries: readonly (readonly [cycle: number, value: bigint])[], otherwise = entries[0][1]): NodeId {
    const table = Array<bigint>(this.interval).fill(otherwise);
    for (const [cycle, value] of entries) table[modulo(cycle, this.interval)] = value;
    const range = rangeOfValues(table);
    if (range.lo === range.hi) return this.constant(range.lo);
    const phase = this.counter(this.interval, this.constant(1));
    const tableName = this.source.name ?? 'phase';
    return this.once(`table ${table}`, () => this.add({ op: 'lookup', table, tableName }, [phase], range));
  }

  /** 1 in these cycles of every step, even before the first. */
  during(cycles: readonly number[]): NodeId {
    return this.table(
      cycles.map((cycle) => [cycle, 1n]),
      0n,
    );
  }

  /** 1 in these cycles of step 0, and in those of each later step. */
  valid(cycles: readonly number[]): NodeId {
    const { interval } = this;
    const [first, last] = [Math.min(...cycles), Math.max(...cycles)];
    if (cycles.length === 0) return this.constant(0);
    if (last - first >= interval) {
      const [early, late] = [true, false].map((side) =>
        this.valid(cycles.filter((at) => at < first + interval === side)),
      );
      return this.binary('or', early, late);
    }
    // Any cycle will do that lies after these of step -1, and a multiple of the interval is likelier to be shared.
    const multiple = last - (last % interval);
    return this.both(this.during(cycles), this.since(multiple <= first ? multiple : first));
  }

  /** The choices in their turns. The last is one multiplexer from the output, and the first serves idle cycles. */
  inTurn(choices: readonly Choice[], lastOnTop = false): NodeId {
    if (choices.length === 1) return choices[0].node;
    const middle = lastOnTop ? choices.length - 1 : Math.floor(choices.length / 2);
    const [first, second] = [choices.slice(0, middle), choices.slice(middle)];
    return this.select(this.during(second.flatMap(({ cycles }) => cycles)), this.inTurn(second), this.inTurn(first));
  }

  private since(cycle: number): NodeId {
    const one = this.constant(1);
    return cycle === 0 ? one : this.once(`since ${cycle}`, () => this.delay(() => one, cycle, BOOLEAN));
  }
}
