/** The `step` and `jit` engines beside Verilator, on the same launches of each context of a decoder. */
import { basename } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { formatTable, type TableCell } from '../../cli/table.js';
import { WORD_BYTES } from '../../fabric/architecture.js';
import { deviceOf, ENGINES, Storage, type EngineName, type Launch, type Outcome } from '../../fabric/index.js';
import { EXTERNAL_BASE, EXTERNAL_BYTES, MARGIN_BYTES } from '../../fabric/storage.js';
import { contextModules, type ContextModule } from '../../fabric/verilog/context-module.js';
import { median, secondsFor, verdict, type PassTime, type Setting, type Timer } from './measure.js';
import { allowedCores, onOneCore } from './one-core.js';
import { loopOf, record, type Loop, type Patch, type Recording, type Replay } from './replay.js';
import { verilatedTimer, verilatorVersion } from './verilated.js';

const TARGETS = { step: 10, verilator: 5 };
/** `jit` and Verilator take turns, and the median round counts. `step` is slow enough to need only one. */
const ROUNDS = 15;
const ROUND_SECONDS = 0.02;
/** V8 optimises WebAssembly on another thread, once it has run for a while. */
const WARM_UP_SECONDS = 0.3;
const SHORT_PATCH_BYTES = 64;

interface Seen {
  readonly name: string;
  readonly isTimed: boolean;
}

export async function compareEngines({ streams, arch }: Setting): Promise<string> {
  const version = verilatorVersion();
  const tables: string[] = [];
  const seen = new Map<string, Seen>();
  for (const stream of streams)
    tables.push('', basename(stream), await tableOf(await record(stream, arch), seen, version !== undefined));
  const idle = [...seen.values()].filter(({ isTimed }) => !isTimed).map(({ name }) => name);
  return [
    'Millions of active cycles in a CPU second. Every launch is checked for its outputs, results, memory and cycles.',
    version ? `Verilator is ${version}, with -O3.` : 'Verilator is not installed, so it is left out.',
    `The targets are ${TARGETS.step} times step, and ${TARGETS.verilator} times Verilator, by the median of ${ROUNDS} rounds.`,
    allowedCores()
      ? 'They take turns on one core.'
      : 'Without taskset they may run on different cores, so the ratios are unsteady.',
    'A context that streams share is timed on the first that launches it.',
    ...tables,
    ...(idle.length > 0 ? ['', `No stream launches ${idle.join(' or ')}.`] : []),
  ].join('\n');
}

/** `seen` has the contexts of earlier streams, by their bits. */
async function tableOf({ image, replays }: Recording, seen: Map<string, Seen>, hasVerilator: boolean): Promise<string> {
  const contexts = image.contexts.map((context) => ({ ...context, results: context.resultCells.flat() }));
  const rows: TableCell[][] = [];
  for (const [index, module] of contextModules(deviceOf(image.architecture), contexts).entries()) {
    const { name, bits } = module.context;
    if (seen.get(bits.join())?.isTimed) continue;
    seen.set(bits.join(), { name, isTimed: replays[index].length > 0 });
    if (replays[index].length > 0)
      rows.push(await onOneCore(() => compare(module, loopOf(replays[index]), hasVerilator)));
  }
  const headings = ['context', 'launches', 'cycles', 'step', 'jit', 'Verilator', 'jit / step', 'jit / Verilator', ''];
  return rows.length > 0 ? formatTable(headings, rows) : 'It launches no further context.';
}

export async function compare(module: ContextModule, loop: Loop, hasVerilator: boolean): Promise<TableCell[]> {
  const { replays } = loop;
  const cycles = replays.reduce((sum, { activeCycles }) => sum + activeCycles, 0);
  const rate = ({ whole, patching }: PassTime): number => cycles / (whole - patching) / 1e6;
  const step = rate(engineTimer('step', module, loop)(ROUND_SECONDS));
  const rival = hasVerilator ? verilatedTimer(module, loop) : undefined;
  const rounds: number[][] = [];
  try {
    const timer = engineTimer('jit', module, loop);
    timer(WARM_UP_SECONDS);
    await setTimeout(1000 * WARM_UP_SECONDS);
    while (rounds.length < ROUNDS)
      rounds.push([rate(timer(ROUND_SECONDS)), rival ? rate(await rival.time(ROUND_SECONDS)) : NaN]);
  } finally {
    rival?.close();
  }
  const [jit, verilator] = [0, 1].map((index) => median(rounds.map((round) => round[index])));
  const lead = median(rounds.map(([own, other]) => own / other));
  const met = jit >= TARGETS.step * step && lead >= TARGETS.verilator;
  const figures = [step, jit, verilator, jit / step, lead].map((value) => (value ? value.toFixed(2) : '-'));
  return [module.context.name, replays.length, cycles, ...figures, hasVerilator ? verdict(met) : ''];
}

/** Checks every launch against the recording. As in the C++ harness, the time for patching memory is taken off. */
function engineTimer(engine: EngineName, { context, circuit }: ContextModule, { setUp, replays }: Loop): Timer {
  const storage = new Storage(circuit.device);
  const memory = storage.bytes.subarray(EXTERNAL_BASE);
  const loaded = ENGINES[engine](storage, context);
  const launches = launchesOf(replays);
  const patches = replays.map(({ before }) => (before.length > 0 ? flattened(before) : undefined));
  const view = new DataView(memory.buffer, memory.byteOffset);
  const patch = (index: number): void => {
    if (!patches[index]) return;
    const { long, words, bytes } = patches[index];
    for (const { address, bytes } of long) memory.set(bytes, placeOf(address));
    for (let at = 0; at < words.length; at += 2) view.setInt32(words[at], words[at + 1], true);
    for (let at = 0; at < bytes.length; at += 2) memory[bytes[at]] = bytes[at + 1];
  };
  const launch = (index: number): Outcome => {
    patch(index);
    return loaded.launch(launches[index]);
  };
  for (const { address, bytes } of setUp) memory.set(bytes, placeOf(address));
  replays.forEach((replay, index) => {
    if (agrees(replay, launch(index), memory)) return;
    throw new Error(`on the ${engine} engine, launch ${index} of ${context.name} differs from the recording`);
  });
  const all = (action: (index: number) => unknown) => (): void => {
    for (let index = 0; index < replays.length; index++) action(index);
  };
  return (duration) => ({ whole: secondsFor(duration, all(launch)), patching: secondsFor(duration / 5, all(patch)) });
}

/** The inputs of a stream lie end to end in one array, as a host's do, and not wherever the recording left them. */
function launchesOf(replays: readonly Replay[]): Launch[] {
  const arrays = replays[0].inputs.map(
    (_, stream) => new Uint8Array(Buffer.concat(replays.map(({ inputs }) => inputs[stream]))),
  );
  const ends = arrays.map(() => 0);
  return replays.map(({ values, inputs, activeCycles }) => ({
    values: values.slice(),
    inputs: inputs.map(({ length }, stream) => ({
      bytes: arrays[stream],
      start: ends[stream],
      end: (ends[stream] += length),
    })),
    cycleLimit: activeCycles,
  }));
}

/** Short patches become places and values by turns: a call of `set` for each can cost more than the launch does. */
function flattened(patches: readonly Patch[]): { long: Patch[]; words: Int32Array; bytes: Int32Array } {
  const long = patches.filter(({ bytes }) => bytes.length > SHORT_PATCH_BYTES);
  const [words, bytes]: number[][] = [[], []];
  for (const patch of patches.filter(({ bytes }) => bytes.length <= SHORT_PATCH_BYTES)) {
    const [place, run] = [placeOf(patch.address), Buffer.from(patch.bytes)];
    let at = 0;
    for (; at + WORD_BYTES <= run.length; at += WORD_BYTES) words.push(place + at, run.readInt32LE(at));
    for (; at < run.length; at++) bytes.push(place + at, run[at]);
  }
  return { long, words: Int32Array.from(words), bytes: Int32Array.from(bytes) };
}

function placeOf(address: number): number {
  return address < EXTERNAL_BYTES ? address : address + MARGIN_BYTES;
}

function agrees(replay: Replay, outcome: Outcome, memory: Uint8Array): boolean {
  const same = (first: Uint8Array, second: Uint8Array): boolean => Buffer.compare(first, second) === 0;
  return (
    outcome.activeCycles === replay.activeCycles &&
    outcome.stallCycles === replay.stallCycles &&
    same(outcome.results, replay.results) &&
    outcome.outputs.every(({ bytes, length }, stream) => same(bytes.subarray(0, length), replay.outputs[stream])) &&
    replay.after.every(({ address, bytes }) => same(memory.subarray(placeOf(address)).subarray(0, bytes.length), bytes))
  );
}
