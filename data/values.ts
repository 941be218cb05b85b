/** A stream as one run of integers: every field of every item, in order. */
import { byteCount, readField, type Value } from '../contexts/image/integers.js';
import { describeField } from '../contexts/runtime/items.js';
import { rangeOfBits } from '../frontend/dataflow/ranges.js';
import { formatInteger } from '../frontend/diagnostics.js';
import type { IntType, Stream } from '../frontend/graph.js';
import { FormatError } from '../media/formats/index.js';
import { formatValue } from './fixed-point.js';
import type { Shape } from './formats.js';

export interface StreamData {
  readonly layout: Stream;
  /** Packed items. */
  readonly bytes: Uint8Array;
  readonly shape: Shape;
}

/** An array, or anything that can be read like one. */
export interface Values<T = Value> {
  readonly length: number;
  at(index: number): T | undefined;
}

/** The field of a stream of plain integers. */
export const PLAIN = ['value'];

export function integerType(bits: number, signed: boolean): IntType {
  return { bits, signed, range: rangeOfBits(bits, signed) };
}

/** A buffer is read and written as a stream of its entries. */
export function plainStream({ name, type }: { readonly name: string; readonly type: IntType }): Stream {
  return listStream(name, type, PLAIN);
}

export function listStream(name: string, type: IntType, columns: readonly string[]): Stream {
  const size = byteCount(type);
  const fields = columns.map((column, index) => ({ name: column, type, offset: 8 * size * index }));
  return { name, fields, bytes: size * columns.length };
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

export interface Bounds {
  readonly lowest: number;
  readonly highest: number;
  /** From a field's integer to the format's. */
  convert(value: Value, type: IntType): Value;
  /** For the error: whether to show values, and what to say that the format holds. */
  readonly real?: boolean;
  readonly range?: string;
}

export function valuesWithin({ layout, bytes }: StreamData, bounds: Bounds): Int32Array {
  const { lowest, highest, convert, real, range = `${formatInteger(lowest)} to ${formatInteger(highest)}` } = bounds;
  const values = fieldValues(layout, bytes);
  return new Int32Array(values.length).map((_, index) => {
    const [value, { type }] = [values.at(index)!, layout.fields[index % layout.fields.length]];
    const converted = convert(value, type);
    if (converted >= lowest && converted <= highest) return Number(converted);
    const shown = real && type.fraction ? formatValue(value, type) : formatInteger(value);
    throw new FormatError(`${describeValue(layout, index)} is ${shown}, and this format holds ${range}`);
  });
}
