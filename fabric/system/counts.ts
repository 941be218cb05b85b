/** What the parts of a memory model count. */

export const STALL_CAUSES = ['lookup', 'busBusy', 'latency', 'wordNotReady', 'arrayConflict', 'writeBack'] as const;
export type StallCause = (typeof STALL_CAUSES)[number];

export const MEMORY_COUNTS = [
  'hits',
  'misses',
  'lookups',
  'writeBacks',
  'readBursts',
  'writeBursts',
  'readPeriods',
  'writePeriods',
  ...STALL_CAUSES,
] as const;

export class MemoryCounts implements Record<(typeof MEMORY_COUNTS)[number], number> {
  hits = 0;
  misses = 0;
  lookups = 0;
  /** Dirty blocks that went back to memory. */
  writeBacks = 0;
  readBursts = 0;
  writeBursts = 0;
  /** Those that moved data. */
  readPeriods = 0;
  writePeriods = 0;
  lookup = 0;
  busBusy = 0;
  latency = 0;
  wordNotReady = 0;
  arrayConflict = 0;
  writeBack = 0;

  /** Gives the later of two times, and puts the cycles from `now` down to a cause. */
  wait(now: number, until: number, cause: StallCause): number {
    if (until <= now) return now;
    this[cause] += until - now;
    return until;
  }
}
