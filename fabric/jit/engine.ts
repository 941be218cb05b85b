/**
 * The `jit` engine: a context's bits, compiled once to WebAssembly.
 *
 * A launch is a series of runs of a bounded number of cycles. Before each, the host fills the input windows with as
 * much as the run could take, and after it empties the output windows, so the generated loop checks no bounds.
 */
import { MAX_STREAMS } from '../architecture.js';
import { range } from '../device.js';
import type { Watch } from '../energy/watch.js';
import type { ContextBits, Launch, LoadedContext, LoadOptions, Outcome, TapeReader } from '../engine.js';
import { CycleLimitError } from '../errors.js';
import { checkLaunch, LaunchRecord, type ByteSink } from '../loading.js';
import { WORKSPACE_BYTES, type Storage } from '../storage.js';
import { compileCached } from './cached-code.js';
import { CELL_BYTES, type MemoryMap, type Window } from './code/program.js';
import { link } from './code/wasm.js';
import { Copier } from './copier.js';
import { Feed, type Filling } from './feed.js';
import { WORDS_SHIFT } from './graph/from-buses.js';

/** A storage's workspace, which its contexts take turns to use. */
interface Workspace {
  readonly words: Int32Array;
  /** By input stream. */
  readonly fillings: readonly Filling[];
  /** Whose tables are in it. */
  owner: MemoryMap | undefined;
}

const SHORTEST_FIRST_RUN = 32;

const workspaces = new WeakMap<Storage, Workspace>();

function workspaceOf(storage: Storage): Workspace {
  if (!workspaces.has(storage)) {
    const words = new Int32Array(storage.memory.buffer, storage.bytes.byteOffset, WORKSPACE_BYTES / CELL_BYTES);
    workspaces.set(storage, { words, fillings: range(MAX_STREAMS).map(() => ({ length: 0 })), owner: undefined });
  }
  return workspaces.get(storage)!;
}

export function loadJit(storage: Storage, context: ContextBits, options: LoadOptions = {}): LoadedContext {
  return new JitContext(storage, context, options);
}

class JitContext implements LoadedContext {
  private readonly run: (lastClock: number, isFirst: number) => number;
  private readonly map: MemoryMap;
  private readonly record: LaunchRecord;
  private readonly sinks: readonly ByteSink[];
  private readonly feeds: readonly Feed[];
  private readonly outputCopiers: readonly Copier[];
  private readonly bytes: Uint8Array;
  private readonly words: Int32Array;
  private readonly workspace: Workspace;
  private readonly slotCount: number;
  private firstRunCycles: number;
  private readonly watched?: { readonly watch: Watch; readonly rows: Window };
  private readonly taped?: { readonly read: TapeReader; readonly records: Window };

  constructor(storage: Storage, context: ContextBits, options: LoadOptions) {
    const { body, map: whole } = compileCached(storage.device, context, options);
    const outputs = [...whole.outputs];
    this.watched = options.watch && { watch: options.watch, rows: outputs.pop()! };
    this.taped = options.readTape && { read: options.readTape, records: outputs.pop()! };
    const map = { ...whole, outputs };
    const module = new WebAssembly.Module(link(body, storage.bytes));
    const instance = new WebAssembly.Instance(module, { host: { memory: storage.memory } });
    this.run = instance.exports.run as JitContext['run'];
    this.map = map;
    const outputCount = map.outputs.length - (options.recordDemand ? 1 : 0);
    this.record = new LaunchRecord(map.inputs.length, outputCount, context.results.length);
    this.sinks = [...this.record.outputs, this.record.demandBytes];
    this.outputCopiers = map.outputs.map(() => new Copier(storage.bytes));
    this.bytes = storage.bytes;
    this.workspace = workspaceOf(storage);
    this.words = this.workspace.words;
    this.feeds = map.inputs.map((window, stream) => new Feed(window, storage.bytes, this.workspace.fillings[stream]));
    this.slotCount = context.slots.length;
    this.firstRunCycles = map.runCycles;
  }

  launch(request: Launch): Outcome {
    const { map, record, bytes, workspace, feeds } = this;
    checkLaunch(request, this.slotCount, feeds.length);
    record.clear();
    this.watched?.watch.begin();
    if (workspace.owner !== map && map.tables.length > 0) bytes.set(map.tables, map.tablesAt);
    workspace.owner = map;
    for (let slot = 0; slot < this.slotCount; slot++) bytes[map.slotsAt + slot] = request.values[slot];

    for (let isFirst = 1; ; isFirst = 0) {
      const left = request.cycleLimit - record.activeCycles - map.catchUp;
      const longest = isFirst ? this.firstRunCycles : map.runCycles;
      const cycles = left >= longest ? longest : left | 0;
      if (!(left >= 1)) throw new CycleLimitError(request.cycleLimit);
      for (let stream = 0; stream < feeds.length; stream++) {
        feeds[stream].fill(request.inputs[stream], record.itemsTaken[stream], cycles + map.catchUp);
      }
      const done = this.run(cycles * CELL_BYTES, isFirst);
      this.collect();
      if (done) break;
      this.rewindTapes();
    }
    for (let cell = 0; cell < record.results.length; cell++) record.results[cell] = bytes[map.resultsAt + cell];
    this.guessFirstRun(record.activeCycles);
    return record;
  }

  /** A short first run saves filling long windows. Its length settles where few launches need a second. */
  private guessFirstRun(lastCycles: number): void {
    const { warmUp, period, runCycles } = this.map;
    if (lastCycles > this.firstRunCycles)
      this.firstRunCycles = 2 * this.firstRunCycles < runCycles ? 2 * this.firstRunCycles : runCycles;
    else if (this.firstRunCycles > warmUp + SHORTEST_FIRST_RUN + period) this.firstRunCycles -= period;
  }

  private wordAt(address: number): number {
    return this.words[address >> 2];
  }

  private collect(): void {
    const { map, record, watched, taped } = this;
    watched?.watch.add(this.bytes, watched.rows.base, this.wordAt(watched.rows.cursorAt));
    const cycles = (this.wordAt(map.clockAt) / CELL_BYTES) | 0;
    const tally = this.wordAt(map.tallyAt);
    const stalls = tally & ((1 << WORDS_SHIFT) - 1);
    record.activeCycles += cycles;
    record.stallCycles += stalls;
    record.memoryWords += tally >>> WORDS_SHIFT;
    if (taped) {
      const { base, stride } = taped.records;
      record.stallCycles += taped.read(
        this.words,
        base / CELL_BYTES,
        (base + cycles * stride) / CELL_BYTES,
        cycles + stalls,
      );
    }
    for (let stream = 0; stream < map.inputs.length; stream++) {
      record.itemsTaken[stream] += (this.wordAt(map.inputs[stream].cursorAt) / map.inputs[stream].stride) | 0;
    }
    for (let stream = 0; stream < map.outputs.length; stream++) {
      const { base, cursorAt } = map.outputs[stream];
      const sink = this.sinks[stream];
      const count = this.wordAt(cursorAt);
      const at = sink.extend(count);
      this.outputCopiers[stream].copyOut(sink.bytes, at, base, count);
    }
  }

  private rewindTapes(): void {
    for (const { base, cursorAt, frameBytes } of this.map.tapes) {
      const frame = base + this.wordAt(cursorAt);
      this.bytes.copyWithin(base, frame, frame + frameBytes);
    }
  }
}
