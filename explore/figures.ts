/** What is measured of a point. */

export const STATUSES = ['ok', 'does not fit', 'invalid', 'run failed'] as const;
export type Status = (typeof STATUSES)[number];

/** Figures are missing where the point did not get that far. */
export interface Figures {
  readonly status: Status;
  readonly arrayArea?: number;
  /** Of the largest context. */
  readonly usedArea?: number;
  readonly contexts?: number;
  readonly fmaxMHz?: number;
  readonly cycles?: number;
  readonly microseconds?: number;
  readonly reason?: string;
  /** Of the whole array, and of the system's cache. */
  readonly siliconMm2?: number;
  readonly cacheMm2?: number;
  readonly energyNJ?: number;
  /** The contexts' waits for a bus or for memory. */
  readonly stallCycles?: number;
  /** That crossed the memory bus. */
  readonly memoryWords?: number;
  readonly hits?: number;
  readonly misses?: number;
  /** Of a motion search's prediction, unless that is exact. */
  readonly psnr?: number;
}
