/** What the `step` and `jit` engines have in common: they load a context's bits, and launch it. */
import type { Slot } from './configuration.js';
import type { Watch } from './energy/watch.js';
import type { Storage } from './storage.js';

export type EngineName = 'step' | 'jit';

/** All that an engine knows of a context, besides the architecture. */
export interface ContextBits {
  readonly bits: Uint8Array;
  readonly slots: readonly Slot[];
  /** The basic cells whose Y registers the host reads after a launch. */
  readonly results: readonly number[];
}

/** Keeps generated code from one process to the next. It must forget everything when arac's own code changes. */
export interface CodeCache {
  /** `key` is long, and says all that the code was generated from. */
  read(key: string): Uint8Array | undefined;
  write(key: string, code: Uint8Array): void;
}

/**
 * Takes the records of some active cycles, in order, from `tape[from]` up to `tape[to]`. A record is the cycle's packed
 * demand, and then an entry for each read port and each write port: its address, with `TAPE_ENABLED` if it is enabled.
 * Those cycles and their stalls come to `idealCycles`. It gives the further cycles for which the context stalls.
 */
export type TapeReader = (tape: Int32Array, from: number, to: number, idealCycles: number) => number;

export interface LoadOptions {
  /** Sees every active cycle of every launch. With it, `recordDemand` must be off. */
  readonly readTape?: TapeReader;
  /** Every launch fills `Outcome.demand`. */
  readonly recordDemand?: boolean;
  readonly codeCache?: CodeCache;
  /** Receives its probes' values in every active cycle. */
  readonly watch?: Watch;
}

/** The packed items of an input stream: `bytes` from `start` up to `end`. */
export interface InputBytes {
  readonly bytes: Uint8Array;
  readonly start: number;
  readonly end: number;
}

export interface Launch {
  /** One value for each slot: a byte, or 0 or 1 for a flag. */
  readonly values: ArrayLike<number>;
  /** One for each input stream. Only bytes that the launch comes near are touched, so a long input costs nothing. */
  readonly inputs: readonly InputBytes[];
  /** The launch throws a `CycleLimitError` if it has not ended after this many active cycles. */
  readonly cycleLimit: number;
  /** Called once for each active cycle, before its clock edge. Only the `step` engine traces. */
  readonly trace?: (cycle: CycleView) => void;
}

/** The array during one active cycle. It is valid only during the call that receives it. */
export interface CycleView {
  /** Active cycles before this one. */
  readonly cycle: number;
  /** The cycles for which the buses freeze the context in this one. */
  readonly stall: number;
  word(line: number): number;
  flag(line: number): number;
}

/** The packed items of an output stream: the first `length` of `bytes`, an array that is replaced as it grows. */
export interface OutputBytes {
  readonly bytes: Uint8Array;
  readonly length: number;
}

/** What a launch did. The context reuses this object and its arrays: copy what must outlive its next launch. */
export interface Outcome {
  readonly activeCycles: number;
  /** With the buses to itself. */
  readonly stallCycles: number;
  /** The aligned words of external memory that it read or wrote. */
  readonly memoryWords: number;
  /** The Y registers of `ContextBits.results`, after the last clock edge. */
  readonly results: Uint8Array;
  /** One for each output stream. */
  readonly outputs: readonly OutputBytes[];
  /** How many times each input stream was strobed, past its end too. */
  readonly itemsTaken: readonly number[];
  /** One entry for each active cycle, packed as `bus.ts` says. It is empty without `recordDemand`. */
  demand(): Uint32Array;
}

export interface LoadedContext {
  /** Restores every register and register cell, and runs until the done flag is 1. */
  launch(launch: Launch): Outcome;
}

/** Refuses illegal bits with a `FabricError`. The context's launches read and write `storage`. */
export type Engine = (storage: Storage, context: ContextBits, options?: LoadOptions) => LoadedContext;
