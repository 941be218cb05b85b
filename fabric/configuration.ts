/** One context on a device: what its bits say, as data. Cells, lines and switches are the device's ids. */
import type { CellFunction, FlagInPin, FlagOutPin, ParameterField, WordInPin, WordOutPin } from './cells.js';
import type { Side } from './device.js';

/** Reads a flag line. Without a line the flag is constant, and equals `invert`. */
export interface FlagTap {
  readonly line?: number;
  readonly invert: boolean;
}

export interface CellConfiguration {
  readonly fn: CellFunction;
  /** Each pin takes one of the cell's `wordLines`. A missing input reads 0. */
  readonly wordIn: Readonly<Partial<Record<WordInPin, number>>>;
  readonly wordOut: Readonly<Partial<Record<WordOutPin, number>>>;
  /** Each pin takes one of the cell's `flagInputs`. A missing input is 0. */
  readonly flagIn: Readonly<Partial<Record<FlagInPin, FlagTap>>>;
  /** Where a basic cell's linked neighbours lie. */
  readonly lower?: Side;
  readonly upper?: Side;
}

/** What a flag line carries: a flag of the cell on the site that it leaves, or a line that enters that site. */
export type FlagSource = { readonly pin: FlagOutPin } | { readonly line: number };

/** The word line of each byte, least significant first. A byte without one is unread, or is 0. */
export type PortLines = readonly (number | undefined)[];

/** On the device's `hostEdge`. */
export interface StreamConfiguration {
  /** One entry for each byte of an item. */
  readonly bytes: PortLines;
  readonly strobe: FlagTap;
}

/** On the device's `memoryEdge`. */
export interface MemoryPortConfiguration {
  /** Three bytes. */
  readonly address: PortLines;
  /** One to four bytes: the width of an access. */
  readonly data: PortLines;
  readonly enable: FlagTap;
}

export interface Configuration {
  /** By cell. The others are idle. */
  readonly cells: ReadonlyMap<number, CellConfiguration>;
  /** The closed switches. The word lines that they join are one net, with at most one driver. */
  readonly switches: ReadonlySet<number>;
  /** By flag line. The others carry 0. */
  readonly flags: ReadonlyMap<number, FlagSource>;
  readonly inputs: readonly StreamConfiguration[];
  readonly outputs: readonly StreamConfiguration[];
  readonly reads: readonly MemoryPortConfiguration[];
  readonly writes: readonly MemoryPortConfiguration[];
  /** One of the device's `edgeFlags`. The cycle in which it is 1 is the last, and its effects land. */
  readonly done: FlagTap;
}

/** A constant, an initial value or the level of a constant flag input, which each launch sets afresh. */
export interface Slot {
  readonly cell: number;
  readonly field: ParameterField;
}
