import type { CompileOptions, MachineOptions, RunReport } from '../../contexts/index.js';
import type { PaperDecoder } from './paper.js';

export type BenchmarkOptions = CompileOptions & MachineOptions;

export interface Measurement {
  readonly name: string;
  readonly report: RunReport;
  /** The headline. Unless its unit says otherwise, it counts every overhead. */
  readonly figure: number;
  readonly unit: string;
  /** What it ran on, where that is the user's choice. */
  readonly workload?: string;
  readonly paper?: { readonly figure?: number; readonly area?: number; readonly clockMHz?: number };
  readonly paperDecoder?: PaperDecoder;
}

export interface Benchmark {
  readonly name: string;
  run(options?: BenchmarkOptions): Promise<Measurement>;
}
