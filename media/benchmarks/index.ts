/** What `arac bench` measures. */
import { FILTER_BENCHMARKS } from '../filters/benchmarks.js';
import { MOTION_BENCHMARKS } from '../motion/benchmarks.js';
import type { Benchmark } from './benchmark.js';
import { DECODER_BENCHMARKS } from './decoders.js';
import { KERNEL_BENCHMARKS } from './kernels.js';
import { PROGRAM_BENCHMARKS } from './programs.js';
import { SUITE_BENCHMARKS } from './suite.js';

export type { Benchmark, BenchmarkOptions, Measurement } from './benchmark.js';
export { streamBenchmark } from './decoders.js';
export type { PaperDecoder } from './paper.js';

export const BENCHMARK_GROUPS = {
  decoders: DECODER_BENCHMARKS,
  kernels: KERNEL_BENCHMARKS,
  filters: FILTER_BENCHMARKS,
  motion: MOTION_BENCHMARKS,
  programs: PROGRAM_BENCHMARKS,
  suite: SUITE_BENCHMARKS,
} as const satisfies Record<string, readonly Benchmark[]>;

export const BENCHMARKS: readonly Benchmark[] = Object.values(BENCHMARK_GROUPS).flat();
