/** Records launches on the `step` engine, with all that another implementation needs to repeat them and be judged. */
import { depthsOf } from '../architecture.js';
import type { Configuration, FlagTap, MemoryPortConfiguration, PortLines } from '../configuration.js';
import type { Device } from '../device.js';
import type { ContextBits, CycleView, Engine, Launch, LoadedContext, Outcome, OutputBytes } from '../engine.js';
import { loadCircuit } from '../loading.js';
import { loadStep } from '../step/engine.js';
import { EXTERNAL_BYTES, MEMORY_CELLS_BASE, type Storage } from '../storage.js';

export interface RecordedCycle {
  readonly stalls: number;
  /** One bit for each stream that is strobed. */
  readonly taken: number;
  readonly emitted: number;
  /** Each byte that is written to external memory, with what its address holds afterwards. */
  readonly stored: readonly (readonly [address: number, byte: number])[];
  /** A hash of every word line and flag line; 0 unless `signLines` asks for it. */
  readonly signature: number;
}

export interface RecordedLaunch {
  /** Counted in the order in which the engine loaded them. */
  readonly context: number;
  /** One that was stopped at its cycle limit has no results. */
  readonly ended: boolean;
  readonly values: Uint8Array;
  /** The items that the launch saw. */
  readonly inputs: readonly Uint8Array[];
  /** The bytes of external memory that the launch read, as they were when it began. */
  readonly found: ReadonlyMap<number, number>;
  /** The contents of all memory cells, one after another. */
  readonly cellsBefore: Uint8Array;
  readonly cellsAfter: Uint8Array;
  readonly cycles: readonly RecordedCycle[];
  readonly outputs: readonly Uint8Array[];
  readonly results: Uint8Array;
}

export interface RecorderOptions {
  /** Asked before each launch. The default records them all. */
  readonly wants?: (context: number) => boolean;
  readonly signLines?: boolean;
}

/** The test bench computes the same hash. */
export const SIGNATURE_FACTOR = 16777619;

export class Recorder {
  readonly launches: RecordedLaunch[] = [];
  private contexts = 0;

  constructor(private readonly options: RecorderOptions = {}) {}

  /** An engine that records the launches that are wanted, and leaves the others to `engine`. */
  readonly wrap = (engine: Engine): Engine => {
    return (storage, bits, options) => {
      const context = this.contexts++;
      const plain = engine(storage, bits, options);
      const recorded = this.load(storage, bits, context, loadStep(storage, bits, options));
      return { launch: (launch) => (this.options.wants?.(context) === false ? plain : recorded).launch(launch) };
    };
  };

  private load(storage: Storage, bits: ContextBits, context: number, stepped: LoadedContext): LoadedContext {
    const { configuration } = loadCircuit(storage.device, bits);
    const cellBytes = storage.device.cellsOfKind.memory.length * depthsOf(storage.device.architecture).memory;
    const cells = storage.bytes.subarray(MEMORY_CELLS_BASE, MEMORY_CELLS_BASE + cellBytes);
    return {
      launch: (launch) => {
        const tracer = new Tracer(storage, configuration, this.options.signLines ?? false);
        const cellsBefore = cells.slice();
        let outcome: Outcome | undefined;
        try {
          return (outcome = stepped.launch({ ...launch, trace: tracer.trace }));
        } finally {
          tracer.readStores();
          this.launches.push({
            context,
            ended: outcome !== undefined,
            values: Uint8Array.from(launch.values),
            inputs: itemsSeen(configuration, launch, tracer.cycles),
            found: tracer.found,
            cellsBefore,
            cellsAfter: cells.slice(),
            cycles: tracer.cycles,
            outputs: tracer.outputs.map((shown, stream) => bytesOf(outcome?.outputs[stream]) ?? Uint8Array.from(shown)),
            results: outcome?.results.slice() ?? new Uint8Array(0),
          });
        }
      },
    };
  }
}

function bytesOf(output: OutputBytes | undefined): Uint8Array | undefined {
  return output?.bytes.slice(0, output.length);
}

function itemsSeen(
  { inputs: streams }: Configuration,
  { inputs }: Launch,
  cycles: readonly RecordedCycle[],
): Uint8Array[] {
  return inputs.map(({ bytes, start, end }, stream) => {
    const shown = cycles.reduce((count, { taken }) => count + ((taken >> stream) & 1), 1);
    return Uint8Array.from(bytes.subarray(start, Math.min(end, start + shown * streams[stream].bytes.length)));
  });
}

/** Watches the array's edge during one launch. */
class Tracer {
  readonly cycles: RecordedCycle[] = [];
  readonly found = new Map<number, number>();
  /** What each output stream's lines showed while it was strobed. A stopped launch has no other outputs. */
  readonly outputs: number[][];
  private readonly written = new Set<number>();
  /** The last cycle's, whose bytes are known once its clock edge has passed. */
  private stored: [number, number][] = [];

  constructor(
    private readonly storage: Storage,
    private readonly configuration: Configuration,
    private readonly signLines: boolean,
  ) {
    this.outputs = configuration.outputs.map(() => []);
  }

  readonly trace = (view: CycleView): void => {
    const { inputs, outputs, reads, writes } = this.configuration;
    const { external, device } = this.storage;
    this.readStores();
    for (const address of reads.flatMap((port) => addressesOf(view, port))) {
      if (!this.written.has(address)) this.found.set(address, external[address]);
    }
    this.stored = writes.flatMap((port) => addressesOf(view, port)).map((address) => [address, 0]);
    for (const [address] of this.stored) this.written.add(address);
    outputs.forEach(({ strobe, bytes }, stream) => {
      if (isSet(view, strobe)) this.outputs[stream].push(...wordsOn(view, bytes));
    });
    const strobes = (streams: Configuration['inputs']): number =>
      streams.reduce((mask, { strobe }, stream) => mask | (Number(isSet(view, strobe)) << stream), 0);
    this.cycles.push({
      stalls: view.stall,
      taken: strobes(inputs),
      emitted: strobes(outputs),
      stored: this.stored,
      signature: this.signLines ? signatureOf(device, view) : 0,
    });
  };

  readStores(): void {
    for (const store of this.stored) store[1] = this.storage.external[store[0]];
  }
}

function isSet(view: CycleView, { line, invert }: FlagTap): boolean {
  return (line !== undefined && view.flag(line) !== 0) !== invert;
}

function wordsOn(view: CycleView, lines: PortLines): number[] {
  return lines.map((line) => (line === undefined ? 0 : view.word(line)));
}

function addressesOf(view: CycleView, { enable, address, data }: MemoryPortConfiguration): number[] {
  if (!isSet(view, enable)) return [];
  const first = wordsOn(view, address).reduceRight((sum, byte) => 256 * sum + byte);
  return data.map((_, byte) => (first + byte) % EXTERNAL_BYTES);
}

function signatureOf({ wordLineCount, flagLineCount }: Device, view: CycleView): number {
  let hash = 0;
  for (let line = 0; line < wordLineCount; line++) hash = Math.imul(hash ^ view.word(line), SIGNATURE_FACTOR);
  for (let line = 0; line < flagLineCount; line++) hash = Math.imul(hash ^ view.flag(line), SIGNATURE_FACTOR);
  return hash >>> 0;
}
