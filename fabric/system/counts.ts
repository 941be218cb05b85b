/** What the parts of a memory model count. */

export const STALL_CAUSES = ['lookup', 'busBusy', 'latency', 'wordNotReady', 'arrayConflict', 'writeBack'] as const;
export type StallCause = (typeof STALL_CAUSES)[number];

const EVENTS = ['hits', 'misses', 'writeBacks', 'readBursts', 'writeBursts', 'readPeriods', 'writePeriods'] as const;
export const MEMORY_COUNTS = [...EVENTS, ...STALL_CAUSES] as const;
export type MemoryTotals = Record<(typeof MEMORY_COUNTS)[number], number>;

/** The cycles for which ports waited for one cause. */
class Stall {
  cycles = 0;

  /** Gives the later of the two times. */
  wait(now: number, until: number): number {
    if (until <= now) return now;
    this.cycles += until - now;
    return until;
  }
}

export class MemoryCounts {
  hits = 0;
  misses = 0;
  /** Dirty blocks that went back to memory. */
  writeBacks = 0;
  readBursts = 0;
  writeBursts = 0;
  /** Those that moved data. */
  readPeriods = 0;
  writePeriods = 0;
  readonly lookup = new Stall();
  readonly busBusy = new Stall();
  readonly latency = new Stall();
  readonly wordNotReady = new Stall();
  readonly arrayConflict = new Stall();
  readonly writeBack = new Stall();

  totals(): MemoryTotals {
    const events = EVENTS.map((event) => [event, this[event]]);
    return Object.fromEntries([...events, ...STALL_CAUSES.map((cause) => [cause, this[cause].cycles])]) as MemoryTotals;
  }
}
