/** Reading an engine's tape, whose records `TapeReader` describes. */
import { WORD_BYTES, type Architecture } from '../architecture.js';
import { demandedBytesIn, demandedBytesOut, packDemand, stallCycles, TAPE_ENABLED, wordsTouched } from '../bus.js';
import { EXTERNAL_BYTES } from '../storage.js';

/** Takes an entry to the address of its first aligned word. */
export const WORD_MASK = EXTERNAL_BYTES - WORD_BYTES;

/** A context's port to external memory, and the block that it last found. */
export class Port {
  slot = 0;
  tag = -1;

  constructor(
    readonly isWrite: boolean,
    readonly bytes: number,
    /** Contexts that may run at the same time have different numbers. */
    readonly user = 0,
  ) {}
}

/** A context's place on its tape, and in time. */
export class Playhead {
  tape: Int32Array = new Int32Array(0);
  /** The next record, the end of the last, and the machine's cycle in which the next begins. */
  record = 0;
  to = 0;
  now = 0;
  /** The stalls of `fabric.md` for a number of memory words, and for one of a stream's bytes. */
  readonly wordStalls: Uint16Array;
  private readonly byteStalls: Uint16Array;

  constructor(
    readonly ports: readonly Port[],
    readonly buses: Architecture['buses'],
  ) {
    this.wordStalls = new Uint16Array(1 << 5).map((_, words) => stallCycles(packDemand(words, 0, 0), buses));
    this.byteStalls = new Uint16Array(1 << 9).map((_, bytes) => stallCycles(packDemand(0, bytes, 0), buses));
  }

  streamStall(demand: number): number {
    return this.byteStalls[Math.max(demandedBytesIn(demand), demandedBytesOut(demand))];
  }
}

/** Visits the aligned words that some records ask for, in order. */
export function forEachWord(
  tape: Int32Array,
  from: number,
  to: number,
  ports: readonly Port[],
  visit: (address: number, port: number) => void,
): void {
  for (let record = from; record < to; record += 1 + ports.length) {
    for (let port = 0; port < ports.length; port++) {
      const entry = tape[record + 1 + port];
      if ((entry & TAPE_ENABLED) === 0) continue;
      visit(entry & WORD_MASK, port);
      if (wordsTouched(entry, ports[port].bytes) > 1) visit((entry + WORD_BYTES) & WORD_MASK, port);
    }
  }
}
