/** The cell netlist: one context, cycle by cycle, before it has a place on the array. */
import type { CellFunction, FlagInPin, FlagOutPin, ParameterField, WordInPin, WordOutPin } from '../fabric/cells.js';
import type { Span } from '../frontend/graph.js';

/** An index into `Netlist.nets`. */
export type NetId = number;
/** An index into `Netlist.cells`. */
export type CellId = number;

/** What the source calls a cell or a net, and where. */
export interface Origin {
  readonly name: string;
  readonly span: Span;
}

/** Each net has exactly one driver: a cell's output, or a byte of an input stream or read port. */
export interface Net extends Origin {
  readonly kind: 'word' | 'flag';
}

/** Without a net the flag is constant, and equals `invert`. */
export interface FlagInput {
  readonly net?: NetId;
  readonly invert: boolean;
}

export interface Cell extends Origin {
  readonly fn: CellFunction;
  readonly wordIn: Readonly<Partial<Record<WordInPin, NetId>>>;
  /** A missing flag input is 0. */
  readonly flagIn: Readonly<Partial<Record<FlagInPin, FlagInput>>>;
  /** Only outputs that something reads. */
  readonly outputs: Readonly<Partial<Record<WordOutPin | FlagOutPin, NetId>>>;
  /** Linked basic cells must be adjacent. Links are mutual: my `lower` has me as its `upper`. */
  readonly lower?: CellId;
  readonly upper?: CellId;
  /** For a memory cell: the key of its contents in `Netlist.memories`. */
  readonly memory?: string;
  /** The macrocell that it came from. Cells of one instance share `instance`. */
  readonly macrocell?: { readonly name: string; readonly instance: number };
}

/** What one memory cell holds. Equal keys in two contexts of a program mean the same contents. */
export type MemoryContents =
  | { readonly kind: 'table'; readonly name: string; readonly bytes: readonly number[] }
  /** Byte `byte` of a shared buffer's entries: address `a` holds entry `(depth * page + a) * banks + bank`. */
  | {
      readonly kind: 'buffer';
      readonly name: string;
      readonly bank: number;
      readonly page: number;
      readonly byte: number;
    };

/** The bytes of a port, least significant first. One without a net is unread, or reads 0. */
export type PortBytes = readonly (NetId | undefined)[];

export interface StreamPort {
  readonly name: string;
  readonly bytes: PortBytes;
  readonly strobe: FlagInput;
}

export interface MemoryPort {
  /** Three bytes. */
  readonly address: PortBytes;
  /** One to four bytes. */
  readonly data: PortBytes;
  readonly enable: FlagInput;
}

/** One bit of a parameter slot: bit `bit` of the two's complement of parameter `param` plus `addend`, or a constant. */
export type ParameterBit =
  0 | 1 | { readonly param: number; readonly addend: number; readonly bit: number; readonly invert: boolean };

/** A field of a cell that each launch sets. Its bits come least significant first: eight, or one for a flag. */
export interface ParameterSlot {
  readonly cell: CellId;
  readonly field: ParameterField;
  readonly bits: readonly ParameterBit[];
}

/** Where a result is left after the last cycle's clock edge: basic cells' Y registers, least significant first. */
export interface ResultSlot {
  readonly name: string;
  /** The host keeps the bits of the result's type, and extends its sign. */
  readonly cells: readonly CellId[];
}

/** One bit of a net. It carries step `n` in cycle `cycle + n * interval`. */
export interface ProbedBit {
  readonly net: NetId;
  readonly bit: number;
  readonly invert: boolean;
  readonly cycle: number;
}

/** A value that the source names and that lies wholly on nets, least significant bit first. */
export interface Probe {
  readonly name: string;
  readonly span?: Span;
  readonly signed: boolean;
  readonly bits: readonly (0 | 1 | ProbedBit)[];
}

export interface Netlist {
  readonly name: string;
  readonly cells: readonly Cell[];
  readonly nets: readonly Net[];
  readonly memories: Readonly<Record<string, MemoryContents>>;
  /** In the kernel's order. */
  readonly inputs: readonly StreamPort[];
  readonly outputs: readonly StreamPort[];
  readonly reads: readonly MemoryPort[];
  readonly writes: readonly MemoryPort[];
  /** The cycle in which this is 1 is the last, and its effects count. */
  readonly done: FlagInput;
  readonly parameters: readonly ParameterSlot[];
  readonly results: readonly ResultSlot[];
  readonly probes?: readonly Probe[];
  /** Cycles from one step to the next. */
  readonly interval: number;
  /** A launch of `n` steps is active for `(n - 1) * interval + latency + 1` cycles. */
  readonly latency: number;
  /** Why `interval` is above 1: the recurrence or port, by source name. */
  readonly limitedBy?: string;
}
