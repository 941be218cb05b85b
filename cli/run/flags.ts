import type { Size } from '../../data/formats.js';
import type { ByName, MemoryLoad, RunOptions } from '../../data/run/options.js';
import { UsageError, type Assignment, type EngineFlags } from '../options.js';
import { showProgress, warn } from '../terminal.js';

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
  readonly param?: readonly Assignment[];
  readonly column?: readonly Assignment[];
  readonly channel?: readonly Assignment[];
  readonly real?: boolean;
  readonly rescale?: boolean;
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

export function runOptionsOf(flags: RunFlags): RunOptions {
  const { column = [], channel = [], load, size, maxCycles, real, rescale, cache } = flags;
  const picks = [...column, ...channel].map(([name, list]) => [name, list.split(',')] as const);
  return {
    inputs: flags.in && byName(flags.in),
    columns: byName(picks),
    params: flags.param && byName(flags.param),
    outputs: flags.out,
    lengths: flags.length && byName(flags.length),
    kernels: flags.kernel,
    sampleRate: flags.rate,
    ...{ load, size, maxCycles, real, rescale, cache },
    onWarning: warn,
    keepsVideo: flags.check,
    onProgress: (done, total, unit) => showProgress('running', done, total, unit),
  };
}

function byName<T>(given: readonly Assignment<T>[]): ByName<T> {
  const twice = given.find(([name], index) => given.findIndex(([other]) => other === name) < index);
  if (twice) throw new UsageError(`\`${twice[0]}\` is given twice`);
  return Object.fromEntries(given);
}
