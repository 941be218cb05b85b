/** Each search on a small synthetic clip, with its default settings. */
import type { CompileOptions, MachineOptions } from '../../contexts/index.js';
import { type MotionReport, openMotionEstimator } from './estimator.js';
import { SEARCH_NAMES, type SearchName } from './settings.js';
import { syntheticClip } from './synthetic-clip.js';

export interface MotionMeasurement {
  readonly name: string;
  readonly report: MotionReport;
  readonly figure: number;
  readonly unit: string;
}

export interface MotionBenchmark {
  readonly name: string;
  run(options?: CompileOptions & MachineOptions): Promise<MotionMeasurement>;
}

const CLIP = { width: 96, height: 64, frames: 3 };

function benchmarkOf(search: SearchName): MotionBenchmark {
  const name = `motion-${search}`;
  return {
    name,
    async run(options) {
      const estimator = await openMotionEstimator({ ...options, search });
      for (const picture of syntheticClip(CLIP.width, CLIP.height, CLIP.frames)) estimator.add(picture);
      const report = estimator.report();
      return { name, report, figure: report.cyclesPerBlock, unit: 'cycles a block' };
    },
  };
}

export const MOTION_BENCHMARKS: readonly MotionBenchmark[] = SEARCH_NAMES.map(benchmarkOf);
