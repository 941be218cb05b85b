/** What one cycle asks of the two buses, and how long a context that has them to itself freezes for it. */
import { ADDRESS_BYTES, WORD_BYTES, type Architecture } from './architecture.js';

/** Where the counts lie in a packed demand. Memory words lie at bit 0. */
export const BYTES_IN_SHIFT = 8;
export const BYTES_OUT_SHIFT = 20;

/** In a port's entry on a tape, above its address. */
export const TAPE_ENABLED = 1 << (8 * ADDRESS_BYTES);

export function packDemand(memoryWords: number, bytesIn: number, bytesOut: number): number {
  return memoryWords | (bytesIn << BYTES_IN_SHIFT) | (bytesOut << BYTES_OUT_SHIFT);
}

/** The aligned words of external memory that are read or written. */
export function demandedWords(demand: number): number {
  return demand & 0xff;
}

export function demandedBytesIn(demand: number): number {
  return (demand >>> BYTES_IN_SHIFT) & 0xfff;
}

export function demandedBytesOut(demand: number): number {
  return demand >>> BYTES_OUT_SHIFT;
}

/** The aligned words that an access touches: one or two. */
export function wordsTouched(address: number, bytes: number): number {
  return (address % WORD_BYTES) + bytes > WORD_BYTES ? 2 : 1;
}

/** The buses, and the host bus's two directions, work at the same time: the slowest sets the stall. */
export function stallCycles(demand: number, buses: Architecture['buses']): number {
  const hostBytes = Math.max(demandedBytesIn(demand), demandedBytesOut(demand));
  const memoryCycles = Math.ceil(demandedWords(demand) / buses.memoryWords);
  return Math.max(1, memoryCycles, Math.ceil(hostBytes / (WORD_BYTES * buses.hostWords))) - 1;
}
