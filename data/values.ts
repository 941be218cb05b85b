/** A stream as one run of integers: every field of every item, in order. */
import { readField, type Value } from '../contexts/image/integers.js';
import { describeField } from '../contexts/runtime/items.js';
import type { Stream } from '../frontend/graph.js';

/** An array, or anything that can be read like one. */
export interface Values {
  readonly length: number;
  at(index: number): Value | undefined;
}

/** Reads from the packed items as it is asked, so a long stream takes no more memory. */
export function fieldValues({ fields, bytes: size }: Stream, bytes: Uint8Array): Values {
  return {
    length: (bytes.length / size) * fields.length,
    at: (index) => readField(bytes, Math.floor(index / fields.length) * size, fields[index % fields.length]),
  };
}

export function describeValue(stream: Stream, index: number): string {
  const { fields } = stream;
  return describeField(stream, Math.floor(index / fields.length), fields[index % fields.length]);
}
