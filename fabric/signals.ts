/** A configured cell, with the signal that reaches each of its pins. */
import type { CellFunction, FlagInPin, FlagOutPin, WordInPin, WordOutPin } from './cells.js';

/** An output of a cell or a byte of a port, numbered densely. */
export type Signal = number;
/** What undriven lines and unconnected pins read. */
export const ZERO: Signal = 0;

/** The flag is the signal's value XOR `invert`. */
export interface FlagRead {
  readonly signal: Signal;
  readonly invert: 0 | 1;
}

/** The records have an entry for each pin of the cell's kind. */
export interface CircuitCell<Fn extends CellFunction = CellFunction> {
  /** On the device. */
  readonly id: number;
  readonly fn: Fn;
  readonly wordIn: Readonly<Record<WordInPin, Signal>>;
  readonly flagIn: Readonly<Record<FlagInPin, FlagRead>>;
  readonly outputs: Readonly<Record<WordOutPin | FlagOutPin, Signal>>;
  /** The ids of linked cells, or NONE. An idle neighbour gives zeros, like none. */
  readonly lower: number;
  readonly upper: number;
}
