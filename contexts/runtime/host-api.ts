/** What a host program sees: a machine, its kernels and buffers, and the cycles they cost. */
import type { Region, System } from '../../fabric/system/index.js';
import type { ArrayNotes } from '../../frontend/flow/procedure.js';
import type { IntType, Param, Stream } from '../../frontend/graph.js';
import type { BufferDeclaration, KernelInterface, ResultDeclaration } from '../image/program.js';
import type { EngineName } from '../options.js';
import type { RunReport } from './report.js';
import type { Launches } from './stages/launch-log.js';

export type { Launches };

export type Integer = number | bigint | boolean;

/** An item of a stream: an integer, a list or a record, shaped as the port's type is. */
export type Item = Integer | readonly Item[] | { readonly [field: string]: Item };

export interface LaunchOptions {
  /** Parameters left out take their declared defaults. A list or record may be given whole, or as `p[0]`, `p.x`. */
  readonly params?: Readonly<Record<string, Item>>;
  /** Every input stream, by name. */
  readonly inputs?: Readonly<Record<string, ArrayLike<Item>>>;
  /** Overrides the machine's limit for this launch. */
  readonly maxCycles?: number;
}

/** Integers come back as numbers, or as bigints where their type is wider than 53 bits. */
export interface LaunchResult {
  readonly results: Record<string, number | bigint>;
  readonly outputs: Record<string, Item[]>;
  /** Everything that this launch cost, overheads included. */
  readonly cycles: number;
}

export interface ParamPort {
  readonly declaration: Param;
  /** Holds for every later `run`. Throws if the value does not fit the parameter's type. */
  set(value: number | bigint): void;
}

export interface InputPort {
  /** The size of an item, and the bit offset and type of each field. */
  readonly layout: Stream;
  /** Makes `bytes[start..end)`, whole packed items, the stream of every later `run`. They are not copied. */
  bind(bytes: Uint8Array, start?: number, end?: number): void;
  /** Makes every later `run` charge the host one `job` for each item of this stream. */
  countAsJobs(): void;
  /** The items that the last `run` took, those past the end included. */
  readonly taken: number;
}

export interface OutputPort {
  readonly layout: Stream;
  /** Packed items from index 0. A `run` overwrites them, and may replace the array with a larger one. */
  readonly bytes: Uint8Array;
  /** The number of bytes that the last `run` emitted. */
  readonly byteLength: number;
  /** Those bytes, to keep. */
  copy(): Uint8Array;
}

export interface ResultPort {
  readonly declaration: ResultDeclaration;
  /** The last `run`'s result. It throws where the type is wider than 53 bits. */
  get(): number;
  getBigInt(): bigint;
}

/**
 * One context. `launch` is the friendly form. Hot loops look their ports up once, then call `set`, `bind` and `run`,
 * which allocate nothing. Both forms block until the context ends.
 */
export interface KernelHandle {
  readonly name: string;
  readonly declaration: KernelInterface;
  readonly params: readonly ParamPort[];
  readonly inputs: readonly InputPort[];
  readonly outputs: readonly OutputPort[];
  readonly results: readonly ResultPort[];
  /** Sets every port, runs, and unpacks what came out. */
  launch(options?: LaunchOptions): LaunchResult;
  param(name: string): ParamPort;
  input(name: string): InputPort;
  output(name: string): OutputPort;
  result(name: string): ResultPort;
  /** Launches with the ports as they stand, and returns the cycles spent. Throws `CycleLimitError` past the limit. */
  run(maxCycles?: number): number;
}

/** A shared buffer. Each access is priced as a host transfer. */
export interface BufferHandle {
  readonly declaration: BufferDeclaration;
  write(values: ArrayLike<Integer>, start?: number): void;
  read(start?: number, count?: number): (number | bigint)[];
}

export interface ArrayDeclaration {
  readonly name: string;
  readonly type: IntType;
  /** Without it, the array is as long as the host makes it. */
  readonly length?: number;
  /** Whether the program's text reads it, and writes it. */
  readonly isRead: boolean;
  readonly isWritten: boolean;
  readonly notes?: ArrayNotes;
}

/** A typed array in external memory. It keeps its contents from run to run, and the host reaches it for free. */
export interface ArrayHandle {
  readonly declaration: ArrayDeclaration;
  readonly length: number;
  /** Writes from entry 0. An array of no fixed length takes that of `values`. */
  set(values: ArrayLike<Integer>): void;
  /** Keeps the first entries, and fills up with zeros. */
  resize(length: number): void;
  write(values: ArrayLike<Integer>, start?: number): void;
  read(start?: number, count?: number): (number | bigint)[];
}

/** A `copy` moves bytes as they lie. Gathering, transposing, padding, widening, clearing and scanning `process` them. */
export type HostWork = 'copy' | 'process';

/** A `field` is one syntax element that the host parses. A `job` is one record that it prepares for the array. */
export type HostProduct = 'field' | 'job';

/** Only `Machine.report` knows what its numbers mean. */
export type Tally = readonly number[];

export interface Machine {
  readonly engine: EngineName;
  readonly system: System;
  /** The program's name after `builtin:`, if it is a shipped one or was compiled from one. */
  readonly builtin?: string;
  /** In the program's order. */
  readonly kernels: readonly KernelHandle[];
  readonly buffers: readonly BufferHandle[];
  readonly arrays: readonly ArrayHandle[];
  /** External memory, all 16 MB of it. A host that does more than load and fetch must `charge` that. */
  readonly memory: Uint8Array;
  /** The compile-time constants that describe the array, and the `defines` that the program was compiled with. */
  readonly constants: Readonly<Record<string, number>>;
  /** All cycles so far. The dataflow engine has no timing, and counts steps instead. */
  readonly cycles: number;
  kernel(name: string): KernelHandle;
  buffer(name: string): BufferHandle;
  array(name: string): ArrayHandle;
  /**
   * Counts what the host did to samples or coefficients in its own software: a cycle for each 4 bytes of a plain
   * `copy`, and for each byte that it had to `process` in any other way. The array waits meanwhile.
   * It also counts each `field` and `job`, at the system's prices: call it before the launch that needs them.
   */
  charge(work: HostWork | HostProduct, count: number): void;
  /**
   * Tells the system's cache which arrays lie in external memory, until the next call or `unload`. The cache then keeps
   * its contents from launch to launch, so the host must call `invalidateCache` after it writes to `memory`.
   */
  describeMemory(regions: readonly Region[]): void;
  invalidateCache(): void;
  /**
   * Empties the array, so that what follows costs what it would on a new machine. Buffers and external memory keep
   * their contents. Work that is divided among machines calls this at each division, and so counts the same cycles.
   */
  unload(): void;
  /** Whether launches can overlap, as `SIDE_BY_SIDE` or `PROGRAM_COPIES` asks. If not, the calls up to `wait` do nothing. */
  readonly sideBySide: boolean;
  /** The program's `PROGRAM_COPIES`, or 1 on the dataflow engine. */
  readonly copies: number;
  /**
   * Which copy of the program the next launches and `buffers` use. With `SIDE_BY_SIDE`, which of the two copies of each
   * shared buffer the next launches use; `buffers` are then copy 0.
   */
  useCopy(copy: number): void;
  /**
   * Until `wait`, each launch starts as soon as its sites are free and earlier launches that it could meet in external
   * memory have ended. Results are as if they took turns.
   */
  overlap(): void;
  /** Names the latest launch of this overlap. */
  mark(): number;
  /** Makes the next launches wait for a marked one, as they must if the host feeds them from it. */
  after(mark: number): void;
  /** Takes the launches so far out of this overlap, which starts afresh, and out of `cycles`. */
  handOver(): Launches;
  /**
   * Adds launches that a machine of the same program has handed over, as if they were made now. A report then
   * needs the tallies of both.
   */
  takeOver(launches: Launches): void;
  /** Waits for the launches since `overlap`, and settles their cycles. */
  wait(): void;
  /** The accounts so far, as a few numbers. It costs far less than a report to make, and to post to another thread. */
  tally(): Tally;
  /** Of this machine's work, or else of all that some tallies count. Those must come from the same program. */
  report(tallies?: readonly Tally[]): RunReport;
}
