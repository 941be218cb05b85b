/** Graphs of single cycles as a program: each effect becomes a store, and each cursor gets its step. */
import type { Plan } from '../graph/forks.js';
import { ANY, hasBit, LOW, type Graph, type Node, type Word } from '../graph/graph.js';
import { neededWord } from '../graph/liveness.js';
import type { Needs } from '../graph/needs.js';
import { mapCourse, type Course, type Phases } from '../graph/phases.js';
import { mergeBanks } from './banks.js';
import { chooseChains } from './chains.js';
import { Expressions, UNKNOWN, type Expression } from './expression.js';
import { amountOf, type Location, type Placement } from './placement.js';
import { CELL_BYTES, littleEndian, type Block, type Program, type Region, type Store } from './program.js';
import { Tabulator } from './tabulate.js';
import { Values } from './values.js';

export interface CutGraphs {
  /** The graph that the cycles were cut from, and its live nodes and effects. */
  readonly whole: Graph;
  readonly nodes: readonly Node[];
  readonly cut: Phases;
  readonly plans: Course<Plan>;
}

export function lower({ whole, nodes, cut, plans }: CutGraphs, placement: Placement): Program {
  const make = new Expressions();
  const tabulator = new Tabulator(make, (entries) => placement.table(entries));
  const chains = chooseChains(whole, cut, placement);
  const registers = new Map(
    chains.flatMap(({ registers, offset }) => registers.map((register, at) => [offset + at * CELL_BYTES, register])),
  );
  const onTapes: Shared = { make, tabulator, placement, registers: new Map() };
  const inLoop = { ...onTapes, registers };
  const cycle = (plan: Plan, shared = onTapes): Region => new Lowering(shared, plan.graph).region(plan);
  const outer = new Lowering(onTapes, whole);
  return {
    cursorCount: placement.cursors.length,
    mirrors: placement.isMirrored,
    start: nodes.flatMap((node) => outer.initialStores(node, cut.needs.atStart)),
    ...mapCourse(plans, cycle, (period) => period.map((plan) => cycle(plan, inLoop))),
    selector: new Lowering(inLoop, whole).values.unsigned(cut.selector),
    mergers: placement.mergers(),
    chains,
    scratchAt: placement.scratchAt,
    finish: outer.finalStores(),
  };
}

const STORES = new Set<Node['op']>(['storeDelay', 'storeArray', 'storeMemory', 'storeExternal', 'emit']);

interface Shared {
  readonly make: Expressions;
  readonly tabulator: Tabulator;
  readonly placement: Placement;
  /** By the offset of the place on a tape that each stands for. */
  readonly registers: ReadonlyMap<number, number>;
}

class Lowering {
  private readonly make: Expressions;
  private readonly placement: Placement;
  readonly values: Values;

  constructor(
    private readonly shared: Shared,
    private readonly graph: Graph,
    /** Of the graph that forked, if this is an arm. */
    parent?: Values,
  ) {
    const { make, tabulator, placement } = shared;
    [this.make, this.placement] = [make, placement];
    this.values = new Values(make, graph, {
      load: (node) => (node.op === 'computed' ? parent!.ofId(node.index) : this.load(node)),
      table: (entries) => placement.table(entries),
      tabulated: (value, live) => tabulator.tabulated(value, live),
    });
  }

  initialStores(node: Node, needs: Needs): Store[] {
    if (node.op === 'array') {
      const { offset, bytes } = this.placement.array(node).access;
      const words = [...new Int32Array(Uint8Array.from(littleEndian(node.table, bytes)).buffer)];
      return words.map((word, at) => this.storeAt(offset + at * CELL_BYTES, this.make.constant(word)));
    }
    return (needs.get(node.id) ?? []).flatMap((needed, stage) => {
      if (needed === 0) return [];
      const value = this.values.word(node.initial[stage].map((bit, at) => (hasBit(needed, at) ? bit : ANY)));
      return [this.storeAt(this.placement.stage(node, stage).access.offset, value)];
    });
  }

  finalStores(): Store[] {
    return [
      ...this.graph.effects.filter(({ op }) => op === 'result').map((result) => this.store(result)),
      ...this.placement.cursors.map(({ number, savedAt }) => this.storeAt(savedAt, this.make.cursor(number))),
    ];
  }

  region({ effects, forks }: Plan): Region {
    const { make, values, placement } = this;
    const blocks = new Map<string, Block>();
    for (const node of effects) {
      const [enable] = node.args[node.args.length - 1];
      if (!STORES.has(node.op) || enable === LOW || node.kept === 0) continue;
      if (node.op === 'storeDelay' && placement.needsNoStore(node.index)) continue;
      // Write ports keep their order, as the later one wins.
      const key = node.op === 'storeExternal' ? `port ${node.id}` : `${enable}`;
      if (!blocks.has(key)) blocks.set(key, { guard: values.condition(enable), stores: [] });
      blocks.get(key)!.stores.push(this.store(node));
    }
    const steps = new Map<number, Expression>();
    for (const cursor of placement.cursors) {
      const amount = amountOf(effects, cursor);
      if (amount) steps.set(cursor.number, values.unsigned(amount, cursor.stride));
    }
    const arm = (plan: Plan): Region => new Lowering(this.shared, plan.graph, values).region(plan);
    const branches = forks.map(({ condition, ifSet, ifClear }) => ({
      condition: values.condition(condition, true),
      ifSet: arm(ifSet),
      ifClear: arm(ifClear),
    }));
    const done = effects.find(({ op }) => op === 'done');
    return {
      blocks: mergeBanks(make, [...blocks.values()]),
      branches,
      steps,
      done: done && values.condition(done.args[0][0]),
    };
  }

  private locate(node: Node): Location {
    const location = this.placement.locate(node);
    const register = location.cursor && this.shared.registers.get(location.access.offset);
    return register === undefined ? location : { ...location, access: { ...location.access, register } };
  }

  private address({ cursor, access }: Location, index: Word = []): Expression {
    if (cursor) return this.make.cursor(cursor.number);
    return this.values.unsigned(index, access.space === 'array' ? access.bytes : 1);
  }

  private load(node: Node): Expression {
    const location = this.locate(node);
    const { access } = location;
    return this.make.load(this.address(location, node.args[0]), access, access.bytes === 3 ? UNKNOWN : undefined);
  }

  private store(effect: Node): Store {
    const location = this.locate(effect);
    const value = this.values.word(neededWord(effect, 0));
    return { address: this.address(location, effect.args[1]), access: location.access, value };
  }

  private storeAt(offset: number, value: Expression): Store {
    return { address: this.make.constant(0), access: { offset, bytes: CELL_BYTES, space: 'cycle' }, value };
  }
}
