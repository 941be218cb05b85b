import type { Architecture } from '../fabric/architecture.js';
import type { CycleView, Engine } from '../fabric/engine.js';
import type { SiliconTable } from '../fabric/silicon/index.js';
import type { Seat } from '../fabric/storage.js';
import type { MemoryEvent } from '../fabric/system/index.js';
import type { Image } from './image/program.js';
import type { SystemFile } from './systems.js';

export const ENGINES = ['jit', 'step', 'dataflow'] as const;
export type EngineName = (typeof ENGINES)[number];

export interface CompileOptions {
  /** A preset's name, a file's path or the file's contents. The default is `aram`, or an image's own. */
  readonly arch?: string | Architecture;
  /** Values for top-level constants and kernels' compile-time parameters; for C, macros, which may be text. */
  readonly defines?: Readonly<Record<string, number | bigint | string>>;
  /** The C function that is the program. */
  readonly function?: string;
  /** Folders of C headers. */
  readonly includes?: readonly string[];
  /** The entries of a C function's arrays, where its source leaves that open. */
  readonly lengths?: Readonly<Record<string, number>>;
  /** Seeds placement and routing. The default is 1. */
  readonly seed?: number;
  /** The clock that the mapper aims for. The default is the source's `CLOCK_MHZ`, or else the architecture's. */
  readonly clockMHz?: number;
  /** The cycles that each kernel's step may take, so that it can share cells. The default is the source's `STEP_CYCLES`. */
  readonly stepCycles?: number;
  /** The area that each kernel is folded to fit. The default is the source's `MAX_AREA`. */
  readonly maxArea?: number;
  /** Folders of further macrocells. */
  readonly lib?: readonly string[];
  /** The width in bits of a DOT graph's values. */
  readonly width?: number;
  /** `false` neither reads nor writes the cache; a string names its folder. */
  readonly cache?: boolean | string;
  /** The most worker threads for placing and routing. The default is the number of cores; the result is the same. */
  readonly threads?: number;
  /** Called as each context is finished, and once before the first. */
  readonly onProgress?: (done: number, total: number) => void;
}

/** The options that were given and that shape an image, but for the architecture and the library's contents. */
export function settingsOf(options: CompileOptions): string[] {
  const { defines = {}, lengths = {}, includes = [], seed, clockMHz, stepCycles, maxArea, width } = options;
  const listed = (kind: string, values: object): string[] =>
    Object.entries(values).flatMap(([name, value]) => (value === undefined ? [] : `${kind} ${name}=${value}`));
  return [
    ...listed('define', defines).sort(),
    ...listed('length', lengths).sort(),
    ...listed('include', includes),
    ...listed('option', { seed, clockMHz, stepCycles, maxArea, width, function: options.function }),
  ];
}

export interface LaunchEvent {
  readonly context: string;
  /** The machine's cycles before this launch, any wait for the host included. */
  readonly start: number;
  readonly activeCycles: number;
  readonly stallCycles: number;
  readonly overheadCycles: number;
}

export interface MachineOptions {
  /** From `loadSiliconTable`, for estimates of area and energy. The default is for the OSU 0.18 µm library. */
  readonly silicon?: SiliconTable;
  /** The memory and host around the array: a preset's name, a file's path or the file's contents. The default is `ideal`. */
  readonly system?: string | SystemFile;
  /**
   * Launches that lie side by side do not wait for each other on account of external memory. The host vouches that it
   * has ordered, with `after`, all that touch the same bytes.
   */
  readonly hostOrdersMemory?: boolean;
  /** The default is `jit`. */
  readonly engine?: EngineName;
  /** Counts the bits that toggle, so that reports have `energyNJ` and `energy`. Values and cycles stay the same. */
  readonly energy?: boolean;
  /** A launch that is active for longer than this is stopped. The default is 2^30. */
  readonly maxCycles?: number;
  /**
   * `false` leaves out the run-time checks on the `step` and `jit` engines, which about double the time of a kernel that
   * has any. A launch that one would have refused then gives wrong values. The cycles are the same.
   */
  readonly checks?: boolean;
  /** From `shareMemory`. Machines on seats of one call have the same external memory, whatever their threads. */
  readonly seat?: Seat;
  /** Receives the image that the machine runs. The dataflow engine may have none. */
  readonly onImage?: (image: Image) => void;
  /** Called after each launch. */
  readonly onLaunch?: (event: LaunchEvent) => void;
  /** Called in each active cycle, with the machine's cycles before it. Traced launches run on the `step` engine. */
  readonly onCycle?: (context: string, time: number, view: CycleView) => void;
  /** Sees each word of external memory that a port moves, in any system, and what became of it. */
  readonly onMemory?: (event: MemoryEvent) => void;
  /** Asked before each launch, so that `onCycle` can sample a long run. The default traces them all. */
  readonly traceLaunch?: (context: string) => boolean;
  /** Stands between the machine and its `step` or `jit` engine, which loads each context and then its twins. */
  readonly wrapEngine?: (engine: Engine) => Engine;
}
