/** The nodes of a tap: its queue, if it has one, and its line of registers. */
import { exactly, hull, typeOfRange } from '../../frontend/dataflow/ranges.js';
import type { NodeId, Range } from '../../frontend/graph.js';
import { countDistinct } from '../collections.js';
import { TABLE_SIZE } from '../lower/tabulate.js';
import { modulo } from '../numbers.js';
import { hullOf } from './costs.js';
import type { GraphWriter } from './graph-writer.js';
import type { Op } from './operations.js';
import type { Guard } from './quiet-start.js';
import type { Queue, Tap } from './taps.js';
import type { Unit } from './units.js';

/** What goes into a queue, and when. */
interface Feed {
  readonly key: string;
  readonly range: Range;
  value(): NodeId;
  enable(): NodeId;
}

export class TapWriter {
  /** Complete once the graph is finished. */
  readonly guards: Guard[] = [];

  constructor(
    private readonly graph: GraphWriter,
    private readonly cycles: readonly number[],
    private readonly outputOf: (unit: Unit) => NodeId,
    /** The keys of the guards to leave out. */
    private readonly needless: ReadonlySet<string>,
    /** Of a register cell. */
    private readonly depth: number,
  ) {}

  write(tap: Tap): NodeId {
    const { graph } = this;
    const { source, uses, queue, delay } = tap;
    const range = hull(hullOf(uses), exactly(0n));
    const queued = queue && this.queue(tap, queue);
    // The lowering learns about a signal from its readers' ranges. So readers of only some lanes get a signal of
    // their own, even through no register.
    const isPart = !queue && countDistinct(uses, ({ op }) => op) < source.members.length;
    if (delay === 0 && !isPart) return queued ?? this.outputOf(source);
    const key = `line ${queued} ${[...new Set(uses.map(({ op }) => op.index))]} ${delay} ${range.lo} ${range.hi}`;
    return graph.once(key, () => graph.delay(() => queued ?? this.outputOf(source), delay, range));
  }

  private queue(tap: Tap, { writers, ages }: Queue): NodeId {
    const [newest, oldest] = [Math.min(...ages), Math.max(...ages)];
    const feed = this.feed(tap, writers);
    if (newest === oldest) return this.aged(feed, oldest, tap);
    // A file that is longer than it need be has a dearer counter.
    const size = Math.min(this.depth, TABLE_SIZE);
    const pages = 2 ** Math.ceil(Math.log2(Math.ceil((oldest - newest + 1) / size)));
    const skipped = oldest > pages * size ? newest - 1 : 0;
    const input = skipped > 0 ? { ...feed, value: () => this.aged(feed, skipped) } : feed;
    return this.file(input, tap, { writers, ages: ages.map((age) => age - skipped) }, pages * size);
  }

  /**
   * Where earlier steps are read, those before the first must leave zeros. Their writes are skipped, unless they fall
   * between real ones, which are counted.
   */
  private feed({ source, uses }: Tap, writers: readonly Op[]): Feed {
    const { graph } = this;
    const times = this.cyclesOf(writers);
    const range = hull(hullOf(writers), exactly(0n));
    const key = writers.map(({ index }) => index).join();
    const looksBack = !this.needless.has(key) && uses.some(({ steps, startsAnyhow }) => steps > 0 && !startsAnyhow);
    const overlaps = Math.max(...times) - Math.min(...times) >= graph.interval;
    const output = (): NodeId => this.outputOf(source);
    const early = times.flatMap((time) =>
      Array.from({ length: time / graph.interval }, (_, back) => time - (back + 1) * graph.interval),
    );
    if (looksBack && early.length > 0) graph.later(() => this.guards.push({ key, value: output(), cycles: early }));
    return {
      key: `${key} ${looksBack}`,
      range,
      value: () => (looksBack && overlaps ? graph.select(graph.valid(times), output(), graph.constant(0)) : output()),
      enable: () => (looksBack && !overlaps ? graph.valid(times) : graph.during(times)),
    };
  }

  private aged({ key, range, value, enable }: Feed, age: number, tap?: Tap): NodeId {
    const { graph } = this;
    const read = tap ? [...new Set(tap.uses.map(({ op }) => op.index))] : [];
    return graph.once(`queue ${key} ${age} ${read}`, () => graph.delay(value, age, range, enable));
  }

  /** A state array that is written round and round. If a step's writes cover all ages, each has a fixed address. */
  private file(feed: Feed, tap: Tap, { writers, ages }: Queue, length: number): NodeId {
    const { graph } = this;
    const { name = 'queue', span } = writers[0];
    const readTimes = this.cyclesOf(tap.readers).map((cycle) => cycle - tap.delay);
    const readAt = (entries: readonly number[]): NodeId =>
      graph.table(entries.map((entry, at) => [readTimes[at], BigInt(entry)]));
    const phases = this.cyclesOf(writers)
      .map((cycle) => modulo(cycle, graph.interval))
      .sort((a, b) => a - b);
    const enable = feed.enable();
    let [writeIndex, readIndex] = [0, 0];
    if (Math.max(...ages) <= writers.length && writers.length <= length) {
      const written = (cycle: number): number => phases.filter((phase) => phase < modulo(cycle, graph.interval)).length;
      writeIndex = graph.table(phases.map((phase, at) => [phase, BigInt(at)]));
      readIndex = readAt(ages.map((age, at) => modulo(written(readTimes[at]) - age, writers.length)));
    } else {
      writeIndex = graph.counter(length, enable);
      const sum = graph.binary('add', writeIndex, readAt(ages.map((age) => length - age)));
      readIndex = graph.add({ op: 'wrap', bits: Math.log2(length), signed: false }, [sum]);
    }
    const buffer = graph.buffers.length;
    graph.buffers.push({
      name: `${name} (queue ${buffer})`,
      type: typeOfRange(feed.range),
      length,
      banks: 1,
      shared: false,
      initial: [],
      span,
    });
    graph.later(() =>
      graph.effects.push({ op: 'write', buffer, index: writeIndex, value: feed.value(), enable, span }),
    );
    return graph.add({ op: 'read', buffer }, [readIndex], feed.range);
  }

  private cyclesOf(ops: readonly Op[]): number[] {
    return ops.map(({ index }) => this.cycles[index]);
  }
}
