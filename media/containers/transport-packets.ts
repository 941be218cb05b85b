/** The packet layer of transport streams (ISO/IEC 13818-1, 2.4.3.2). */
import { BLOCK_BYTES, type ByteReader } from './byte-reader.js';
import type { Warn } from './track.js';

const SYNC = 0x47;
const PACKET_BYTES = 188;
/** Plain packets, those with a time stamp (Blu-ray, .m2ts), and those with Reed-Solomon parity (DVB). */
const STRIDES = [PACKET_BYTES, 192, 204];
const PACKETS_TO_RECOGNISE = 6;
const PACKETS_TO_RESYNCHRONISE = 3;

export interface TransportPacket {
  /** In bytes from the start of the input. */
  readonly position: number;
  readonly pid: number;
  /** The receiver marked it as damaged. */
  readonly damaged: boolean;
  readonly scrambled: boolean;
  readonly startsUnit: boolean;
  /** Steps by one, modulo 16, with each packet of its PID that has a payload, unless `discontinuous`. */
  readonly counter: number;
  readonly discontinuous: boolean;
  readonly payload?: Uint8Array;
}

function startsRun(bytes: Uint8Array, at: number, stride: number, packets: number): boolean {
  for (let i = 0; i < packets; i++, at += stride) if (bytes[at] !== SYNC || (bytes[at + 3] & 0x30) === 0) return false;
  return true;
}

/** The distance between packets, if `head` is part of a transport stream. */
export function transportStride(head: Uint8Array): number | undefined {
  return STRIDES.find((stride) => {
    const packets = Math.max(2, Math.min(PACKETS_TO_RECOGNISE, Math.floor(head.length / stride)));
    let at = head.indexOf(SYNC);
    while (at >= 0 && !startsRun(head, at, stride, packets)) at = head.indexOf(SYNC, at + 1);
    return at >= 0;
  });
}

function parsePacket(bytes: Uint8Array, position: number): TransportPacket {
  const adaptationBytes = bytes[3] & 0x20 ? 1 + bytes[4] : 0;
  return {
    position,
    pid: ((bytes[1] & 0x1f) << 8) | bytes[2],
    damaged: (bytes[1] & 0x80) !== 0,
    scrambled: (bytes[3] & 0xc0) !== 0,
    startsUnit: (bytes[1] & 0x40) !== 0,
    counter: bytes[3] & 15,
    discontinuous: adaptationBytes > 1 && (bytes[5] & 0x80) !== 0,
    payload: bytes[3] & 0x10 ? bytes.subarray(4 + adaptationBytes) : undefined,
  };
}

/** All packets, in batches, finding the rhythm of sync bytes again wherever it breaks. */
export async function* transportPackets(
  reader: ByteReader,
  stride: number,
  warn: Warn,
): AsyncGenerator<TransportPacket[]> {
  const findRun = async (): Promise<boolean> => {
    const left = (await reader.peek(stride * (PACKETS_TO_RESYNCHRONISE + 1))).length;
    const packets = Math.max(1, Math.min(PACKETS_TO_RESYNCHRONISE, Math.floor(left / stride) - 1));
    return reader.skipTo((packets - 1) * stride + 4, (bytes, at) => startsRun(bytes, at, stride, packets));
  };
  await findRun();
  for (;;) {
    const start = reader.position;
    const bytes = await reader.peekSome(stride, stride * Math.floor(BLOCK_BYTES / stride));
    const block = bytes.length < stride ? bytes : bytes.subarray(0, bytes.length - (bytes.length % stride));
    if (block.length <= stride - PACKET_BYTES) return;
    const batch: TransportPacket[] = [];
    for (let at = 0; block[at] === SYNC; at += stride) {
      if (at + PACKET_BYTES > block.length) warn(`the packet at byte ${start + at} is cut short`);
      batch.push(parsePacket(block.subarray(at, at + PACKET_BYTES), start + at));
    }
    reader.position += batch.length * stride;
    if (batch.length > 0) yield batch;
    else {
      await findRun();
      warn(`skipped ${reader.position - start} damaged bytes at byte ${start}`);
    }
  }
}
