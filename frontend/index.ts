/** The language: from `.ara` text to dataflow graphs, and the interpreter that defines what those compute. */
import type { Fragment, Generic, GraphNode, Kernel, Macrocell, Operation, Program, Range, Stream } from './graph.js';

export type * from './graph.js';
export { CompileError, fail, formatInteger, formatSpan, renderDiagnostic, suggest, wholeFile } from './diagnostics.js';
export type { Diagnostic, Note, Sources } from './diagnostics.js';
export type { Generic };

export interface SourceFile {
  readonly name: string;
  readonly text: string;
}

export interface ElaborateOptions {
  /** Gives the entry file, or the file that `importedFrom` (a name that it gave earlier) imports. Throws if there is none. */
  readSource(path: string, importedFrom?: string): SourceFile;
  /** Values for top-level constants and kernels' compile-time parameters. */
  readonly defines?: Readonly<Record<string, bigint | number>>;
  /** Macrocells that kernels may call with no import. */
  readonly library?: readonly Macrocell[];
}

export interface Launch {
  /** By name. One that is left out takes its fallback. */
  readonly params?: Readonly<Record<string, bigint | number>>;
  /** Packed items, by stream name. One that is left out is empty. */
  readonly inputs?: Readonly<Record<string, Uint8Array>>;
  /** The storage of each shared buffer, by name, from `createBufferStorage`. It is changed in place. */
  readonly buffers?: Readonly<Record<string, BufferStorage>>;
  /** External memory, changed in place. Addresses wrap at 24 bits. */
  readonly memory?: Uint8Array;
  readonly maxSteps?: number;
  /** Called after each step with the named values. */
  readonly trace?: (step: number, values: ReadonlyMap<string, bigint>) => void;
}

export interface LaunchOutcome {
  readonly results: Record<string, bigint>;
  readonly outputs: Record<string, Uint8Array>;
  /** Items taken from each input stream. */
  readonly taken: Record<string, number>;
  readonly steps: number;
}

/** One element an entry: numbers up to 48 bits, and BigInts above. */
export type BufferStorage = Float64Array | bigint[];

export interface KernelRunner {
  launch(launch: Launch): LaunchOutcome;
}

export declare function elaborateProgram(entry: string, options: ElaborateOptions): Program;
export declare function elaborateLibrary(files: readonly SourceFile[]): Macrocell[];
export declare function decodeText(bytes: Uint8Array, name: string): string;
export declare function interpretKernel(kernel: Kernel): KernelRunner;
export declare function createBufferStorage(buffer: Program['buffers'][number]): BufferStorage;
export declare function evaluateFragment(fragment: Fragment, steps: readonly (readonly bigint[])[]): bigint[];
export declare function evaluateOperation(operation: Operation | GraphNode, args: readonly bigint[]): bigint;
export declare function rangeOf(operation: Operation, args: readonly Range[]): Range;
export declare function printKernel(kernel: Kernel): string;
/** Each item is one value for each of the stream's fields. */
export declare function packItems(stream: Stream, items: readonly (readonly (bigint | number)[])[]): Uint8Array;
export declare function unpackItems(stream: Stream, bytes: Uint8Array): bigint[][];
