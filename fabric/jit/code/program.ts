/** What generated code does, between the graph and WebAssembly, and where its data lie in the workspace. */
import type { Course } from '../graph/phases.js';
import type { Access, Condition, Expression } from './expression.js';

export interface Store {
  readonly address: Expression;
  readonly access: Access;
  readonly value: Expression;
  /** The offset of a second array that the address may reach. */
  readonly otherArray?: number;
}

/** Stores that matter only while `guard` holds. Those to a `cycle` space are harmless at other times. */
export interface Block {
  readonly guard: Condition;
  readonly stores: Store[];
}

/** A cycle, or the part of one that is an arm of a branch. Every load sees memory as it was when the cycle began. */
export interface Region {
  readonly blocks: readonly Block[];
  readonly branches: readonly Branch[];
  /** What some cursors advance by at the end of the cycle. Cursors are 0 when a run begins; the first is the clock. */
  readonly steps: ReadonlyMap<number, Expression>;
  /** Any way through a cycle meets one. */
  readonly done?: Condition;
}

export interface Branch {
  readonly condition: Condition;
  readonly ifSet: Region;
  readonly ifClear: Region;
}

/** A tape's frame moves from its own cursor to another, which the phases use in its place. */
export interface Merger {
  readonly tape: Tape;
  readonly from: number;
  readonly to: number;
}

/** A chain of delays that the phases keep in locals, and put back on its tape when a run ends. */
export interface Chain {
  /** Its registers, from its output to its input. */
  readonly registers: readonly number[];
  readonly cursor: number;
  /** Of its output. */
  readonly offset: number;
  /** By phase: whether it moves on. */
  readonly shifts: readonly boolean[];
  /** By stage: whether the next period reads it, and whether anything does once the done flag has risen. */
  readonly inLoop: readonly boolean[];
  readonly atEnd: readonly boolean[];
}

export interface Program extends Course<Region> {
  readonly cursorCount: number;
  /** Whether a launch begins by copying the first bytes of external memory to the margin after its end. */
  readonly mirrors: boolean;
  /** Before the first cycle of a launch. */
  readonly start: readonly Store[];
  /** These take effect when the warm-up ends. */
  readonly mergers: readonly Merger[];
  /** Which period comes next. */
  readonly selector: Expression;
  readonly chains: readonly Chain[];
  /** The address of a 32-bit value that nothing else uses. */
  readonly scratchAt: number;
  /** After the last cycle of a run. */
  readonly finish: readonly Store[];
}

/** The clock, and every tape, advances by one 32-bit value. */
export const CELL_BYTES = 4;

/** Bytes that a cursor moves over during a run. */
export interface Window {
  readonly base: number;
  /** What the cursor advances by, in the cycles in which it does. */
  readonly stride: number;
  /** The address of the 32-bit value in which a run leaves the cursor. */
  readonly cursorAt: number;
}

export const PACE_BITS = 8;

/** A run of some cycles sees at most `lead + (cycles * pace >> PACE_BITS)` items. */
export interface InputWindow extends Window {
  readonly pace: number;
  readonly lead: number;
}

/** A window whose contents slide: `frameBytes` bytes from the cursor are live. */
export interface Tape extends Window {
  readonly frameBytes: number;
}

/** What the host needs to know to drive the code. Addresses are into `Storage.bytes`. */
export interface MemoryMap {
  /** In cycles. A run can be continued only if it is a number of periods long, and has ended the warm-up. */
  readonly warmUp: number;
  readonly period: number;
  /** The longest run. One in which the done flag rises goes on for `catchUp` cycles more. */
  readonly runCycles: number;
  readonly catchUp: number;
  /** One byte a slot, and one a result. */
  readonly slotsAt: number;
  readonly resultsAt: number;
  /** 32-bit values: the clock's cursor, and the run's tally of stalls and words. */
  readonly clockAt: number;
  readonly tallyAt: number;
  readonly tapes: readonly Tape[];
  readonly inputs: readonly InputWindow[];
  readonly outputs: readonly Window[];
  /** Constant tables, which must be in place before a run. */
  readonly tablesAt: number;
  readonly tables: Uint8Array;
}

/** The narrowest load or store that covers a number of bits. */
export function bytesFor(bits: number): number {
  return bits <= 8 ? 1 : bits <= 16 ? 2 : 4;
}

export function littleEndian(values: readonly number[], bytes: number): number[] {
  const packed: number[] = [];
  for (const value of values) for (let byte = 0; byte < bytes; byte++) packed.push((value >> (8 * byte)) & 0xff);
  return packed;
}
