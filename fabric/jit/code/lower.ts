/** An optimised graph as a program: gives state, tables and streams their places, and effects their stores. */
import { REGISTER_CELL_BYTES } from '../../architecture.js';
import { EXTERNAL_BASE, memoryCellBase, WORKSPACE_BYTES } from '../../storage.js';
import { ANY, hasBit, HIGH, LOW, type Bit, type Graph, type Node, type Word } from '../graph/graph.js';
import { neededWord } from '../graph/liveness.js';
import { either, UNKNOWN, type Access, type Expression, type Expressions, type Facts } from './expression.js';
import { bytesFor, CELL_BYTES, littleEndian, Workspace } from './program.js';
import type { Block, MemoryMap, Program, Store, Tape, Window } from './program.js';
import { planFrames, type Frame, type Place } from './tapes.js';
import { Values } from './values.js';

/** Long enough that the host's work between runs vanishes, and short enough that tapes stay in the cache. */
const MAX_RUN_CYCLES = 1024;

/** The sizes of what a context exchanges with the host. */
export interface Interface {
  readonly slots: number;
  readonly results: number;
  /** The bytes of an item, for each stream. */
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
}

/** `nodes` are the graph's live nodes and effects, in order. */
export function lower(graph: Graph, nodes: readonly Node[], sizes: Interface): { program: Program; map: MemoryMap } {
  return new Lowering(graph, nodes, sizes).finish();
}

class Lowering {
  private readonly workspace = new Workspace();
  private readonly values: Values;
  private readonly make: Expressions;
  private readonly places: Map<Node, Place>;
  private readonly runCycles: number;
  private readonly slotsAt: number;
  private readonly resultsAt: number;
  private readonly tapes: Map<Frame, Tape>;
  private readonly inputs: Window[];
  private readonly outputs: Window[];
  private readonly arrays = new Map<Node, number>();
  private readonly clockAt: number;
  private readonly stallsAt: number;
  /** One cursor for each window, then one for the stalls; windows that advance together share theirs. */
  private readonly cursors = new Map<string, { cursor: Expression; amount: Word; stride: number; savedAt: number }>();
  private readonly cursorOf = new Map<Window, Expression>();
  private readonly tablesAt: number;
  private readonly tables: number[] = [];
  private readonly tableAddresses = new Map<string, number>();
  private readonly start: Store[] = [];
  private readonly blocks = new Map<string, Block>();
  private readonly afterRun: Store[] = [];

  constructor(
    private readonly graph: Graph,
    private readonly nodes: readonly Node[],
    sizes: Interface,
  ) {
    this.values = new Values(graph, { load: (node) => this.load(node), table: (bytes) => this.table(bytes) });
    this.make = this.values.make;
    this.places = planFrames(
      graph,
      nodes.filter(({ op }) => op === 'delay'),
    );
    const frames = [...new Set([...this.places.values()].map(({ frame }) => frame))];
    const bytesPerCycle = [...sizes.inputs, ...sizes.outputs].reduce((a, b) => a + b, (frames.length + 1) * CELL_BYTES);
    this.runCycles = Math.min(MAX_RUN_CYCLES, Math.floor(WORKSPACE_BYTES / 2 / bytesPerCycle));

    const { workspace } = this;
    this.slotsAt = workspace.allocate(sizes.slots);
    this.resultsAt = workspace.allocate(sizes.results);
    this.clockAt = this.cursor([HIGH], CELL_BYTES).savedAt;
    this.stallsAt = this.cursor(this.effect('stall').args[0], 1).savedAt;
    this.tapes = new Map(frames.map((frame) => [frame, this.tape(frame)]));
    this.inputs = sizes.inputs.map((bytes, index) => this.window(this.effect('take', index).args[0][0], bytes));
    this.outputs = sizes.outputs.map((bytes, index) => this.window(this.effect('emit', index).args[1][0], bytes));
    for (const node of nodes.filter(({ op }) => op === 'array')) {
      this.arrays.set(node, workspace.allocate(REGISTER_CELL_BYTES * bytesFor(node.width)));
    }
    this.tablesAt = workspace.end;
  }

  finish(): { program: Program; map: MemoryMap } {
    const { nodes, values } = this;
    // In this order the range of a delay's input is known before its output is read, unless it is fed back.
    for (const node of nodes) if (node.width > 0) values.node(node);
    for (const node of nodes) this.addStores(node);
    const cursors = [...this.cursors.values()];
    const program = {
      start: this.start,
      blocks: [...this.blocks.values()],
      steps: cursors.map(({ amount, stride }) => values.unsigned(amount, stride)),
      done: values.condition(this.effect('done').args[0][0]),
      finish: [...this.afterRun, ...cursors.map(({ cursor, savedAt }) => this.storeAt(savedAt, CELL_BYTES, cursor))],
    };
    const { runCycles, slotsAt, resultsAt, clockAt, stallsAt, inputs, outputs, tablesAt } = this;
    const places = { slotsAt, resultsAt, clockAt, stallsAt, inputs, outputs, tapes: [...this.tapes.values()] };
    return { program, map: { runCycles, ...places, tablesAt, tables: Uint8Array.from(this.tables) } };
  }

  private effect(op: Node['op'], index = 0): Node {
    return this.graph.effects.find((effect) => effect.op === op && effect.index === index)!;
  }

  private cursor(amount: Word, stride: number): { cursor: Expression; savedAt: number } {
    const key = `${amount.join()} ${stride}`;
    if (!this.cursors.has(key)) {
      const cursor = this.make.cursor(this.cursors.size);
      this.cursors.set(key, { cursor, amount, stride, savedAt: this.workspace.allocate(CELL_BYTES) });
    }
    return this.cursors.get(key)!;
  }

  /** There is room beyond the last item for the widest load or store. */
  private window(enable: Bit, stride: number, extraBytes = CELL_BYTES): Window {
    const { cursor, savedAt } = this.cursor([enable], stride);
    const window = { base: this.workspace.allocate(this.runCycles * stride + extraBytes), stride, cursorAt: savedAt };
    this.cursorOf.set(window, cursor);
    return window;
  }

  private tape({ enable, size }: Frame): Tape {
    const frameBytes = size * CELL_BYTES;
    return Object.assign(this.window(enable, CELL_BYTES, frameBytes), { frameBytes });
  }

  private table(bytes: readonly number[]): number {
    const key = bytes.join();
    if (!this.tableAddresses.has(key)) {
      const address = this.workspace.allocate(bytes.length);
      bytes.forEach((byte, at) => (this.tables[address - this.tablesAt + at] = byte));
      this.tableAddresses.set(key, address);
    }
    return this.tableAddresses.get(key)!;
  }

  /** The address and access of the part of a node that lies in memory. For a delay, `stage` counts from its output. */
  private locate(node: Node, index: Word = [], stage = 0): { address: Expression; access: Access } {
    const { values } = this;
    const inWindow = (window: Window, offset: number, bytes: number): ReturnType<Lowering['locate']> => ({
      address: this.cursorOf.get(window)!,
      access: { offset: window.base + offset, bytes, space: 'cycle' },
    });
    const bits = node.width || node.args[0].length;
    switch (node.op) {
      case 'delay': {
        const { frame, at } = this.places.get(node)!;
        return inWindow(this.tapes.get(frame)!, (at + stage) * CELL_BYTES, CELL_BYTES);
      }
      case 'input':
      case 'emit':
        return inWindow((node.op === 'input' ? this.inputs : this.outputs)[node.index], node.offset, bytesFor(bits));
      case 'array': {
        const bytes = bytesFor(bits);
        return {
          address: values.unsigned(index, bytes),
          access: { offset: this.arrays.get(node)!, bytes, space: 'array' },
        };
      }
      case 'memory':
      case 'storeMemory':
        return {
          address: values.unsigned(index),
          access: { offset: memoryCellBase(node.index), bytes: 1, space: 'array' },
        };
      case 'external':
      case 'storeExternal':
        return {
          address: values.unsigned(index),
          access: { offset: EXTERNAL_BASE, bytes: bits / 8, space: 'external' },
        };
      default:
        return {
          address: this.make.constant(0),
          access: { offset: this.slotsAt + node.index, bytes: 1, space: 'fixed' },
        };
    }
  }

  private load(node: Node): Expression {
    const { address, access } = this.locate(node, node.args[node.op === 'array' ? 1 : 0]);
    const facts = node.op === 'delay' ? this.delayFacts(node) : access.bytes === 3 ? UNKNOWN : undefined;
    return this.make.load(address, access, facts);
  }

  private delayFacts(node: Node): Facts {
    const data = neededWord(node, 0);
    if (!this.values.isReady(data)) return UNKNOWN;
    const { follows } = this.places.get(node)!;
    return this.initialValues(node).reduce<Facts>(either, follows ? this.values.node(follows) : this.values.word(data));
  }

  private initialValues({ initial, live }: Node): Expression[] {
    return initial.map((word) => this.values.word(word.map((bit, at) => (hasBit(live, at) ? bit : ANY))));
  }

  private storeAt(offset: number, bytes: number, value: Expression): Store {
    return { address: this.make.constant(0), access: { offset, bytes, space: 'cycle' }, value };
  }

  /** Stores with one enable share a block, unless `apart` gives them one of their own. */
  private store(enable: Bit, store: Store, apart = ''): void {
    if (enable === LOW) return;
    const key = `${enable} ${apart}`;
    if (!this.blocks.has(key)) this.blocks.set(key, { guard: this.values.condition(enable), stores: [] });
    this.blocks.get(key)!.stores.push(store);
  }

  private addStores(node: Node): void {
    const [, second, third, fourth] = node.args;
    const data = (): Expression => this.values.word(neededWord(node, 0));
    switch (node.op) {
      case 'delay':
        this.initialValues(node).forEach((value, stage) => {
          this.start.push(this.storeAt(this.locate(node, [], stage).access.offset, CELL_BYTES, value));
        });
        if (this.places.get(node)!.follows) return;
        return this.store(second[0], { ...this.locate(node, [], node.initial.length), value: data() });
      case 'array':
        this.fillArray(node);
        return this.store(fourth[0], { ...this.locate(node, third), value: data() });
      case 'emit':
        return this.store(second[0], { ...this.locate(node), value: data() });
      case 'storeMemory':
        return this.store(third[0], { ...this.locate(node, second), value: data() });
      case 'storeExternal':
        // Write ports keep their order, as the later one wins.
        return this.store(third[0], { ...this.locate(node, second), value: data() }, `port ${node.id}`);
      case 'result':
        this.afterRun.push(this.storeAt(this.resultsAt + node.index, 1, data()));
    }
  }

  private fillArray(node: Node): void {
    const contents = new Int32Array(Uint8Array.from(littleEndian(node.table, bytesFor(node.width))).buffer);
    contents.forEach((value, at) => {
      this.start.push(this.storeAt(this.arrays.get(node)! + at * CELL_BYTES, CELL_BYTES, this.make.constant(value)));
    });
  }
}
