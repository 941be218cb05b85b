/** H.264 as MP4 and Matroska store it (ISO/IEC 14496-15), turned into a stream with start codes (H.264, annex B). */
import type { Warn } from './track.js';

const START_CODE = Uint8Array.of(0, 0, 0, 1);
const RECORD_VERSION = 1;
const FIRST_COUNT_AT = 5;

/** How a track's samples become an elementary stream. */
export interface Framing {
  /** It goes before the first sample. */
  readonly configuration: Uint8Array;
  unframe(sample: Uint8Array, warn: Warn): Uint8Array;
}

/** For samples that have their start codes. */
export function plainFraming(configuration: Uint8Array = new Uint8Array(0)): Framing {
  return { configuration, unframe: (sample) => sample };
}

/** `record` is an AVCDecoderConfigurationRecord. Some files have parameter sets with start codes in its place. */
export function avcFraming(record: Uint8Array | undefined): Framing {
  if (record?.[0] !== RECORD_VERSION) return plainFraming(record);
  const lengthBytes = (record[4] & 3) + 1;
  return { configuration: parameterSets(record), unframe: (sample, warn) => withStartCodes(sample, lengthBytes, warn) };
}

/** A count of sequence parameter sets and the sets, then the same for picture parameter sets. */
function parameterSets(record: Uint8Array): Uint8Array {
  const parts: Uint8Array[] = [];
  let at = FIRST_COUNT_AT;
  for (const mask of [0x1f, 0xff]) {
    for (let count = record[at++] & mask; count > 0 && at + 2 < record.length; count--) {
      const end = at + 2 + lengthAt(record, at, 2);
      parts.push(START_CODE, record.subarray(at + 2, end));
      at = end;
    }
  }
  return Buffer.concat(parts);
}

function withStartCodes(sample: Uint8Array, lengthBytes: number, warn: Warn): Uint8Array {
  const parts: Uint8Array[] = [];
  let at = 0;
  while (at + lengthBytes < sample.length) {
    const end = at + lengthBytes + lengthAt(sample, at, lengthBytes);
    if (end > at + lengthBytes) parts.push(START_CODE, sample.subarray(at + lengthBytes, end));
    at = end;
  }
  if (at <= sample.length) return Buffer.concat(parts);
  // Some writers leave start codes in a track that declares lengths.
  if (lengthAt(sample, 0, 4) === 1) return sample;
  warn('a NAL unit runs past the end of its sample');
  return Buffer.concat(parts);
}

function lengthAt(bytes: Uint8Array, at: number, size: number): number {
  return bytes.subarray(at, at + size).reduce((length, byte) => 256 * length + byte, 0);
}
