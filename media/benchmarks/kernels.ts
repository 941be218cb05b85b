/** The two kernels whose hand mappings the paper measures on their own. */
import { openMachine } from '../../contexts/index.js';
import type { Benchmark } from './benchmark.js';
import { PAPER_FIR, PAPER_IDCT } from './paper.js';

const BLOCKS = 6;
const SAMPLES = 1024;

function ramp(length: number, largest: number): number[] {
  return Array.from({ length }, (_, index) => ((index * 7919) % (2 * largest)) - largest);
}

export const KERNEL_BENCHMARKS: readonly Benchmark[] = [
  {
    name: 'idct',
    async run(options) {
      const machine = await openMachine('builtin:idct', options);
      machine.buffer('coefficients').write(ramp(64 * BLOCKS, 60));
      for (const pass of machine.kernels) pass.launch({ params: { blocks: BLOCKS } });
      const report = machine.report();
      const figure = Math.max(...report.contexts.map(({ activeCycles }) => activeCycles));
      const { activeCycles, ...paper } = PAPER_IDCT;
      return {
        name: 'idct',
        report,
        figure,
        unit: 'active cycles a pass of six blocks',
        paper: { figure: activeCycles, ...paper },
      };
    },
  },
  {
    name: 'fir16x4',
    async run(options) {
      const machine = await openMachine('builtin:fir16x4', options);
      machine.kernel('filters').launch({ inputs: { x: ramp(SAMPLES, 30_000).map((x) => [x, -x, x >> 1, x >> 8]) } });
      const report = machine.report();
      const figure = report.contexts[0].activeCycles / SAMPLES;
      const { activeCycles, ...paper } = PAPER_FIR;
      return {
        name: 'fir16x4',
        report,
        figure,
        unit: 'active cycles a sample',
        paper: { figure: activeCycles, ...paper },
      };
    },
  },
];
