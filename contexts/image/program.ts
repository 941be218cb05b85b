/** A compiled program: everything that a machine needs to run it, and what tools need to explain it. */
import type { Architecture } from '../../fabric/architecture.js';
import type { CellCounts } from '../../fabric/cell-counts.js';
import { isArrayBuffer, type Routine } from '../../frontend/flow/plan.js';
import type { Procedure } from '../../frontend/flow/procedure.js';
import type { Buffer, IntType, Kernel, Param, Stream } from '../../frontend/graph.js';
import type { Layout } from '../../mapper/layout/index.js';
import type { MemoryContents, Netlist, ParameterSlot } from '../../mapper/netlist.js';

export interface ResultDeclaration {
  readonly name: string;
  readonly type: IntType;
}

export type BufferDeclaration = Pick<Buffer, 'name' | 'type' | 'length' | 'banks' | 'initial'>;

/** What the host sees of a kernel. */
export interface KernelInterface {
  readonly name: string;
  readonly inputs: readonly Stream[];
  readonly outputs: readonly Stream[];
  readonly params: readonly Param[];
  readonly results: readonly ResultDeclaration[];
}

export interface ContextReport {
  readonly name: string;
  readonly cells: CellCounts;
  /** B + X + R + 4·M. */
  readonly area: number;
  /** Area over the array's, 0 to 1. */
  readonly utilization: number;
  readonly wiringOnly: number;
  /** Instances, by macrocell. */
  readonly macrocells: Readonly<Record<string, number>>;
  /** On an array with added operations: how many cells do each, the unused included. */
  readonly operations?: Readonly<Record<string, number>>;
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

/** Cells are given by their ids on the device. */
export interface ImageContext extends KernelInterface {
  readonly bits: Uint8Array;
  readonly slots: readonly ParameterSlot[];
  /** For each result, the basic cells whose Y registers hold it, least significant first. */
  readonly resultCells: readonly (readonly number[])[];
  /** What each memory cell must hold while the context runs, as an index into `Image.memories`. */
  readonly memoryCells: readonly { readonly cell: number; readonly contents: number }[];
  readonly report: Omit<ContextReport, 'name'>;
  /** In a program that lies side by side, the sites that it holds while it runs. Otherwise it has the whole array. */
  readonly sites?: readonly number[];
  /** With `PROGRAM_COPIES`, the copy that it belongs to. Each has all the `memories` for itself. */
  readonly copy?: number;
}

/** A value that one context of a split kernel leaves for later ones, in every step. */
export interface Cut {
  /** The context that makes it. */
  readonly after: string;
  /** Its own in the source, or that of the nearest value that it feeds. */
  readonly name: string;
  readonly file: string;
  readonly line: number;
  readonly bytes: number;
  readonly through: 'memory cells' | 'host';
}

/** A kernel that was too large for one context. The host still launches it as one. */
export interface Split extends KernelInterface {
  readonly reason: string;
  /** The cycles that a step takes in all its parts, with the buses' stalls. */
  readonly stepCycles?: number;
  /** What a step hands over through the host. */
  readonly bytesThroughHost?: number;
  /** In the order in which they run. */
  readonly contexts: readonly string[];
  /** The buffers that hand values over, which the host does not see. */
  readonly buffers: readonly string[];
  readonly cuts: readonly Cut[];
}

export interface DebugContext {
  readonly kernel: Kernel;
  readonly netlist: Netlist;
  readonly layout: Layout;
}

/** The `step` and `jit` engines never look at this. */
export interface DebugInfo {
  /** The text of each file, by the name that spans use. */
  readonly sources: Readonly<Record<string, string>>;
  readonly contexts: readonly DebugContext[];
  /** For each of the image's twins. Older images have none. */
  readonly twins?: readonly Omit<DebugContext, 'kernel'>[];
  /** The kernels that were split, as their sources give them. */
  readonly wholes?: readonly Kernel[];
}

/** What a program has both before and after mapping. */
export interface ProgramHead {
  readonly name: string;
  /** Its name after `builtin:`, if it is a shipped program. That ties it to its host. */
  readonly builtin?: string;
  readonly architecture: Architecture;
  /** The clock to compile for: that of the options, else the source's `CLOCK_MHZ`, else the architecture's. */
  readonly targetMHz: number;
  readonly constants: Readonly<Record<string, number>>;
  /** What a DOT graph left open, and how that was settled. */
  readonly assumptions: readonly string[];
  /** What may not mean what it seems to, each as the text to show. */
  readonly warnings?: readonly string[];
  /** Its procedures, each of which the host launches as one kernel. */
  readonly routines?: readonly Routine[];
  /** Where there are procedures, their names and the kernels' in the order in which they run. */
  readonly order?: readonly string[];
  readonly buffers: readonly BufferDeclaration[];
}

export interface Image extends ProgramHead {
  readonly memories: readonly MemoryContents[];
  readonly contexts: readonly ImageContext[];
  readonly splits: readonly Split[];
  /** Further configurations of the contexts with the same names, for the other copies of the buffers or program. */
  readonly twins: readonly ImageContext[];
  /** An image read from a file parses this on first use. */
  readonly debug: DebugInfo;
}

/** A program as its source gives it, before any mapping. */
export interface Graphs extends ProgramHead {
  readonly kernels: readonly Kernel[];
  readonly sources: Readonly<Record<string, string>>;
}

export function headOf(program: ProgramHead): ProgramHead {
  const { name, architecture, targetMHz, constants, assumptions, warnings, routines, order, buffers } = program;
  return {
    ...{ name, architecture, targetMHz, constants, assumptions, buffers },
    ...(program.builtin && { builtin: program.builtin }),
    ...(warnings?.length && { warnings }),
    ...(routines?.length && { routines, order }),
  };
}

export function interfaceOf({ name, inputs, outputs, params, results }: Procedure): KernelInterface {
  return {
    name,
    inputs,
    outputs,
    params: params.map(({ name, type, fallback }) => ({ name, type, ...(fallback !== undefined && { fallback }) })),
    results: results.map(({ name, type }) => ({ name, type })),
  };
}

/** Whether a context is one of those that a procedure was lowered to. */
export function isStage(context: string, routines: readonly Routine[] = []): boolean {
  return routines.some(({ plan }) => plan?.stages.some((stage) => stage.context === context));
}

/** What the host launches, in the program's order. */
export function inOrder<T extends { readonly name: string }>(
  kernels: readonly T[],
  order: readonly string[] = [],
): T[] {
  return kernels.toSorted((a, b) => order.indexOf(a.name) - order.indexOf(b.name));
}

export function declarationOf({ name, type, length, banks, initial }: Buffer): BufferDeclaration {
  return { name, type, length, banks, initial };
}

/** Replaces the contexts of each split kernel, in a list of contexts, with that kernel. */
export function joinSplits<T extends { readonly name: string }>(
  contexts: readonly T[],
  splits: readonly Split[],
  whole: (split: Split) => T,
): T[] {
  return contexts.flatMap((context) => {
    const split = splits.find((candidate) => candidate.contexts.includes(context.name));
    return !split ? [context] : split.contexts[0] === context.name ? [whole(split)] : [];
  });
}

const COPY_SUFFIX = ' (copy)';

/** The name of a doubled buffer's second copy. No source can write it. */
export function copyName(buffer: string): string {
  return buffer + COPY_SUFFIX;
}

/** Whether the source declares a buffer. The others are second copies, hold delays or a procedure's arrays, or serve a split. */
export function isDeclared({ name }: BufferDeclaration, splits: readonly Split[]): boolean {
  const isOwn = name.endsWith(COPY_SUFFIX) || name.endsWith(' (delay)') || isArrayBuffer(name);
  return !isOwn && !splits.some(({ buffers }) => buffers.includes(name));
}
