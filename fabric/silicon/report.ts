/** What every report says of silicon. */
import type { Architecture } from '../architecture.js';
import { siliconOf } from './area.js';
import type { SiliconTable } from './table.js';

export interface SiliconReport {
  /** An estimate of the whole array's area, whatever a program uses of it. It counts no cache. */
  readonly siliconMm2: number;
  /** The library that it is an estimate for. */
  readonly siliconProcess: string;
}

export function siliconReport(architecture: Architecture, table?: SiliconTable): SiliconReport {
  const { mm2, process } = siliconOf(architecture, table);
  return { siliconMm2: mm2, siliconProcess: process };
}
