/** Real launches of each context, taken from a decode, in a form that can be run again and again without the rest. */
import type { Image } from '../../contexts/index.js';
import { MEMORY_CELL_BYTES } from '../../fabric/architecture.js';
import { deviceOf, EXTERNAL_BYTES, range } from '../../fabric/index.js';
import { Recorder, type RecordedLaunch } from '../../fabric/verilog/recorder.js';
import { decodeAll } from './measure.js';

/** The memory cells follow external memory, 256 addresses each. */
export interface Patch {
  readonly address: number;
  readonly bytes: Uint8Array;
}

export interface Replay extends Pick<RecordedLaunch, 'values' | 'inputs' | 'outputs' | 'results'> {
  /** What the host and the other contexts have left in memory for this launch. */
  readonly before: readonly Patch[];
  /** What the launch leaves there. */
  readonly after: readonly Patch[];
  readonly activeCycles: number;
  readonly stallCycles: number;
}

/** Launches that can go round and round. Their `before` has only what differs from what the others leave. */
export interface Loop {
  /** Memory as the last launch leaves it. */
  readonly setUp: readonly Patch[];
  readonly replays: readonly Replay[];
}

export interface Recording {
  readonly image: Image;
  /** By context. */
  readonly replays: readonly (readonly Replay[])[];
}

const FRAMES = 7;
/** About this many cycles of each context are kept, from launches that are spread evenly over the frames. */
const CYCLES = 40_000;

export async function record(stream: string, arch?: string): Promise<Recording> {
  let image!: Image;
  const { contexts } = await decodeAll(stream, { arch, frames: FRAMES, onImage: (loaded) => (image = loaded) });
  // An odd stride does not keep meeting the same block of a macroblock.
  const strides = contexts.map(({ activeCycles }) => Math.round(activeCycles / CYCLES) | 1);
  const seen = contexts.map(() => 0);
  const recorder = new Recorder({ wants: (context) => seen[context]++ % strides[context] === 0 });
  await decodeAll(stream, { arch, frames: FRAMES, wrapEngine: recorder.wrap });
  const { cells } = deviceOf(image.architecture);
  const replays = image.contexts.map(({ memoryCells }, index) => {
    const addresses = memoryCells.flatMap(({ cell }) =>
      range(MEMORY_CELL_BYTES, cells[cell].index * MEMORY_CELL_BYTES),
    );
    const launches = recorder.launches.filter(({ context }) => context === index);
    return launches.map((launch, position) => replayOf(launch, launches[position - 1], addresses));
  });
  return { image, replays };
}

/** Patching costs more than a short launch, and to take that much off a time would leave mostly noise. */
export function loopOf(replays: readonly Replay[]): Loop {
  const memory = new Map<number, number>();
  const apply = ({ address, bytes }: Patch): void => bytes.forEach((byte, at) => memory.set(address + at, byte));
  const differs = ({ address, bytes }: Patch): boolean => bytes.some((byte, at) => memory.get(address + at) !== byte);
  const setUp = replays.flatMap(({ before, after }) => [...before, ...after]);
  setUp.forEach(apply);
  const trimmed = (replay: Replay): Replay => {
    const before = replay.before.filter(differs);
    [...before, ...replay.after].forEach(apply);
    return { ...replay, before };
  };
  return { setUp, replays: replays.map(trimmed) };
}

function replayOf(launch: RecordedLaunch, previous: RecordedLaunch | undefined, addresses: readonly number[]): Replay {
  const { values, inputs, outputs, results, cycles, cellsBefore, cellsAfter } = launch;
  const changes = (from: Uint8Array | undefined, to: Uint8Array): Patch[] => {
    const changed = addresses.filter((address) => from?.[address] !== to[address]);
    const cells = new Set(changed.map((address) => address - (address % MEMORY_CELL_BYTES)));
    return [...cells].map((at) => ({ address: EXTERNAL_BYTES + at, bytes: to.slice(at, at + MEMORY_CELL_BYTES) }));
  };
  return {
    values,
    inputs,
    outputs,
    results,
    before: [...runsOf(launch.found), ...changes(previous?.cellsAfter, cellsBefore)],
    after: [...runsOf(new Map(cycles.flatMap(({ stored }) => stored))), ...changes(cellsBefore, cellsAfter)],
    activeCycles: cycles.length,
    stallCycles: cycles.reduce((sum, { stalls }) => sum + stalls, 0),
  };
}

function runsOf(bytes: ReadonlyMap<number, number>): Patch[] {
  const starts = [...bytes.keys()].filter((address) => !bytes.has(address - 1));
  return starts.map((address) => {
    const run: number[] = [];
    while (bytes.has(address + run.length)) run.push(bytes.get(address + run.length)!);
    return { address, bytes: Uint8Array.from(run) };
  });
}
