/** Packed items, and NumPy's arrays. */
import { InputError } from '../../contexts/errors.js';
import { formatCount } from '../../frontend/diagnostics.js';
import type { Stream } from '../../frontend/graph.js';
import { readNpy } from '../../media/formats/index.js';
import { adviseReal } from '../fixed-point.js';
import { OptionError, type ReadOptions } from '../options.js';
import { fieldValues } from '../values.js';
import { findColumns, readBinary, selectColumns, type Table } from './table.js';

export function readPacked(path: string, stream: Stream, { columns }: ReadOptions): Table {
  if (columns) throw new OptionError(`${path} holds packed items, which have no columns to pick`);
  const bytes = readBinary(path);
  if (bytes.length % stream.bytes !== 0) {
    const size = `an item of \`${stream.name}\` has ${stream.bytes}`;
    throw new InputError(`${path} holds ${formatCount(bytes.length, 'byte')}, and ${size}`);
  }
  return { values: fieldValues(stream, bytes), place: () => path, isUnderlying: true };
}

/** Its columns lie along the last axis. */
export async function readArray(path: string, { name, fields }: Stream, options: ReadOptions): Promise<Table> {
  const { shape: whole, data } = await readNpy(readBinary(path));
  const fraction = fields.find(({ type }) => type.fraction)?.type.fraction;
  if (fraction && options.real === undefined && (data instanceof Float32Array || data instanceof Float64Array)) {
    throw new InputError(`${path}: ${adviseReal('each of its floats', fraction)}`);
  }
  const width = whole.length > 1 && data.length > 0 ? whole.at(-1)! : 1;
  const columns = options.columns && findColumns(options.columns, Array(width).fill([]), path, 'column');
  const rows = whole.length > 1 ? whole.slice(0, -1) : whole;
  const dimensions = columns ? [...rows, ...(columns.length > 1 ? [columns.length] : [])] : whole;
  if (fields.length > 1 && dimensions.length > 1 && dimensions[0] === fields.length && width !== fields.length) {
    const order = `items of \`${name}\` are read along its rows; transpose it if its columns are the items`;
    options.onWarning?.(`${path} is ${dimensions.join(' × ')}, and ${order}`);
  }
  const pixels = dimensions.length === 3 && dimensions[2] === fields.length ? dimensions.slice(0, 2) : dimensions;
  const size = pixels.length > 1 ? { width: pixels.at(-1)!, height: pixels.at(-2)! } : undefined;
  const values = columns ? selectColumns<number | bigint>(data, width, columns) : data;
  return { values, place: () => path, shape: { dimensions, ...(size && { size }) } };
}
