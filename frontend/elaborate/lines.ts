/**
 * Delays that are long, or whose length is known only at run time, as rings in a buffer of their own. Taps of one
 * value share its rings.
 *
 *     x@(2 * w + 1)   →   ring(ring(x, w), w)@1,  where ring reads and then overwrites entry p, and p turns at w
 */
import type { Builder } from '../dataflow/builder.js';
import { isPure } from '../dataflow/operations.js';
import { bitLength, BOOLEAN, exactly, hull, minimum, typeOfRange } from '../dataflow/ranges.js';
import { reachable } from '../dataflow/settle.js';
import { argsOf, nameTerm, rangeOfTerm, splitOffset, type Signal, type Term } from '../dataflow/terms.js';
import { fail, formatCount, formatInteger } from '../diagnostics.js';
import type { Buffer, IntType, Range, Span } from '../graph.js';
import { LIMITS } from '../limits.js';
import type { Room } from '../room.js';
import type { KernelDraft } from './kernel-draft.js';

/** What is delayed, in which steps it moves, and what the delay shows until it is full. */
export interface Feed {
  readonly value: Term;
  readonly enable: Term;
  readonly initial: Term;
  readonly span: Span;
}

/** In register cells: the most that are cheaper than a ring, whatever that costs. */
const IN_REGISTERS = 2;
/** In register cells: a stretch between constant taps becomes a ring from this length, or from half of it in a line twice as long. */
const LONG = 8;
const MEMORY_CELL_AREA = 4;

/** Steps that stay outside a ring whose value may come round to itself, so that the way round can be pipelined. */
const SLACK = 3n;
const MOST_CHAINED = 16n;

export class Lines {
  private readonly made = new Map<string, Term>();
  /** Constant delays, by what they are fed and then by their length. They wait until all are known. */
  private readonly taps = new Map<string, { feed: Feed; forwards: Map<number, Signal> }>();
  private count = 0;
  /** In steps. */
  private readonly inRegisters: number;
  private readonly long: number;

  constructor(
    private readonly graph: Builder,
    private readonly draft: KernelDraft,
    private readonly room: Room,
  ) {
    const { register, memory } = room.depths;
    this.inRegisters = IN_REGISTERS * register;
    this.long = memory > MEMORY_CELL_AREA * register ? LONG * register : Infinity;
  }

  constant(feed: Feed, steps: number): Term {
    if (steps < this.long / 2 || this.draft.recorder) return this.plain(feed, steps);
    const key = this.keyOf('taps', feed.value, feed.enable, feed.initial);
    if (!this.taps.has(key)) this.taps.set(key, { feed, forwards: new Map() });
    const { forwards } = this.taps.get(key)!;
    if (!forwards.has(steps)) forwards.set(steps, this.graph.forward(heldRange(feed)));
    return forwards.get(steps)!;
  }

  /** `length` lies from 0 to the limit of a delay. */
  variable(feed: Feed, length: Signal): Term {
    const isFixed = reachable([length]).every(({ operation }) => isPure(operation) || operation.op === 'param');
    const { base, offset } = splitOffset(length);
    if (isFixed && offset > 0n && typeof base !== 'bigint' && base.range.lo >= 0n) {
      return this.constant({ ...feed, value: this.variable(feed, base) }, Number(offset));
    }
    const { unit, times } = isFixed ? multipleOf(length) : { unit: length, times: 1n };
    let { value } = feed;
    for (let line = 0n; line < times; line++) {
      const fed = { ...feed, value };
      value = this.once(this.keyOf('line', value, feed.enable, feed.initial, unit), () => {
        const delayed = isFixed ? this.ring(fed, unit) : this.tappedRing(fed, unit);
        return this.graph.select(this.graph.binary('eq', unit, 0n), fed.value, delayed);
      });
    }
    return value;
  }

  /** Builds the constant delays. Rings take only the memory cells that buffers and large tables leave. */
  close(): void {
    for (const { feed, forwards } of this.taps.values()) {
      const lengths = [...forwards.keys()].sort((a, b) => a - b);
      const type = typeOfRange(heldRange(feed));
      const shortest = lengths.at(-1)! >= 2 * this.long ? this.long / 2 : this.long;
      let [last, reached] = [feed, 0];
      lengths.forEach((length, at) => {
        const gap = this.withoutShortPage(length - (lengths[at - 1] ?? 0));
        if (gap >= shortest && type.bits <= LIMITS.typeBits && this.cellsOf(type, gap) <= this.spareCells()) {
          const value = this.ring({ ...feed, value: this.plain(last, length - gap - reached) }, BigInt(gap));
          [last, reached] = [{ ...feed, value }, length];
        }
        this.graph.resolve(forwards.get(length)!, this.plain(last, length - reached));
      });
    }
  }

  private plain({ value, enable, initial, span }: Feed, steps: number): Term {
    return steps === 0 ? value : this.graph.at(span).delay(value, enable, initial, steps);
  }

  /** A delay whose length stays the same through a launch. One access reads the oldest entry and replaces it. */
  private ring(feed: Feed, steps: Term): Term {
    const graph = this.graph.at(feed.span);
    const isUndefinedYet = ({ operation, args }: Signal): boolean => operation.op === 'forward' && args.length === 0;
    const mayRecur = !this.draft.recorder && reachable([feed.value]).some(isUndefinedYet);
    const slack = mayRecur && rangeOfTerm(steps).lo > 1n ? minimum(SLACK, rangeOfTerm(steps).lo - 1n) : 0n;
    const length = graph.binary('sub', steps, slack);
    const { place, hasTurned } = this.pointer(feed.enable, length);
    const buffer = this.buffer(feed, rangeOfTerm(length).hi);
    const oldest = this.exchange(buffer, feed, place, place);
    return this.plain(
      { ...feed, value: buffer.shared ? graph.select(hasTurned(), oldest, feed.initial) : oldest },
      Number(slack),
    );
  }

  /** A delay whose length may change from step to step. It is written at one place, and read that far behind. */
  private tappedRing(feed: Feed, length: Signal): Term {
    const graph = this.graph.at(feed.span);
    const bits = Math.max(1, bitLength(length.range.hi - 1n));
    const { place, hasTurned } = this.pointer(feed.enable, 1n << BigInt(bits));
    const buffer = this.buffer(feed, 1n << BigInt(bits));
    const behind = graph.binary('sub', place, length);
    const entry = this.exchange(buffer, feed, graph.wrap(behind, { bits, signed: false }), place);
    if (!buffer.shared) return entry;
    return graph.select(graph.or(hasTurned(), graph.not(graph.binary('lt', behind, 0n))), entry, feed.initial);
  }

  private exchange(buffer: Buffer, { value, enable, span }: Feed, from: Term, to: Term): Term {
    const { draft } = this;
    const { range } = buffer.type;
    const entry =
      draft.recorder?.read(buffer, from, 1n, range) ??
      this.graph.make({ op: 'read', buffer: draft.bufferNumber(buffer) }, [from], range);
    draft.write(buffer, to, value, enable, span);
    return entry;
  }

  /** Counts the enabled steps round and round, below `length`. */
  private pointer(enable: Term, length: Term): { place: Term; hasTurned(): Term } {
    const { graph } = this;
    const range = { lo: 0n, hi: rangeOfTerm(length).hi - 1n };
    const isLast = (place: Term): Term =>
      typeof length === 'bigint'
        ? graph.binary('eq', place, length - 1n)
        : graph.not(graph.binary('lt', place, graph.binary('sub', length, 1n)));
    const place = this.once(this.keyOf('place', enable, length), () => {
      if (range.hi === 0n) return 0n;
      const forward = graph.forward(range);
      const counter = { op: 'counter', ...(typeof length === 'bigint' && { count: Number(length) }) } as const;
      const counted = this.draft.recorder
        ? graph.delay(graph.select(isLast(forward), 0n, graph.binary('add', forward, 1n)), enable, 0n, 1, range)
        : graph.make(counter, [enable, isLast(forward)], range);
      graph.resolve(forward, counted);
      nameTerm(counted, 'place in a delay');
      return counted;
    });
    return { place, hasTurned: () => graph.delay(1n, graph.and(enable, isLast(place)), 0n, 1, BOOLEAN) };
  }

  /** Memory cells keep what the last launch left, so only a state array starts with the initial value in it. */
  private buffer(feed: Feed, entries: bigint): Buffer {
    const { value, initial, span } = feed;
    const type = typeOfRange(hull(heldRange(feed), exactly(0n)));
    const name = (typeof value !== 'bigint' && value.name) || 'a value';
    const length = Number(entries);
    if (type.bits > LIMITS.typeBits) fail(span, `a delay of run-time length holds at most ${LIMITS.typeBits} bits`);
    if (typeof initial === 'bigint' && (entries <= this.inRegisters || this.draft.recorder)) {
      return this.draft.stateArray(`delay of ${name}`, type, Array<bigint>(length).fill(initial), span);
    }
    if (this.cellsOf(type, length) > this.room.memoryCells) {
      const needs = `${formatInteger(length)} steps, in ${formatCount(this.cellsOf(type, length), 'memory cell')}`;
      fail(
        span,
        `this delay needs room for ${needs}, but the array has ${this.room.memoryCells}`,
        'narrow the type of its length, as in `param width: 1..=720`',
      );
    }
    return {
      name: `${name} in ${this.draft.name}#${++this.count} (delay)`,
      type,
      length,
      banks: 1,
      shared: true,
      initial: [],
      span,
    };
  }

  private spareCells(): number {
    const buffers = this.draft.buffers
      .filter(({ shared }) => shared)
      .map(({ type, length, banks }) => banks * this.cellsOf(type, length / banks));
    const tables = this.graph.tablesUsed().filter(({ length }) => length > this.inRegisters);
    const used = [
      ...buffers,
      ...tables.map((table) => this.cellsOf(typeOfRange(table.map(exactly).reduce(hull)), table.length)),
    ];
    return used.reduce((left, cells) => left - cells, this.room.memoryCells);
  }

  /** The few steps past a whole number of pages are cheaper in register cells. */
  private withoutShortPage(steps: number): number {
    const rest = steps % this.room.depths.memory;
    return rest <= this.inRegisters ? steps - rest : steps;
  }

  private cellsOf({ bits }: IntType, entries: number): number {
    return Math.ceil(bits / 8) * Math.ceil(entries / this.room.depths.memory);
  }

  private once(key: string, make: () => Term): Term {
    if (!this.made.has(key)) this.made.set(key, make());
    return this.made.get(key)!;
  }

  private keyOf(kind: string, ...terms: Term[]): string {
    return `${kind} ${this.draft.recorder?.step} ${terms.map((term) => (typeof term === 'bigint' ? term : `%${term.id}`))}`;
  }
}

function heldRange({ value, initial }: Feed): Range {
  return hull(rangeOfTerm(value), rangeOfTerm(initial));
}

/** A length as a few times another. */
function multipleOf(length: Signal): { unit: Signal; times: bigint } {
  const [unit, factor] = argsOf(length, 'mul') ?? argsOf(length, 'shl') ?? [];
  if (typeof unit !== 'object' || typeof factor !== 'bigint' || unit.range.lo < 0n) return { unit: length, times: 1n };
  const times = length.operation.op === 'shl' ? 1n << factor : factor;
  return times <= MOST_CHAINED ? { unit, times } : { unit: length, times: 1n };
}
