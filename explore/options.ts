import type { CompileOptions, EngineName } from '../contexts/index.js';
import type { RunOptions } from '../data/index.js';

export interface Axis {
  /** `arch`, `size`, `tile`, `tracks`, `clock`, `seed`, a field of the architecture, `param.NAME` or a constant. */
  readonly key: string;
  readonly values: readonly (string | number)[];
}

/** `index` counts from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** What a point is compiled and timed with. With neither `run` nor `video`, one step through each context is timed. */
export interface PointOptions {
  readonly compile?: CompileOptions;
  readonly engine?: EngineName;
  readonly run?: RunOptions;
  /** A stream to decode, for a sweep of its `builtin:` decoder. */
  readonly video?: { readonly path: string; readonly frames?: number };
}

export interface SweepOptions extends PointOptions {
  readonly vary: readonly Axis[];
  /** Worker threads. The default is one a core. */
  readonly jobs?: number;
  readonly shard?: Shard;
  /** A file that keeps each finished point, so that the same sweep can resume. It is the caller's to remove. */
  readonly journal?: string;
  readonly onProgress?: (done: number, total: number) => void;
  readonly onWarning?: (message: string) => void;
}
