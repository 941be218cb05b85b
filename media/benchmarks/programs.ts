/** The published systems on synthetic input, each beside its paper's figure where that gives one. */
import type { RunReport } from '../../contexts/index.js';
import { spots } from '../filters/synthetic.js';
import { openProgram, type Picture, type Signal } from '../hosts/index.js';
import { range } from '../hosts/launch.js';
import { normal, seededRandom } from '../hosts/random.js';
import { syntheticClip } from '../motion/synthetic-clip.js';
import { strokeEvents } from '../recognition/synthetic-events.js';
import type { Benchmark } from './benchmark.js';

interface Measure {
  readonly unit: string;
  /** In hardware that was made for the job. */
  readonly paper?: number;
  readonly params?: Readonly<Record<string, number>>;
  frames(): Record<string, Signal>[];
  /** `cyclesOf` gives all that some kernels cost, or with no names, all of the run. */
  figure(cyclesOf: (...kernels: string[]) => number, results: Readonly<Record<string, number>>): number;
}

const [WIDTH, HEIGHT] = [128, 96];
const PIXELS = WIDTH * HEIGHT;
const WORDS = 4096;
const LDPC = { length: 576, words: 8, variance: 0.6 };

function clip(frames: number): Picture[] {
  return syntheticClip(WIDTH, HEIGHT, frames).map((luma) => ({ ...luma, maxValue: 255 }));
}

function list(values: readonly number[]): Signal {
  return { channels: [Int16Array.from(values)] };
}

function blockCode(): Measure {
  return {
    unit: 'cycles a decoded word',
    params: { decode: 1 },
    frames: () => [{ x: list(range(WORDS).map((word) => word % 128)) }],
    figure: (cyclesOf) => cyclesOf() / WORDS,
  };
}

function rdoq(side: number, paper: number, params = {}): Measure {
  return {
    unit: `cycles to decide a block of ${side} × ${side}`,
    paper,
    params: { ...params, compare: 0 },
    frames: () => [{ x: clip(2)[1], prediction: clip(1)[0] }],
    figure: (cyclesOf) => cyclesOf('scale', 'decide', 'search', 'finish') / (PIXELS / side ** 2),
  };
}

const MEASURES: Readonly<Record<string, Measure>> = {
  'frame-rate': {
    unit: 'cycles to search and correct a block',
    paper: 266 + 459,
    frames: () => clip(2).map((x) => ({ x })),
    figure: (cyclesOf) => cyclesOf('msea', 'cheapest') / (PIXELS / 32 ** 2),
  },
  'hevc-intra': {
    unit: 'predicted pixels a cycle, at 8 × 8',
    paper: 9.1,
    frames: () => [{ x: clip(1)[0] }],
    // Every mode is tried, and the best is predicted once more.
    figure: (cyclesOf) => (36 * PIXELS) / cyclesOf('references', 'planar', 'flat', 'angular'),
  },
  'rdoq-h264': rdoq(4, 443),
  'rdoq-avs3': rdoq(32, 40, { width: 32, height: 32 }),
  'cu-split': {
    unit: 'cycles an inference',
    paper: 372,
    params: { qp: 22 },
    frames: () => [{ x: clip(1)[0] }],
    figure: (cyclesOf, { inferences }) => cyclesOf('convolve', 'dense') / inferences,
  },
  'wiener-solve': {
    unit: 'cycles a pixel',
    frames: () => [{ x: clip(1)[0], target: clip(2)[1] }],
    figure: (cyclesOf) => cyclesOf() / PIXELS,
  },
  'hamming-code': blockCode(),
  'cyclic-code': blockCode(),
  ldpc: {
    unit: 'cycles an iteration',
    paper: 13,
    frames() {
      const [random, { length, words, variance }] = [seededRandom(1), LDPC];
      const ratio = (): number => (2 * (1 + Math.sqrt(variance) * normal(random))) / variance;
      return [{ x: list(range(length * words).map(() => Math.round(256 * ratio()))) }];
    },
    figure: (cyclesOf, { iterations }) => cyclesOf() / iterations,
  },
  hough: {
    unit: 'cycles an edge point',
    params: { level: 204, largest: 16 },
    frames: () => [{ x: spots(WIDTH, HEIGHT) }],
    figure: (cyclesOf, { points }) => cyclesOf() / points,
  },
  hdc: {
    unit: 'cycles a sample',
    paper: 358_474,
    frames: () => [{ train: strokeEvents(3, 1), x: strokeEvents(1, 2) }],
    figure: (cyclesOf, { trained, classified }) => cyclesOf() / (trained + classified),
  },
  glcm: {
    unit: 'cycles a pair, at 256 levels',
    params: { levels: 256 },
    frames: () => [{ x: clip(1)[0] }],
    figure: (cyclesOf, { pairs }) => cyclesOf() / pairs,
  },
};

/** A kernel's contexts are named after it. */
function cyclesIn({ cycles, contexts }: RunReport, kernels: readonly string[]): number {
  if (kernels.length === 0) return cycles;
  const own = contexts.filter(({ name }) => kernels.includes(name.split('.')[0]));
  return own.reduce((sum, context) => sum + context.activeCycles + context.stallCycles + context.overheadCycles, 0);
}

export const PROGRAM_BENCHMARKS: readonly Benchmark[] = Object.entries(MEASURES).map(([name, measure]) => ({
  name,
  async run(options) {
    const { machine, start } = await openProgram(`builtin:${name}`, options);
    const run = start(measure.params);
    for (const inputs of measure.frames()) run.add(inputs);
    const report = machine.report();
    const figure = measure.figure((...kernels) => cyclesIn(report, kernels), run.results());
    return { name, report, figure, unit: measure.unit, paper: { figure: measure.paper } };
  },
}));
