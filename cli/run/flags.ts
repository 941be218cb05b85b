import type { Size } from '../../data/formats.js';
import type { Assignment, EngineFlags } from '../options.js';

export interface MemoryLoad {
  readonly address: number;
  readonly path: string;
}

export interface MemoryDump extends MemoryLoad {
  readonly length: number;
}

/** In the machine's cycles, overheads included. `to` is left out. */
export interface CycleRange {
  readonly from: number;
  readonly to: number;
}

export interface RunFlags extends EngineFlags {
  readonly in?: readonly Assignment[];
  readonly out?: readonly Assignment[];
  readonly param?: readonly Assignment<bigint>[];
  readonly load?: readonly MemoryLoad[];
  readonly dump?: readonly MemoryDump[];
  readonly kernel?: readonly string[];
  readonly size?: Size;
  readonly rate?: number;
  readonly maxCycles?: number;
  readonly check?: boolean;
  readonly vcd?: string;
  readonly vcdCycles?: CycleRange;
}
