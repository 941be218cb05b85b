/** NAL units (7.3.1), and the one kind of SEI message that decoding heeds. */
import { GolombReader } from './golomb.js';

export const NAL = {
  slice: 1,
  partitionA: 2,
  idrSlice: 5,
  sei: 6,
  sequenceParameters: 7,
  pictureParameters: 8,
} as const;

const START_CODE_BYTES = 3;
const RECOVERY_POINT = 6;

export interface NalUnit {
  readonly type: number;
  readonly isReference: boolean;
  readonly payload: GolombReader;
}

/** `bytes` begins with a start code. There is no unit if its forbidden bit is set. */
export function nalUnit(bytes: Uint8Array): NalUnit | undefined {
  const header = bytes[START_CODE_BYTES];
  if (header & 0x80) return undefined;
  const payload = new GolombReader(withoutEmulationPrevention(bytes.subarray(START_CODE_BYTES + 1)));
  return { type: header & 31, isReference: header >> 5 !== 0, payload };
}

function withoutEmulationPrevention(bytes: Uint8Array): Uint8Array {
  const payload = new Uint8Array(bytes.length);
  let [from, length] = [0, 0];
  for (let at = bytes.indexOf(3, 2); at >= 0; at = bytes.indexOf(3, at + 1)) {
    if (bytes[at - 1] !== 0 || bytes[at - 2] !== 0) continue;
    payload.set(bytes.subarray(from, at), length);
    length += at - from;
    from = at + 1;
  }
  payload.set(bytes.subarray(from), length);
  return payload.subarray(0, length + bytes.length - from);
}

/** recovery_frame_cnt, if an SEI unit has a recovery point (D.1.8). */
export function recoveryFrames(reader: GolombReader): number | undefined {
  while (reader.hasMoreData) {
    const type = readRunOfBytes(reader);
    const size = readRunOfBytes(reader);
    if (type === RECOVERY_POINT) return reader.unsigned('recovery_frame_cnt', 0xffff);
    reader.skip(8 * size);
  }
  return undefined;
}

function readRunOfBytes(reader: GolombReader): number {
  for (let sum = 0; ; sum += 255) {
    const byte = reader.read(8);
    if (byte !== 255) return sum + byte;
  }
}
