/** Programs with recorded launches, for the exported test bench to check. */
import { createHash } from 'node:crypto';
import { exportedContexts } from '../../../cli/verilog/contexts.js';
import { loadImage, openMachine, type Image } from '../../../contexts/index.js';
import {
  CycleLimitError,
  deviceOf,
  encode,
  ENGINES,
  PRESETS,
  range,
  Storage,
  type Architecture,
} from '../../../fabric/index.js';
import { exportProgram, Recorder, type Files, type RecordedLaunch } from '../../../fabric/verilog/index.js';
import { decodeVideo } from '../../../media/decoders/common/index.js';
import type { RandomKernel } from '../../support/random-kernel.js';
import { Random, randomContext } from '../random-context.js';

export interface Run {
  readonly files: Files;
  readonly launches: readonly RecordedLaunch[];
}

/** Small, and unlike `aram` in every way that the Verilog depends on. */
export const ODD: Architecture = {
  ...PRESETS.aram,
  name: 'odd',
  tile: ['BBMM', 'BXMM', 'BBBB', 'RBBX', 'RBRB'],
  repeats: { x: 1, y: 1, mirror: false },
  tracks: { word: 3, flag: 2 },
  switches: 'any-track',
  ports: { read: 2, write: 2 },
  buses: { memoryWords: 2, hostWords: 2 },
};

/** The contexts take turns, twice over, on one set of memories. The longest launches are stopped. */
export function randomContextsRun(architecture: Architecture, seeds: readonly number[]): Run {
  const device = deviceOf(architecture);
  const storage = new Storage(device);
  const noise = createHash('shake128', { outputLength: 2 ** 16 + 1 }).digest();
  Buffer.from(storage.bytes.buffer).fill(noise);
  const recorder = new Recorder({ signLines: true });
  const engine = recorder.wrap(ENGINES.step);
  const contexts = seeds.map((seed) => {
    const { sketch, slots, results } = randomContext(seed, architecture);
    const context = { name: `random ${seed}`, bits: encode(device, sketch), slots, results };
    return { context, streams: sketch.inputs.length, loaded: engine(storage, context) };
  });
  const random = new Random(seeds[0]);
  for (const { context, streams, loaded } of [...contexts, ...contexts]) {
    const data = range(streams).map(() => Uint8Array.from(random.bytes(random.pick([5, 300]))));
    const inputs = data.map((bytes) => ({ bytes, start: 0, end: bytes.length }));
    try {
      loaded.launch({ inputs, values: random.bytes(context.slots.length), cycleLimit: 50 });
    } catch (error) {
      if (!(error instanceof CycleLimitError)) throw error;
    }
  }
  const { launches } = recorder;
  return {
    launches,
    files: exportProgram(
      device,
      contexts.map(({ context }) => context),
      launches,
    ),
  };
}

export async function kernelRun(path: string, { params, inputs, memory }: RandomKernel): Promise<Run> {
  const image = await loadImage(path);
  const recorder = new Recorder({ signLines: true });
  const machine = await openMachine(image, { engine: 'step', wrapEngine: recorder.wrap });
  machine.memory.set(memory);
  machine.kernel('random').launch({ params, inputs });
  return runOf(image, recorder);
}

/** The launches of a decode whose numbers, among those of their own context, are `picked`. */
export async function decodeRun(stream: string, frames: number, picked: number[]): Promise<Run> {
  let image!: Image;
  const counts: number[] = [];
  const wants = (context: number) => picked.includes((counts[context] = (counts[context] ?? 0) + 1));
  const recorder = new Recorder({ signLines: true, wants });
  const video = decodeVideo(stream, { frames, wrapEngine: recorder.wrap, onImage: (loaded) => (image = loaded) });
  for await (const frame of video) void frame;
  return runOf(image, recorder);
}

function runOf(image: Image, { launches }: Recorder): Run {
  return { launches, files: exportProgram(deviceOf(image.architecture), exportedContexts(image), launches) };
}

/** What the test bench prints when all is well. */
export function passLine({ launches }: Run): string {
  const cycles = launches.flatMap((launch) => launch.cycles);
  const stalls = cycles.reduce((sum, cycle) => sum + cycle.stalls, 0);
  return `PASS: ${launches.length} launches, ${cycles.length} active cycles, ${stalls} stall cycles`;
}
