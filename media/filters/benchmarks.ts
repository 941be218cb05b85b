/** Each filter on synthetic input, with one figure for its speed. The figures count overheads and the host's work. */
import { openMachine } from '../../contexts/index.js';
import type { CompileOptions, Machine, MachineOptions, RunReport } from '../../contexts/index.js';
import { hostOf } from '../hosts/catalogue.js';
import { applyHost } from '../hosts/start-host.js';
import type { Picture, Signal } from '../hosts/signals.js';
import { lowPass, spots, sweep } from './synthetic.js';

export interface FilterMeasurement {
  readonly name: string;
  readonly report: RunReport;
  readonly figure: number;
  readonly unit: string;
}

export interface FilterBenchmark {
  /** The program's, after `builtin:`. */
  readonly name: string;
  run(options?: CompileOptions & MachineOptions): Promise<FilterMeasurement>;
}

/** Runs on the machine, and gives the amount of work done. */
type Workload = (machine: Machine) => number | Promise<number>;

interface Measure {
  readonly unit: string;
  figure(work: number, cycles: number): number;
}

const SAMPLES = 1024;
const TAPS = 50;
const [WIDTH, HEIGHT] = [1920, 128];
const PIXELS = WIDTH * HEIGHT;
const DIFFUSIONS = 4;

const MAC_RATE: Measure = { unit: 'MACs a cycle', figure: (work, cycles) => work / cycles };

function cyclesFor(what: string): Measure {
  return { unit: `cycles ${what}`, figure: (work, cycles) => cycles / work };
}

function benchmark(name: string, { unit, figure }: Measure, workload: Workload): FilterBenchmark {
  return {
    name,
    async run(options) {
      const machine = await openMachine(`builtin:${name}`, options);
      const work = await workload(machine);
      const report = machine.report();
      return { name, report, figure: figure(work, report.cycles), unit };
    },
  };
}

function filtering(work: number, inputs: () => Record<string, Signal>, params?: Record<string, number>): Workload {
  return async (machine) => {
    applyHost((await hostOf(machine))!, machine, inputs(), params);
    return work;
  };
}

const dotProduct: Workload = (machine) => {
  machine.kernel('product').launch({ inputs: { x: sweep(SAMPLES), c: lowPass(SAMPLES) } });
  return SAMPLES;
};

const everyOpcode: Workload = (machine) => {
  const words = Uint16Array.from(sweep(SAMPLES));
  for (const kernel of machine.kernels) {
    const inputs = Object.fromEntries(kernel.inputs.map(({ layout }) => [layout.name, words]));
    const params = Object.fromEntries(kernel.params.map(({ declaration }) => [declaration.name, 3]));
    kernel.launch({ inputs, params: { ...params, count: SAMPLES } });
  }
  return SAMPLES * machine.kernels.length;
};

const sound = (): Record<string, Signal> => ({ x: { channels: [sweep(32 * SAMPLES)] } });
const real = (): Record<string, Signal> => ({ x: { channels: [sweep(SAMPLES)] }, c: { channels: [lowPass(TAPS)] } });
const complex = (): Record<string, Signal> => ({
  x: { channels: [sweep(SAMPLES, 1 / 4), sweep(SAMPLES)] },
  c: { channels: [lowPass(TAPS), lowPass(TAPS)] },
});

function colourPicture(pitch: number): Picture {
  const chroma = spots(WIDTH / 2, HEIGHT / 2, pitch / 2);
  return { ...spots(WIDTH, HEIGHT, pitch), chroma: [chroma, chroma] };
}

const picture = (): Record<string, Signal> => ({ x: colourPicture(16) });
const layers = (): Record<string, Signal> => ({ ...picture(), background: colourPicture(40) });

/** The colour filters take 4:2:0 pictures, so they make one and a half values a pixel. */
export const FILTER_BENCHMARKS: readonly FilterBenchmark[] = [
  benchmark('filterbank', cyclesFor('a block of 32 samples'), filtering(SAMPLES, sound)),
  benchmark('dot', MAC_RATE, dotProduct),
  benchmark('fir', MAC_RATE, filtering(TAPS * SAMPLES, real)),
  benchmark('complex-fir', MAC_RATE, filtering(4 * TAPS * SAMPLES, complex)),
  benchmark('crossfade', cyclesFor('a pixel'), filtering(PIXELS, layers)),
  benchmark('key', cyclesFor('a pixel'), filtering(PIXELS, layers)),
  benchmark('colour-matrix', cyclesFor('a pixel'), filtering(PIXELS, picture)),
  benchmark('shifter', cyclesFor('a word'), everyOpcode),
  benchmark('canny', cyclesFor('a pixel'), filtering(PIXELS, picture)),
  benchmark('shock', cyclesFor('a pixel'), filtering(PIXELS, picture)),
  benchmark(
    'perona-malik',
    cyclesFor('a pixel and iteration'),
    filtering(DIFFUSIONS * PIXELS, picture, { iterations: DIFFUSIONS }),
  ),
  benchmark('wiener', cyclesFor('a pixel'), filtering(PIXELS, picture)),
];
