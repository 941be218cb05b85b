/**
 * The `jit` engine: a context's bits, compiled once to WebAssembly.
 *
 * A launch is a series of runs of a bounded number of cycles. Before each, the host fills the input windows with as
 * much as the run could take, and after it empties the output windows, so the generated loop checks no bounds.
 */
import type { Watch } from '../energy/watch.js';
import type { ContextBits, Launch, LoadedContext, LoadOptions, Outcome, TapeReader } from '../engine.js';
import { CycleLimitError } from '../errors.js';
import { checkLaunch, LaunchRecord } from '../loading.js';
import type { Storage } from '../storage.js';
import { compileCached } from './cached-code.js';
import { CELL_BYTES, type Tape, type Window } from './code/program.js';
import { link } from './code/wasm.js';
import { WORDS_SHIFT } from './graph/from-buses.js';
import { RunLengths } from './run-lengths.js';
import { Drain, Feed } from './windows.js';
import { workspaceOf, type Workspace } from './workspace.js';

export function loadJit(storage: Storage, context: ContextBits, options: LoadOptions = {}): LoadedContext {
  return new JitContext(storage, context, options);
}

/** It copies what it needs of the `MemoryMap`, for the reason that `windows.ts` gives. */
class JitContext implements LoadedContext {
  private readonly run: (lastClock: number, isFirst: number) => number;
  private readonly workspace: Workspace;
  private readonly record: LaunchRecord;
  private readonly feeds: readonly Feed[];
  private readonly drains: readonly Drain[];
  private readonly lengths: RunLengths;
  private readonly tapes: readonly Tape[];
  private readonly tables: Uint8Array;
  private readonly tablesAt: number;
  private readonly slotCount: number;
  private readonly slotsAt: number;
  private readonly resultsAt: number;
  private readonly clockAt: number;
  private readonly tallyAt: number;
  private readonly catchUp: number;
  private readonly watched?: { readonly watch: Watch; readonly rows: Window };
  private readonly taped?: { readonly read: TapeReader; readonly first: number; readonly perCycle: number };

  constructor(storage: Storage, context: ContextBits, options: LoadOptions) {
    const { body, map } = compileCached(storage.device, context, options);
    const module = new WebAssembly.Module(link(body, storage.bytes));
    const instance = new WebAssembly.Instance(module, { host: { memory: storage.memory } });
    this.run = instance.exports.run as JitContext['run'];

    const outputs = [...map.outputs];
    this.watched = options.watch && { watch: options.watch, rows: outputs.pop()! };
    if (options.readTape) {
      const { base, stride } = outputs.pop()!;
      this.taped = { read: options.readTape, first: (base / CELL_BYTES) | 0, perCycle: (stride / CELL_BYTES) | 0 };
    }
    const workspace = (this.workspace = workspaceOf(storage));
    const outputCount = outputs.length - (options.recordDemand ? 1 : 0);
    this.record = new LaunchRecord(map.inputs.length, outputCount, context.results.length);
    const sinks = [...this.record.outputs, this.record.demandBytes];
    this.feeds = map.inputs.map((window, stream) => new Feed(window, workspace, workspace.fillings[stream]));
    this.drains = outputs.map((window, stream) => new Drain(window, workspace, sinks[stream]));
    this.lengths = new RunLengths(map);
    this.tapes = map.tapes;
    this.tables = map.tables;
    this.tablesAt = map.tablesAt | 0;
    this.slotCount = context.slots.length;
    this.slotsAt = map.slotsAt | 0;
    this.resultsAt = map.resultsAt | 0;
    this.clockAt = map.clockAt | 0;
    this.tallyAt = map.tallyAt | 0;
    this.catchUp = map.catchUp | 0;
  }

  launch(request: Launch): Outcome {
    const { record, workspace, feeds, lengths, catchUp, slotCount, slotsAt, resultsAt } = this;
    const { values, inputs, cycleLimit } = request;
    const { bytes } = workspace;
    checkLaunch(request, slotCount, feeds.length);
    record.clear();
    this.watched?.watch.begin();
    workspace.provide(this.tables, this.tablesAt);
    for (let slot = 0; slot < slotCount; slot++) bytes[slotsAt + slot] = values[slot];

    for (let isFirst = 1; ; isFirst = 0) {
      const left = cycleLimit - record.activeCycles - catchUp;
      if (!(left >= 1)) throw new CycleLimitError(cycleLimit);
      const longest = isFirst ? lengths.first : lengths.longest;
      const cycles = left >= longest ? longest : left | 0;
      for (let stream = 0; stream < feeds.length; stream++) {
        feeds[stream].fill(inputs[stream], record.itemsTaken[stream], cycles + catchUp);
      }
      const done = this.run(cycles * CELL_BYTES, isFirst);
      this.collect();
      if (done) break;
      this.rewindTapes();
    }
    const { results } = record;
    for (let cell = 0; cell < results.length; cell++) results[cell] = bytes[resultsAt + cell];
    lengths.learn(record.activeCycles);
    return record;
  }

  private wordAt(address: number): number {
    return this.workspace.words[address >> 2];
  }

  private collect(): void {
    const { record, feeds, drains, watched, taped, workspace } = this;
    watched?.watch.add(workspace.bytes, watched.rows.base, this.wordAt(watched.rows.cursorAt));
    const cycles = (this.wordAt(this.clockAt) / CELL_BYTES) | 0;
    const tally = this.wordAt(this.tallyAt);
    const stalls = tally & ((1 << WORDS_SHIFT) - 1);
    record.activeCycles += cycles;
    record.stallCycles += stalls;
    record.memoryWords += tally >>> WORDS_SHIFT;
    if (taped) {
      const { first, perCycle } = taped;
      record.stallCycles += taped.read(workspace.words, first, first + cycles * perCycle, cycles + stalls);
    }
    for (let stream = 0; stream < feeds.length; stream++) record.itemsTaken[stream] += feeds[stream].taken();
    for (let stream = 0; stream < drains.length; stream++) drains[stream].empty();
  }

  private rewindTapes(): void {
    for (const { base, cursorAt, frameBytes } of this.tapes) {
      const frame = base + this.wordAt(cursorAt);
      this.workspace.bytes.copyWithin(base, frame, frame + frameBytes);
    }
  }
}
