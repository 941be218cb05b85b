/** What every reader takes and gives. */
import { InputError } from '../../contexts/errors.js';
import { MEGABYTE, readBytes } from '../../contexts/node/files.js';
import { formatCount } from '../../frontend/diagnostics.js';
import type { Stream } from '../../frontend/graph.js';
import type { Numeral } from '../fixed-point.js';
import type { Shape } from '../formats.js';
import type { ReadOptions } from '../options.js';
import type { Values } from '../values.js';

export const MAX_BINARY_BYTES = 256 * MEGABYTE;

/** A file's numbers in the order of a stream's fields, and where each stands. */
export interface Table {
  readonly values: Values<Numeral>;
  place(index: number): string;
  /** They are the type's underlying integers, whatever the options say. */
  readonly isUnderlying?: boolean;
  readonly shape?: Shape;
}

export type Reader = (path: string, stream: Stream, options: ReadOptions) => Table | Promise<Table>;

export function readBinary(path: string): Buffer {
  return readBytes(path, MAX_BINARY_BYTES);
}

/** The index of each wanted column. `names` has, for each column, the names that it answers to. */
export function findColumns(
  wanted: readonly string[],
  names: readonly (readonly string[])[],
  place: string,
  noun: 'column' | 'channel',
): number[] {
  return wanted.map((written) => {
    const name = written.trim();
    const exact = names.findIndex((aliases) => aliases.includes(name));
    const loose = names.findIndex((aliases) => aliases.some((alias) => alias.toLowerCase() === name.toLowerCase()));
    const index = [exact, loose, /^\d+$/.test(name) ? Number(name) - 1 : -1].find((found) => found >= 0);
    if (index !== undefined && index < names.length) return index;
    const known = names.flatMap((aliases) => aliases[0] ?? []).slice(0, 20);
    const has = `${formatCount(names.length, noun)}, counted from 1${known.length > 0 ? `: ${known.join(', ')}` : ''}`;
    throw new InputError(`${place}: there is no ${noun} \`${name}\`; the file has ${has}`);
  });
}

/** Some columns of values that lie in rows of `width`. */
export function selectColumns<T>(values: Values<T>, width: number, columns: readonly number[]): Values<T> {
  return {
    length: (values.length / width) * columns.length,
    at: (index) => values.at(Math.floor(index / columns.length) * width + columns[index % columns.length]),
  };
}

export function mapValues<T, U>(values: Values<T>, convert: (value: T, index: number) => U): Values<U> {
  return { length: values.length, at: (index) => convert(values.at(index)!, index) };
}
