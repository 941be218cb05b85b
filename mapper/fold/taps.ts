/**
 * How each operand of a unit gets its values. One that is not there in its cycle comes through a line of registers,
 * or from a queue that keeps the last few values of its source.
 */
import { countDistinct, groupBy, sumOf } from '../collections.js';
import { modulo } from '../numbers.js';
import { arityOf, bytesRead } from './costs.js';
import { isFixed, portOf, type Op, type Use } from './operations.js';
import type { Timetable } from './timetable.js';
import { isRegister, type Unit } from './units.js';

/** One input of an operand's multiplexer. */
export interface Tap {
  readonly source: Unit;
  readonly readers: readonly Op[];
  readonly uses: readonly Use[];
  readonly queue?: Queue;
  /** In cycles, after the queue if there is one. */
  delay: number;
}

export interface Queue {
  /** The members of the source whose values go in. */
  readonly writers: readonly Op[];
  /** For each reader: 1 for the newest value, 2 for the one before, and so on. */
  readonly ages: readonly number[];
}

/** The taps of each operand of each unit. Readers that no tap serves read a constant or a parameter. */
export type Wiring = Map<Unit, Tap[][]>;

/** In cells a byte. */
const ONE_REGISTER = 0.3;
/** In cells: a queue's enable, and the addresses of one that is read at several ages. */
const ENABLE = 0.6;
const ADDRESSES = 3;

/** A queue that is read at several ages takes register cells, and must save `fileToll` cells for each of them. */
export function wiringOf(table: Timetable, fileToll: number, depth: number): Wiring {
  const planner = new TapPlanner(table, fileToll, depth);
  return new Map(table.units.all.map((unit) => [unit, planner.operandsOf(unit)]));
}

/** The cells of an operand's taps and of the multiplexers that choose among them. `depth` is a register cell's. */
export function tapCost(taps: readonly Tap[], bytes: number, depth: number): number {
  const line = (length: number): number => bytes * (length === 1 ? ONE_REGISTER : Math.ceil(length / depth));
  const queueCost = ({ ages }: Queue): number => {
    const [newest, oldest] = [Math.min(...ages), Math.max(...ages)];
    if (newest === oldest) return ENABLE + line(oldest);
    const pages = Math.ceil((oldest - newest + 1) / depth);
    return ENABLE + ADDRESSES + (bytes + 1) * (2 * pages - 1) - 1 + (oldest > pages * depth ? line(newest - 1) : 0);
  };
  return (
    sumOf(taps, ({ queue, delay }) => bytes + line(delay) + (queue ? queueCost(queue) : 0)) -
    (taps.length > 0 ? bytes : 0)
  );
}

/** One reader's need, with the cycles of delay that would serve it: from `least` to `most`, unless that is empty. */
interface Need {
  readonly reader: Op;
  readonly use: Use;
  readonly least: number;
  readonly most: number;
}

class TapPlanner {
  /** The last cycle in which each operation's value is still there. */
  private readonly lasts: number[];

  constructor(
    private readonly table: Timetable,
    private readonly fileToll: number,
    private readonly depth: number,
  ) {
    this.lasts = [...table.cycles];
  }

  /** Units must be planned in their order, as an unshared one keeps its value while its operands do. */
  operandsOf(unit: Unit): Tap[][] {
    const { members } = unit;
    const operands = Array.from({ length: arityOf(members) }, (_, position) => {
      const readers = members.filter(({ args }) => position < args.length && !isFixed(args[position].op));
      const sources = groupBy(readers, ({ args }) => this.table.units.of[args[position].op.index]);
      return [...sources].flatMap(([source, served]) => {
        const needs = served.map((reader) => this.need(reader, reader.args[position]));
        return this.cheapest(source, needs, bytesRead(served, position));
      });
    });
    const [op] = members;
    if (members.length === 1 && !isRegister(unit) && !portOf(op)) {
      this.lasts[op.index] = Math.min(
        this.table.cycles[op.index] + this.table.interval - 1,
        ...operands.flat().map((tap) => this.lastOf(tap)),
      );
    }
    return operands;
  }

  private lastOf({ readers, uses, queue, delay }: Tap): number {
    const { cycles, interval } = this.table;
    if (!queue) return this.lasts[uses[0].op.index] + delay;
    const now = cycles[readers[0].index];
    return now + modulo(cycles[uses[0].op.index] - now, interval);
  }

  /** In a loop, a value passes all the registers that the timetable allowed for, although it might last. */
  private need(reader: Op, use: Use): Need {
    const { cycles, interval, units } = this.table;
    const source = units.of[use.op.index];
    const [now, made] = [cycles[reader.index], cycles[use.op.index]];
    if (use.steps > 0) return { reader, use, least: Infinity, most: -Infinity };
    if (isRegister(source)) return { reader, use, least: Math.max(0, now - made), most: now - made + interval - 1 };
    const isInLoop = source.loop !== undefined && source.loop === units.of[reader.index].loop;
    return { reader, use, least: Math.max(0, now - (isInLoop ? made : this.lasts[use.op.index])), most: now - made };
  }

  private cheapest(source: Unit, needs: readonly Need[], bytes: number): Tap[] {
    // The scheduler can spread a line's registers over a loop, but not a queue's. It needs two for a load's latency.
    const isInLoop = source.loop !== undefined && source.loop === this.table.units.of[needs[0].reader.index].loop;
    const isOneDelay = needs.every(({ least }) => least === needs[0].least && least <= this.depth);
    const needsLines = isInLoop && (isOneDelay || needs[0].use.op.action.op === 'load');
    const plan = (isQueued: (need: Need) => boolean, asFile: boolean): Tap[] => {
      const queued = needs.filter((need) => need.use.steps > 0 || (!needsLines && isQueued(need)));
      const whole = queued.length > 0 ? this.queue(source, queued) : undefined;
      const byAge = groupBy(queued.keys(), (at) => whole!.queue!.ages[at]);
      const apart = [...byAge.values()].map((places) =>
        this.queue(
          source,
          places.map((at) => queued[at]),
          whole!.queue!.writers,
        ),
      );
      return [
        ...this.lines(
          source,
          needs.filter((need) => !queued.includes(need)),
        ),
        ...(asFile && whole ? [whole] : apart),
      ];
    };
    const isOver = ({ reader, use }: Need): boolean =>
      this.table.cycles[reader.index] > this.table.cycles[use.op.index];
    const plans = [plan(() => false, false)];
    if (needs.some(({ least }) => least > 0)) {
      plans.push(
        plan(() => false, true),
        plan(({ least }) => least > 0, false),
        plan(({ least }) => least > 0, true),
      );
      if (countDistinct(needs, ({ least }) => least) > 1) plans.push(plan(isOver, false), plan(isOver, true));
    }
    const toll = ({ queue }: Tap): number => (queue && new Set(queue.ages).size > 1 ? this.fileToll * (bytes + 2) : 0);
    const price = (taps: readonly Tap[]): number => tapCost(taps, bytes, this.depth) + sumOf(taps, toll);
    return plans.reduce((best, other) => (price(other) < price(best) ? other : best));
  }

  /** The fewest delays that serve all the needs, each as short as it can be. */
  private lines(source: Unit, needs: readonly Need[]): Tap[] {
    const taps: Tap[] = [];
    for (let open = needs; open.length > 0;) {
      const limit = Math.min(...open.map(({ most }) => most));
      const served = open.filter(({ least }) => least <= limit);
      taps.push({ ...tapFor(source, served), delay: Math.max(...served.map(({ least }) => least)) });
      open = open.filter(({ least }) => least > limit);
    }
    return taps;
  }

  private queue(
    source: Unit,
    needs: readonly Need[],
    writers: readonly Op[] = source.members.filter((op) => needs.some(({ use }) => use.op === op)),
  ): Tap {
    const { cycles, interval } = this.table;
    const writesBefore = (cycle: number): number =>
      sumOf(writers, ({ index }) => Math.ceil((cycle - cycles[index]) / interval));
    const ages = needs.map(
      ({ reader, use }) =>
        writesBefore(cycles[reader.index]) - writesBefore(cycles[use.op.index] - use.steps * interval),
    );
    return { ...tapFor(source, needs), queue: { writers, ages } };
  }
}

function tapFor(source: Unit, needs: readonly Need[]): Tap {
  return { source, readers: needs.map(({ reader }) => reader), uses: needs.map(({ use }) => use), delay: 0 };
}
