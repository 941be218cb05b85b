/**
 * Finds operations that can take turns on one unit. From a seed of like operations it grows towards their arguments
 * and their readers, lane by lane, so that whole subgraphs are shared and need multiplexers only where they begin.
 * After Larsen and Amarasinghe, "Exploiting superword level parallelism with multimedia instruction sets", PLDI 2000.
 *
 *     p = a * b + 1; q = c * d + 2   →   [p q] = [a c] * [b d] + [1 2]
 */
import { BOOLEAN, contains } from '../../frontend/dataflow/ranges.js';
import { shapeOf } from '../added/cones.js';
import { groupBy } from '../collections.js';
import { unitCost } from './costs.js';
import { constantOf, isFixed, isState, portOf, readersOf, type Op, type Use } from './operations.js';

/** Groups that grew from one seed. Lane `k` of each works `k` strides after lane 0. */
export interface Cluster {
  stride: number;
}

export interface Group {
  readonly members: readonly Op[];
  readonly lanes: ReadonlyMap<Op, number>;
  readonly cluster: Cluster;
  /** Its members keep their order, but not the cluster's stride. */
  loose: boolean;
}

/** The group of each operation that shares a unit. */
export type Binding = Map<Op, Group>;

export interface Bound {
  readonly ops: readonly Op[];
  readonly binding: Binding;
}

export interface GroupOptions {
  readonly lanes: number;
  /**
   * What a seed's operations have in common besides their kind: their place in the source, nothing, or their level,
   * which suits networks of butterflies. A seed of one level does not grow.
   */
  readonly classes: 'place' | 'kind' | 'level';
  /** Whether a seed takes every so-many-th of its kind, rather than neighbours. */
  readonly strided: boolean;
  /** The first seeds, which take neighbours. */
  readonly first: readonly Op[];
}

const COMMUTATIVE = new Set(['add', 'mul', 'and', 'or', 'xor', 'eq', 'min', 'max']);
const tableKeys = new WeakMap<readonly bigint[], string>();

/** Equal for operations that one unit can do. */
export function kindOf(op: Op): string {
  const { action, args, range } = op;
  if (isFixed(op)) return action.op;
  switch (action.op) {
    case 'add':
    case 'sub':
      return 'sum';
    case 'clamp':
      return `clamp ${constantOf(args[1])} ${constantOf(args[2])}`;
    case 'shl':
    case 'shr':
      return `${action.op} ${constantOf(args[1]) === undefined}`;
    case 'added':
      return `${shapeOf(action.tile.fragment)} ${args.map((use) => use.range.lo < 0n)}`;
    case 'lookup':
      if (!tableKeys.has(action.table)) tableKeys.set(action.table, action.table.join());
      return tableKeys.get(action.table)!;
    default:
      return portOf(op) ? `${action.op} ${portOf(op)}` : `${Object.values(action)} ${contains(BOOLEAN, range)}`;
  }
}

export function findGroups(ops: readonly Op[], options: GroupOptions): Binding {
  return new Grower(ops, options).run();
}

/** The most operations between each and the step's effects, not counting those that are only wires or shifts. */
function levelsOf(ops: readonly Op[]): number[] {
  const levels = ops.map(() => 0);
  for (const op of ops.toReversed()) {
    const isWiring = portOf(op) || ['wrap', 'field', 'shl', 'shr'].includes(op.action.op);
    const earlier = op.args.filter((use) => use.steps === 0 && use.op.index < op.index && !portOf(use.op));
    for (const use of earlier)
      levels[use.op.index] = Math.max(levels[use.op.index], levels[op.index] + (isWiring ? 0 : 1));
  }
  return levels;
}

type Lane = readonly [op: Op, lane: number];

class Grower {
  private readonly binding: Binding = new Map();
  private readonly readers: readonly Op[][];
  private readonly kinds: readonly string[];

  constructor(
    private readonly ops: readonly Op[],
    private readonly options: GroupOptions,
  ) {
    this.readers = readersOf(ops);
    this.kinds = ops.map(kindOf);
  }

  run(): Binding {
    const { classes, strided, first } = this.options;
    this.sow(first, false);
    for (const kind of this.classes(classes)) this.sow(kind, strided && !portOf(kind[0]));
    if (classes === 'place') for (const kind of this.classes('kind')) this.sow(kind, strided);
    return this.binding;
  }

  /** Free operations by their kind: what a step gives first, and then the dearest. */
  private classes(by: GroupOptions['classes']): Op[][] {
    const free = this.ops.filter((op) => this.isFree(op));
    const levels = by === 'level' ? levelsOf(this.ops) : [];
    const keyOf = (op: Op): string =>
      by === 'place' && !portOf(op) ? this.placeOf(op) : `${levels[op.index]} ${this.kinds[op.index]}`;
    const weight = (kind: readonly Op[]): number =>
      ['emit', 'store', 'write'].includes(kind[0].action.op) ? 1e9 : unitCost(kind, 2) * kind.length;
    const weighed = [...groupBy(free, keyOf).values()].map((kind) => ({ kind, weight: weight(kind) }));
    return weighed.sort((a, b) => b.weight - a.weight).map(({ kind }) => kind);
  }

  private placeOf({ index, span }: Op): string {
    return `${span.line}:${span.column}:${span.length} ${this.kinds[index]}`;
  }

  private isFree(op: Op): boolean {
    return !this.binding.has(op) && !isFixed(op) && !isState(op);
  }

  /** Seeds from the last operations of a kind, since growth runs best towards arguments. */
  private sow(kind: readonly Op[], strided: boolean): void {
    for (let free = kind; (free = free.filter((op) => this.isFree(op))).length > 1;) {
      const units = Math.ceil(free.length / this.options.lanes);
      const last = free.length - 1;
      const seed = strided
        ? free.filter((_, at) => (last - at) % units === 0)
        : free.slice(-Math.ceil(free.length / units));
      if (seed.length < 2) return;
      this.grow(seed.map((op, lane) => [op, lane]));
    }
  }

  /** The fullest candidate becomes a group first, and arguments before readers. */
  private grow(seed: readonly Lane[]): void {
    const cluster = { stride: 1 };
    const byLanes = Array.from({ length: seed.length + 1 }, () => ({ above: [] as Lane[][], below: [] as Lane[][] }));
    const next = (): readonly Lane[] | undefined => {
      const fullest = byLanes.findLast(({ above, below }) => above.length + below.length > 0);
      return fullest?.above.shift() ?? fullest?.below.shift();
    };
    for (let lanes: readonly Lane[] | undefined = seed; lanes; lanes = next()) {
      const free = lanes.filter(([op]) => this.isFree(op));
      if (free.length < 2) continue;
      if (free.length < lanes.length) {
        byLanes[free.length].above.push(free);
        continue;
      }
      const members = free.map(([op]) => op);
      const group = { members, lanes: new Map(free), cluster, loose: false };
      for (const op of members) this.binding.set(op, group);
      this.align(members);
      if (this.options.classes === 'level') return;
      for (const found of this.argumentsOf(free)) byLanes[found.length].above.push(found);
      for (const found of this.readersOf(free)) byLanes[found.length].below.push(found);
    }
  }

  /** Swaps the operands of commutative members to be like those of the last. */
  private align(members: readonly Op[]): void {
    const model = members.at(-1)!.args;
    const likeness = (a: Use, b: Use): number =>
      Number(a.op === b.op) +
      Number(this.kinds[a.op.index] === this.kinds[b.op.index]) +
      Number(this.placeOf(a.op) === this.placeOf(b.op));
    for (const { action, args } of members) {
      if (!COMMUTATIVE.has(action.op)) continue;
      const [straight, crossed] = [0, 1].map((at) => likeness(args[at], model[0]) + likeness(args[1 - at], model[1]));
      if (crossed > straight) args.reverse();
    }
  }

  private argumentsOf(lanes: readonly Lane[]): Lane[][] {
    return lanes[0][0].args.flatMap((_, position) => {
      const found = lanes.map(([op, lane]): Lane => [op.args[position].op, lane]);
      return this.candidates(found, ([op]) => this.kinds[op.index]);
    });
  }

  /** The `n`th reader of each lane that stands at one place in the source. */
  private readersOf(lanes: readonly Lane[]): Lane[][] {
    const keys = new Map<Lane, string>();
    for (const [op, lane] of lanes) {
      const seen = new Map<string, number>();
      for (const reader of this.readers[op.index].filter((other) => this.isFree(other))) {
        const place = this.options.classes === 'place' ? this.placeOf(reader) : this.kinds[reader.index];
        seen.set(place, (seen.get(place) ?? 0) + 1);
        keys.set([reader, lane], `${seen.get(place)} ${place}`);
      }
    }
    return this.candidates([...keys.keys()], (lane) => keys.get(lane)!);
  }

  /** An operation that several lanes reach belongs to the first. */
  private candidates(found: readonly Lane[], keyOf: (lane: Lane) => string): Lane[][] {
    const distinct = (lanes: readonly Lane[]): Lane[] =>
      lanes.filter(([op], at) => lanes.findIndex(([other]) => other === op) === at);
    const free = found.filter(([op]) => this.isFree(op));
    return [...groupBy(free, keyOf).values()].map(distinct).filter((lanes) => lanes.length > 1);
  }
}
