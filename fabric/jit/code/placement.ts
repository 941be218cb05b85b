/** Gives a graph's state, streams and tables their places in the workspace. All its cycles share them. */
import { MAX_ITEM_BYTES, MAX_STREAMS } from '../../architecture.js';
import { FabricError } from '../../errors.js';
import { EXTERNAL_BASE, MARGIN_BYTES, MEMORY_CELLS_BASE, WORKSPACE_BASE, WORKSPACE_BYTES } from '../../storage.js';
import { bitLength, HIGH, LOW, type Graph, type Node, type Word } from '../graph/graph.js';
import type { Access, Table } from './expression.js';
import {
  bytesFor,
  CELL_BYTES,
  littleEndian,
  PACE_BITS,
  type MemoryMap,
  type Merger,
  type Tape,
  type Window,
} from './program.js';
import { planFrames, type Frame, type Place } from './tapes.js';

/** Long enough that the host's work between runs vanishes, and short enough for the cache and for the tally. */
const RUN_CYCLES = 2000;
/** A wide watch shortens the runs, but they must outlast any warm-up. */
const SHORTEST_RUN_CYCLES = 256;
/** An input stream has the same window in every context, so the host knows how much of it is still zeros. */
const INPUT_WINDOW_BYTES = RUN_CYCLES * MAX_ITEM_BYTES + 256;

/** The sizes of what a context exchanges with the host. */
export interface Interface {
  readonly slots: number;
  readonly results: number;
  /** The bytes of an item, for each stream. */
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
}

/** A count that advances by `stride` times an operand of an effect. Windows that advance together share one. */
export interface Cursor {
  readonly number: number;
  readonly stride: number;
  /** None for the clock. */
  readonly follows?: { readonly op: Node['op']; readonly index: number; readonly arg: number };
  readonly savedAt: number;
}

/** The address of an access is its offset plus either a cursor or an index that counts accesses. */
export interface Location {
  readonly access: Access;
  readonly cursor?: Cursor;
}

/** What a cursor advances by in one cycle, in strides. None if the effect that it follows is not among these. */
export function amountOf(effects: readonly Node[], { follows }: Cursor): Word | undefined {
  return effects.find(({ op, index, offset }) => op === follows?.op && index === follows.index && offset === 0)?.args[
    follows!.arg
  ];
}

export class Placement {
  private next = WORKSPACE_BASE + MAX_STREAMS * INPUT_WINDOW_BYTES;
  private readonly cursorsByKey = new Map<string, Cursor>();
  private readonly cursorOf = new Map<Window, Cursor>();
  private readonly places: Map<Node, Place>;
  private readonly tapes: Map<Frame, Tape>;
  private readonly arrays: Map<number, number>;
  private readonly tables: number[] = [];
  private readonly tablesByKey = new Map<string, Table>();
  private readonly fixed: Omit<MemoryMap, 'tables'>;
  private readonly runCycles: number;
  /** Whether it loads from external memory. */
  readonly isMirrored: boolean;
  readonly scratchAt: number;

  constructor(
    private readonly graph: Graph,
    nodes: readonly Node[],
    sizes: Interface,
    private readonly phases: readonly Graph[],
    warmUp: number,
  ) {
    const ofKind = (op: Node['op']): Node[] => nodes.filter((node) => node.op === op);
    const effect = (op: Node['op'], index = 0): Node => ofKind(op).find((node) => node.index === index)!;
    this.isMirrored = ofKind('external').length > 0;
    this.places = planFrames(graph, ofKind('delay'));
    const frames = new Map([...this.places].map(([delay, { frame }]) => [frame, delay]));
    const inPeriods = (cycles: number): number => cycles - (cycles % phases.length);
    const bytesPerCycle = sizes.outputs.reduce((a, b) => a + b, frames.size * CELL_BYTES);
    this.runCycles = inPeriods(
      Math.max(
        SHORTEST_RUN_CYCLES,
        Math.min(RUN_CYCLES - graph.ahead.lead, Math.floor(WORKSPACE_BYTES / 2 / bytesPerCycle)),
      ),
    );

    const clockAt = this.cursor(`${HIGH} ${CELL_BYTES}`, CELL_BYTES).savedAt;
    this.tapes = new Map([...frames].map(([frame, delay]) => [frame, this.tape(frame, delay)]));
    this.arrays = new Map(
      ofKind('array').map(({ id, width, table }) => [id, this.allocate(table.length * bytesFor(width))]),
    );
    this.scratchAt = this.allocate(CELL_BYTES);
    this.fixed = {
      warmUp,
      period: phases.length,
      runCycles: this.runCycles,
      catchUp: graph.ahead.lead,
      slotsAt: this.allocate(sizes.slots),
      resultsAt: this.allocate(sizes.results),
      clockAt,
      tallyAt: this.cursor('tally', 1, { op: 'tally', index: 0, arg: 0 }).savedAt,
      tapes: [...this.tapes.values()],
      inputs: sizes.inputs.map((bytes, index) => {
        const take = effect('take', index);
        const window = this.window(this.streamCursor(take, 0, bytes), WORKSPACE_BASE + index * INPUT_WINDOW_BYTES);
        const takes = phases.filter(({ nodes }) => nodes[take.id].args[0][0] !== LOW).length;
        return Object.assign(window, {
          pace: Math.ceil((takes << PACE_BITS) / phases.length),
          lead: warmUp + takes + 1,
        });
      }),
      outputs: sizes.outputs.map((bytes, index) => this.newWindow(this.streamCursor(effect('emit', index), 1, bytes))),
      tablesAt: this.next,
    };
  }

  get cursors(): Cursor[] {
    return [...this.cursorsByKey.values()];
  }

  /** It has the tables that have been placed so far. */
  get map(): MemoryMap {
    return { ...this.fixed, tables: Uint8Array.from(this.tables) };
  }

  /** Tapes whose enables differ only while the context warms up need only one cursor after that. */
  mergers(): Merger[] {
    const [clock] = this.cursors;
    const leaders = new Map([[this.phases.map(() => HIGH).join(), clock]]);
    return [...this.tapes.values()].flatMap((tape) => {
      const cursor = this.cursorOf.get(tape)!;
      const enables = this.phases.map((phase) => amountOf(phase.effects, cursor)?.[0] ?? HIGH).join();
      const leader = leaders.get(enables) ?? cursor;
      leaders.set(enables, leader);
      return leader === cursor ? [] : [{ tape, from: cursor.number, to: leader.number }];
    });
  }

  /** A table is given its place when code first asks for that. */
  table(entries: readonly number[]): Table {
    const key = entries.join();
    if (!this.tablesByKey.has(key)) {
      const bytes = bytesFor(bitLength(entries.reduce((all, entry) => all | entry, 0)));
      let address: number | undefined;
      const place = (): number => (address ??= this.placeTable(littleEndian(entries, bytes)));
      this.tablesByKey.set(key, { id: this.tablesByKey.size, entries, bytes, place });
    }
    return this.tablesByKey.get(key)!;
  }

  /** Delays that lie end to end, each list from its output to its input. */
  chains(): Node[][] {
    const followed = new Set([...this.places.values()].map(({ follows }) => follows));
    const chainTo = (delay: Node | undefined): Node[] =>
      delay ? [delay, ...chainTo(this.places.get(delay)!.follows)] : [];
    return [...this.places.keys()].filter((delay) => !followed.has(delay)).map(chainTo);
  }

  /** Whether a delay's input is already in place, as the output of the one before it. */
  needsNoStore(delay: number): boolean {
    return this.places.get(this.graph.nodes[delay])!.follows !== undefined;
  }

  /** Stage 0 is the delay's output, and the one after its last is its input. */
  stage(delay: Node, stage: number): Location {
    const { frame, at } = this.places.get(delay)!;
    return this.inWindow(this.tapes.get(frame)!, (at + stage) * CELL_BYTES, CELL_BYTES);
  }

  array({ id, width }: Node): Location {
    return { access: { offset: this.arrays.get(id)!, bytes: bytesFor(width), space: 'array' } };
  }

  /** Where a node loads from, or an effect stores to. */
  locate({ op, id, index, offset, width, args }: Node): Location {
    const { nodes } = this.graph;
    const bits = width || args[0].length;
    switch (op) {
      case 'delay':
      case 'readDelay':
        return this.stage(nodes[id], 0);
      case 'storeDelay':
        return this.stage(nodes[index], nodes[index].initial.length);
      case 'readArray':
      case 'storeArray':
        return this.array(nodes[index]);
      case 'input':
        return this.inWindow(this.fixed.inputs[index], offset, bytesFor(bits));
      case 'emit':
        return this.inWindow(this.fixed.outputs[index], offset, bytesFor(bits));
      case 'memory':
      case 'storeMemory':
        return { access: { offset: MEMORY_CELLS_BASE + offset, bytes: 1, space: 'array' } };
      case 'external':
      case 'storeExternal':
        return { access: { offset: EXTERNAL_BASE, bytes: bits / 8, space: 'external', isMirrored: this.isMirrored } };
      case 'result':
        return { access: { offset: this.fixed.resultsAt + index, bytes: 1, space: 'cycle' } };
      default:
        return { access: { offset: this.fixed.slotsAt + index, bytes: 1, space: 'fixed' } };
    }
  }

  private placeTable(bytes: readonly number[]): number {
    const address = this.allocate(bytes.length);
    bytes.forEach((byte, at) => (this.tables[address - this.fixed.tablesAt + at] = byte));
    return address;
  }

  private inWindow(window: Window, offset: number, bytes: number): Location {
    return { cursor: this.cursorOf.get(window), access: { offset: window.base + offset, bytes, space: 'cycle' } };
  }

  private allocate(bytes: number): number {
    const address = this.next;
    this.next += Math.ceil(bytes / CELL_BYTES) * CELL_BYTES;
    if (this.next > EXTERNAL_BASE - MARGIN_BYTES) {
      throw new FabricError('the context is too large for the jit engine; use the step engine');
    }
    return address;
  }

  private cursor(key: string, stride: number, follows?: Cursor['follows']): Cursor {
    if (!this.cursorsByKey.has(key)) {
      this.cursorsByKey.set(key, {
        number: this.cursorsByKey.size,
        stride,
        follows,
        savedAt: this.allocate(CELL_BYTES),
      });
    }
    return this.cursorsByKey.get(key)!;
  }

  /** One that runs ahead stands still while the others catch up, so it shares no cursor with them. */
  private streamCursor({ id, op, index, args }: Node, arg: number, itemBytes: number): Cursor {
    return this.cursor(`${this.graph.ahead.effects.has(id) ? 'ahead ' : ''}${args[arg][0]} ${itemBytes}`, itemBytes, {
      op,
      index,
      arg,
    });
  }

  private window(cursor: Cursor, base: number): Window {
    const window = { base, stride: cursor.stride, cursorAt: cursor.savedAt };
    this.cursorOf.set(window, cursor);
    return window;
  }

  /** By default there is room beyond the last item for the widest store. */
  private newWindow(cursor: Cursor, extraBytes = CELL_BYTES): Window {
    return this.window(cursor, this.allocate((this.runCycles + this.graph.ahead.lead) * cursor.stride + extraBytes));
  }

  private tape({ enable, size }: Frame, member: Node): Tape {
    const frameBytes = size * CELL_BYTES;
    const cursor = this.cursor(enable === HIGH ? `${HIGH} ${CELL_BYTES}` : `tape ${enable}`, CELL_BYTES, {
      op: 'storeDelay',
      index: member.id,
      arg: 1,
    });
    return Object.assign(this.newWindow(cursor, frameBytes), { frameBytes });
  }
}
