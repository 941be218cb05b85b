/** The system around the array, as data: its bus, its cache and its host. docs/reference/system-files.md is the manual. */

export const SYSTEM_VERSION = 1;
export const MAX_REGIONS = 64;
export const MAX_DIMENSIONS = 4;

export const BUS_KINDS = ['ideal', 'four-word', 'auto-increment', 'guarded'] as const;
export const CACHE_KINDS = ['none', 'block', 'window', 'epzs'] as const;
export const REFILL_POLICIES = ['blocking', 'missed-word-first', 'reload-buffer', 'both-buffers', 'dual-port'] as const;
export const REPLACEMENTS = ['fifo', 'lru'] as const;

/** What it costs to find a block in a cache that software or the array's own cells keep. */
export const LOOKUP_CYCLES = { host: 45, assisted: 17, macrocell: 2 } as const;

/** An array in external memory, with no gaps between its rows. */
export interface Region {
  readonly address: number;
  /** One to four extents, outermost first. The last is the bytes from one row to the next. */
  readonly shape: readonly number[];
}

export interface BusSettings {
  kind: (typeof BUS_KINDS)[number];
  /** The 32-bit words that a period moves. */
  words: number;
  /** A `guarded` period takes at least 3. With 0, moving words takes no time. */
  periodCycles: number;
  /** The cycles that memory takes to find the first word of a read. */
  latency: number;
  /** No burst crosses a multiple of this many bytes. */
  boundary: number;
}

export interface BlockSettings {
  /** A block's extents, innermost first. `x` is in bytes. */
  x: number;
  y: number;
  z: number;
  w: number;
  sets: number;
  ways: number;
  replacement: (typeof REPLACEMENTS)[number];
  /** A name, or cycles. A port pays each time that it moves to another block. */
  lookup: keyof typeof LOOKUP_CYCLES | number;
}

export interface WindowSettings {
  /** In bytes and rows. */
  width: number;
  height: number;
  /** Each follows one region. */
  count: number;
}

export interface PairSettings {
  /** Of each of the two caches. A line is in bytes. */
  sets: number;
  ways: number;
  line: number;
  /** The first cache serves a square of `size`, and `margin` around it, whose corner is a launch's first read. */
  size: number;
  margin: number;
}

export interface CacheSettings {
  /** Names the section below that is in force. */
  kind: (typeof CACHE_KINDS)[number];
  refill: (typeof REFILL_POLICIES)[number];
  /** To move a block between the cache's array and one of its buffers. */
  copyCycles: number;
  block: BlockSettings;
  window: WindowSettings;
  epzs: PairSettings;
}

export interface HostSettings {
  /** The cycles of the array's clock that the host's software takes for each. */
  launch: number;
  field: number;
  job: number;
  /** The launches that may wait behind the one that is running. */
  queue: number;
  /** A switch loads the context's true bits at this rate. With 0, it costs what the architecture says. */
  switchBitsPerCycle: number;
}

export interface System {
  version: typeof SYSTEM_VERSION;
  name: string;
  bus: BusSettings;
  cache: CacheSettings;
  host: HostSettings;
  /** In pJ for a 32-bit word that crosses the bus, and for one that the cache serves. */
  energy: { externalWordPJ: number; cacheWordPJ: number };
  /** For programs whose host describes none. */
  regions: Region[];
}

/** Whether memory can make a context wait for longer than its own ports do. */
export function delaysMemory({ bus, cache }: System): boolean {
  return cache.kind !== 'none' || bus.kind !== 'ideal' || bus.periodCycles + bus.latency > 0 || bus.words > 1;
}

export function regionBytes({ shape }: Region): number {
  return shape.reduce((product, extent) => product * extent, 1);
}
