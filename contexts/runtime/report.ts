/** The reports of `compile --json` and `run --json`. */
import { bitLayout, deviceOf } from '../../fabric/index.js';
import { siliconReport, type SiliconReport, type SiliconTable } from '../../fabric/silicon/index.js';
import type { Home, Routine } from '../../frontend/flow/plan.js';
import { mergeEnergy, type EnergyFigures } from './energy/report.js';
import type { ContextReport, Image, Split } from '../image/program.js';
import type { EngineName } from '../options.js';
import { mergeSystemReports, type SystemReport } from './system/system-report.js';

export interface CompileReport extends SiliconReport {
  readonly program: string;
  readonly arch: string;
  /** What a DOT graph left open, and how that was settled. */
  readonly assumptions: readonly string[];
  readonly warnings: readonly string[];
  /** Of the slowest context. */
  readonly fmaxMHz: number;
  /** Each context has sites of its own, so the cycles of a run may be fewer than the sum of its contexts'. */
  readonly sideBySide: boolean;
  /** The size of one context. */
  readonly configurationBits: number;
  readonly contexts: readonly ContextReport[];
  /** The kernels that were too large for one context. */
  readonly splits: readonly SplitReport[];
  readonly procedures: readonly ProcedureReport[];
}

/** How a C function, or a kernel with ordinary control flow, was laid on the array. */
export interface ProcedureReport {
  readonly name: string;
  readonly contexts: readonly string[];
  readonly arrays: readonly { readonly name: string; readonly place: Home['place'] }[];
}

export interface SplitReport extends Pick<Split, 'name' | 'reason' | 'contexts' | 'cuts' | 'stepCycles'> {
  /** What the further switches and launches add to each launch of the kernel. */
  readonly overheadCycles: number;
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
export interface RunReport extends CompileReport, SystemReport, Partial<EnergyFigures> {
  /** All of them: active, stall, switch, launch and host transfers, the host's work on samples, and `hostCycles`. */
  readonly cycles: number;
  /** The part of `cycles` in which the host read or wrote buffers. */
  readonly hostTransferCycles: number;
  /** The part that the host program charged for its own work on samples; the rest belongs to the contexts. */
  readonly hostWorkCycles: number;
  /** An estimate for the system's cache, which `siliconMm2` leaves out. */
  readonly cacheMm2: number;
  /** The lower of `fmaxMHz` and the architecture's clock. */
  readonly clockMHz: number;
  readonly contexts: readonly (ContextReport & ContextCycles)[];
  /** `seconds` run from the first launch to the end of the last, host software included. */
  readonly emulator: { readonly engine: EngineName; readonly seconds: number; readonly steppedCycles: number };
}

export const CYCLE_FIELDS = ['launches', 'switches', 'activeCycles', 'stallCycles', 'overheadCycles'] as const;

export function compileReport(image: Image, silicon?: SiliconTable): CompileReport {
  const { name, architecture, assumptions, warnings = [], routines = [], contexts, splits, twins } = image;
  const clockOf = (context: string): number =>
    Math.min(...[...contexts, ...twins].filter(({ name }) => name === context).map(({ report }) => report.fmaxMHz));
  const { contextSwitch, launch } = architecture.costs;
  return {
    program: name,
    arch: architecture.name,
    ...siliconReport(architecture, silicon),
    assumptions,
    warnings,
    fmaxMHz: Math.min(...contexts.map((context) => clockOf(context.name))),
    sideBySide: contexts.some(({ sites }) => sites !== undefined),
    configurationBits: bitLayout(deviceOf(architecture)).size,
    contexts: contexts.map(({ name, report }) => ({ name, ...report, fmaxMHz: clockOf(name) })),
    splits: splits.map((split) => ({
      name: split.name,
      reason: split.reason,
      contexts: split.contexts,
      cuts: split.cuts,
      stepCycles: split.stepCycles,
      overheadCycles: (split.contexts.length - 1) * (contextSwitch + launch),
    })),
    procedures: routines.map(procedureReport),
  };
}

function procedureReport({ procedure, plan }: Routine): ProcedureReport {
  return {
    name: procedure.name,
    contexts: plan?.stages.map(({ context }) => context) ?? [],
    arrays: plan?.homes.map(({ place }, id) => ({ name: procedure.arrays[id].name, place })) ?? [],
  };
}

/** The accounts of machines that shared one program's work, as if one had done it all. They ran at the same time. */
export function mergeReports(reports: readonly RunReport[]): RunReport {
  const sum = (of: (report: RunReport) => number): number => reports.reduce((total, report) => total + of(report), 0);
  const [first] = reports;
  return {
    ...first,
    ...mergeEnergy(reports),
    cycles: sum((report) => report.cycles),
    hostTransferCycles: sum((report) => report.hostTransferCycles),
    hostWorkCycles: sum((report) => report.hostWorkCycles),
    ...mergeSystemReports(reports),
    contexts: first.contexts.map((context, index) => {
      const totals = CYCLE_FIELDS.map((field) => [field, sum((report) => report.contexts[index][field])]);
      return { ...context, ...Object.fromEntries(totals) };
    }),
    emulator: {
      engine: first.emulator.engine,
      seconds: Math.max(...reports.map((report) => report.emulator.seconds)),
      steppedCycles: sum((report) => report.emulator.steppedCycles),
    },
  };
}
