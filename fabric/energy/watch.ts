/** What an engine records for the sake of energy: one row of bytes in each active cycle, with a byte for each probe. */
import { WORD_BYTES } from '../architecture.js';
import type { Enable } from '../cells.js';
import type { FlagRead, Signal } from '../signals.js';

/** The low `bits` of a signal. With a `gate`, those that it had when that flag was last 1, as a register would hold them. */
export interface SignalProbe {
  readonly signal: Signal;
  readonly bits: number;
  readonly gate?: FlagRead;
}

/** 1 while a port of a register or memory cell is enabled. A match compares the address's bits above `indexBits`. */
export interface EnableProbe {
  readonly enable: Enable;
  readonly flag: FlagRead;
  /** One or two bytes, the low one first. */
  readonly address: readonly Signal[];
  readonly indexBits: number;
}

export type Probe = SignalProbe | EnableProbe;

export interface Watch {
  /** Signals are those of `loadCircuit`. There is at least one probe. */
  readonly probes: readonly Probe[];
  /** Called before each launch. */
  begin(): void;
  /** Takes whole rows, which lie in `length` bytes from `start`, a multiple of four. */
  add(bytes: Uint8Array, start: number, length: number): void;
}

/** A row is a whole number of 32-bit words. The bytes after its last probe may hold anything. */
export function rowBytes(probes: readonly Probe[]): number {
  return WORD_BYTES * Math.ceil(probes.length / WORD_BYTES);
}
