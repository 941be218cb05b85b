import type { RunFlags } from '../run/flags.js';

export interface Axis {
  readonly key: string;
  readonly values: readonly string[];
}

/** `index` counts from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

export interface ExploreFlags extends RunFlags {
  readonly vary?: readonly Axis[];
  readonly output?: string;
  readonly plot?: string;
  readonly jobs?: number;
  readonly shard?: Shard;
  readonly merge?: readonly string[];
  readonly stream?: string;
  readonly frames?: number;
}
