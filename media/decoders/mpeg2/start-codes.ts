/** The start codes of MPEG-1 and MPEG-2, and the pieces of a stream that they begin. */
import { BitReader } from '../common/bit-reader.js';
import { findStartCode } from '../common/start-codes.js';

export const PICTURE_START = 0x00;
const LAST_SLICE_START = 0xaf;
export const SEQUENCE_HEADER = 0xb3;
const EXTENSION_START = 0xb5;
const SEQUENCE_END = 0xb7;
export const GROUP_START = 0xb8;

/** A start code's value, and the bits from there to the next start code. */
export interface Section {
  readonly code: number;
  readonly reader: BitReader;
}

/** A unit is a header with all that belongs to it: extensions, user data and slices. */
export function startsUnit(third: number, code: number): boolean {
  return (
    third === 1 && (code === PICTURE_START || code === SEQUENCE_HEADER || code === GROUP_START || code === SEQUENCE_END)
  );
}

export function* sectionsOf(unit: Uint8Array): Generator<Section> {
  for (let at = 0; at >= 0;) {
    const next = findStartCode(unit, (third) => third === 1, at + 4);
    yield { code: unit[at + 3], reader: new BitReader(unit.subarray(at + 4, next < 0 ? unit.length : next)) };
    at = next;
  }
}

/** The extensions that follow a unit's header, by their identifiers. Each reader stands after the identifier. */
export function extensionsOf(unit: Uint8Array): Map<number, BitReader> {
  const extensions = new Map<number, BitReader>();
  for (const { code, reader } of sectionsOf(unit)) {
    if (isSlice(code)) break;
    if (code === EXTENSION_START) extensions.set(reader.read(4), reader);
  }
  return extensions;
}

export function headerOf(unit: Uint8Array): BitReader {
  const [header] = sectionsOf(unit);
  return header.reader;
}

export function hasSlices(unit: Uint8Array): boolean {
  return findStartCode(unit, (third, code) => third === 1 && isSlice(code), 0) >= 0;
}

export function isSlice(code: number): boolean {
  return code > PICTURE_START && code <= LAST_SLICE_START;
}
