import type { EngineName } from './host-api.js';

export interface CompileOptions {
  /** A preset's name or an architecture file's path. The default is `aram`, or an image's own. */
  readonly arch?: string;
  /** Values for top-level constants and kernels' compile-time parameters. */
  readonly defines?: Readonly<Record<string, number | bigint>>;
  /** Seeds placement and routing. The default is 1. */
  readonly seed?: number;
  /** The clock that the mapper aims for. The default is 80. */
  readonly clockMHz?: number;
  /** Folders of further macrocells. */
  readonly lib?: readonly string[];
  /** The width in bits of a DOT graph's values. */
  readonly width?: number;
  /** `false` neither reads nor writes the cache; a string names its folder. */
  readonly cache?: boolean | string;
  /** Called as each context is finished, and once before the first. */
  readonly onProgress?: (done: number, total: number) => void;
  readonly onWarning?: (message: string) => void;
}

export interface MachineOptions {
  /** The default is `jit`. */
  readonly engine?: EngineName;
  /** A launch that is active for longer than this is stopped. The default is 2^30. */
  readonly maxCycles?: number;
}
