import type { CompileOptions, EngineName, MachineOptions } from '../contexts/index.js';
import type { RunOptions } from '../data/index.js';
import type { CostPair } from './costs.js';

export interface Axis {
  /**
   * `arch`, `system`, a field of either, a compiler's option, `param.NAME`, a search's setting or a constant. Keys that
   * are joined by `:` vary together, and their values are joined likewise.
   */
  readonly key: string;
  readonly values: readonly (string | number)[];
}

/** `index` counts from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

export interface VideoWork {
  readonly path: string;
  readonly frames?: number;
}

/** As `arac motion` takes them, with a pattern by its name. */
export interface MotionWork extends VideoWork {
  readonly search?: string;
  readonly pattern?: string;
  readonly range?: number;
  readonly block?: number;
  readonly threshold?: number;
  readonly lambda?: number;
}

/** What a point is compiled and timed with. Without `run`, `video` or `motion`, one step through each context is timed. */
export interface PointOptions extends Pick<MachineOptions, 'system' | 'energy' | 'silicon'> {
  readonly compile?: CompileOptions;
  readonly engine?: EngineName;
  readonly run?: RunOptions;
  /** A stream to decode, for a sweep of its `builtin:` decoder. */
  readonly video?: VideoWork;
  /** A clip to search. The search chooses the program, so the sweep has no file. */
  readonly motion?: MotionWork;
}

export interface SweepOptions extends PointOptions {
  readonly vary: readonly Axis[];
  /** The two costs that are traded. The default is area and time. */
  readonly axes?: CostPair;
  /** Worker threads. The default is one a core. */
  readonly jobs?: number;
  readonly shard?: Shard;
  /** A file that keeps each finished point, so that the same sweep can resume. It is the caller's to remove. */
  readonly journal?: string;
  readonly onProgress?: (done: number, total: number) => void;
  readonly onWarning?: (message: string) => void;
}
