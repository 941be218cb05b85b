import { ByteQueue } from './byte-queue.js';

/** Whether the two bytes that follow two zero bytes make a start code that begins a unit. */
export type StartCodeTest = (third: number, fourth: number) => boolean;

/** More than the largest picture's bits. A unit is cut off here, so a stream without start codes takes no memory. */
const MAX_UNIT_BYTES = 12 << 20;

const START_CODE_BYTES = 4;

/** The bytes from one start code up to the next. */
export interface Unit {
  readonly bytes: Uint8Array;
  /** Of its first byte in the stream. */
  readonly position: number;
}

/** The index of the first start code at or after `from` whose four bytes lie before `end`, or -1. */
export function findStartCode(bytes: Uint8Array, test: StartCodeTest, from: number, end = bytes.length): number {
  for (let at = from; at + START_CODE_BYTES <= end; at++) {
    if (bytes[at + 1] !== 0) at++;
    else if (bytes[at] === 0 && test(bytes[at + 2], bytes[at + 3])) return at;
  }
  return -1;
}

/** Regroups chunks into units. Bytes before the first are dropped. */
export async function* unitsOf(chunks: AsyncIterable<Uint8Array>, test: StartCodeTest): AsyncGenerator<Unit> {
  const pending = new ByteQueue();
  let inUnit = false;
  let searched = 0;
  let dropped = 0;
  for await (const chunk of chunks) {
    pending.append(chunk);
    let start = 0;
    for (let at; (at = findStartCode(pending.bytes, test, searched, pending.length)) >= 0; searched = at + 3) {
      if (inUnit) yield { bytes: pending.bytes.slice(start, at), position: dropped + start };
      inUnit = true;
      start = at;
    }
    searched = Math.max(searched, pending.length - (START_CODE_BYTES - 1));
    if (inUnit && searched - start > MAX_UNIT_BYTES) {
      yield { bytes: pending.bytes.slice(start, searched), position: dropped + start };
      inUnit = false;
    }
    const finished = inUnit ? start : searched;
    pending.drop(finished);
    searched -= finished;
    dropped += finished;
  }
  if (inUnit) yield { bytes: pending.take(), position: dropped };
}
