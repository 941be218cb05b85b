/** The reports of `compile --json` and `run --json`. */
import type { CellKind } from '../fabric/cells.js';
import type { EngineName } from './host-api.js';

export interface ContextReport {
  readonly name: string;
  readonly cells: Readonly<Record<CellKind, number>>;
  /** B + X + R + 4·M. */
  readonly area: number;
  /** Area over the array's, 0 to 1. */
  readonly utilization: number;
  readonly wiringOnly: number;
  /** Instances, by macrocell. */
  readonly macrocells: Readonly<Record<string, number>>;
  /** The part of the area that came from macrocells, 0 to 1. */
  readonly macrocellShare: number;
  readonly fmaxMHz: number;
  /** Cycles from one step to the next. */
  readonly interval: number;
  /** Cycles from a step's first cycle to its last effect. */
  readonly latency: number;
  /** The recurrence or port that holds `interval` above 1. */
  readonly limitedBy?: string;
}

export interface CompileReport {
  readonly program: string;
  readonly arch: string;
  /** Of the slowest context. */
  readonly fmaxMHz: number;
  /** The size of one context. */
  readonly configurationBits: number;
  readonly contexts: readonly ContextReport[];
}

export interface ContextCycles {
  readonly launches: number;
  /** Launches that had to load the context first. */
  readonly switches: number;
  readonly activeCycles: number;
  readonly stallCycles: number;
  /** Switches, launches, parameters, results, and memory cells loaded or saved for this context. */
  readonly overheadCycles: number;
}

/** The dataflow engine maps nothing: it reports no cells and no clock, and a step as one active cycle. */
export interface RunReport extends CompileReport {
  /** All of them: active, stall, switch, launch and host transfers. */
  readonly cycles: number;
  /** The part of `cycles` in which the host read or wrote buffers; the rest belongs to the contexts. */
  readonly hostTransferCycles: number;
  /** The lower of `fmaxMHz` and 80. */
  readonly clockMHz: number;
  readonly contexts: readonly (ContextReport & ContextCycles)[];
  /** `seconds` run from the machine's creation, so they leave out compiling. */
  readonly emulator: { readonly engine: EngineName; readonly seconds: number; readonly steppedCycles: number };
}
