/** The elements that Matroska is made of (RFC 8794): an id and a size, each of variable length, and then a body. */
import { tagAt, viewOf } from './byte-reader.js';

export interface VariableInteger {
  readonly value: number;
  readonly bytes: number;
  /** Every bit of the value is set. */
  readonly isFull: boolean;
}

export interface ElementHeader {
  /** With its length marker, as the specifications print it. */
  readonly id: number;
  readonly headerBytes: number;
  /** Of the body; infinite where a writer could not know it. */
  readonly size: number;
}

const MAX_ID_BYTES = 4;
export const MAX_HEADER_BYTES = MAX_ID_BYTES + 8;

/** Its leading zeros count the bytes that follow the first. */
export function variableInteger(bytes: Uint8Array, at: number): VariableInteger | undefined {
  const length = Math.clz32(bytes[at]) - 23;
  if (length > 8 || at + length > bytes.length) return undefined;
  let value = bytes[at] & (0xff >> length);
  let isFull = value === 0xff >> length;
  for (let k = 1; k < length; k++) {
    value = 256 * value + bytes[at + k];
    isFull &&= bytes[at + k] === 0xff;
  }
  return { value, bytes: length, isFull };
}

/** Undefined if `bytes` do not begin with an element. */
export function elementHeader(bytes: Uint8Array): ElementHeader | undefined {
  const id = variableInteger(bytes, 0);
  const size = id && id.bytes <= MAX_ID_BYTES && !id.isFull ? variableInteger(bytes, id.bytes) : undefined;
  if (!id || !size) return undefined;
  return {
    id: id.value + 2 ** (7 * id.bytes),
    headerBytes: id.bytes + size.bytes,
    size: size.isFull ? Infinity : size.value,
  };
}

/** The body of an element that is held in memory. One that is absent has no children. */
export class Element {
  constructor(readonly bytes: Uint8Array = new Uint8Array(0)) {}

  all(id: number): Element[] {
    const found: Element[] = [];
    for (let rest = this.bytes, header; (header = elementHeader(rest));) {
      const end = header.headerBytes + header.size;
      if (header.id === id) found.push(new Element(rest.subarray(header.headerBytes, end)));
      rest = rest.subarray(end);
    }
    return found;
  }

  find(...path: number[]): Element | undefined {
    return path.reduce<Element | undefined>((parent, id) => parent?.all(id)[0], this);
  }

  get integer(): number {
    return this.bytes.subarray(0, 8).reduce((value, byte) => 256 * value + byte, 0);
  }

  get real(): number {
    const { length } = this.bytes;
    return length === 4 ? viewOf(this.bytes).getFloat32(0) : length === 8 ? viewOf(this.bytes).getFloat64(0) : 0;
  }

  /** The start of it, which is enough for a name. */
  get text(): string {
    return tagAt(this.bytes, 0, 64).replace(/\0.*/s, '');
  }
}
