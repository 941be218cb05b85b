/** WAV files. An item has a sample of each channel. */
import { InputError } from '../../contexts/errors.js';
import { formatCount, formatInteger } from '../../frontend/diagnostics.js';
import type { IntType, Stream } from '../../frontend/graph.js';
import { readWav, type Sound } from '../../media/formats/index.js';
import type { ReadOptions } from '../options.js';
import { findColumns, mapValues, readBinary, type Table } from './table.js';

const CHANNEL_NAMES = [
  ['left', 'l'],
  ['right', 'r'],
];

export function readChannels(path: string, { columns }: ReadOptions): Sound {
  const sound = readWav(readBinary(path));
  if (!columns) return sound;
  const names = sound.channels.map((_, index) => CHANNEL_NAMES[index] ?? []);
  return { ...sound, channels: findColumns(columns, names, path, 'channel').map((index) => sound.channels[index]) };
}

export function readSound(path: string, { name, fields }: Stream, options: ReadOptions): Table {
  const { sampleRate, bits, channels } = readChannels(path, options);
  const count = channels.length;
  if (fields.length % count !== 0 && !options.columns) {
    const size = `an item of \`${name}\` has ${formatCount(fields.length, 'value')}`;
    const ways = `pick one with --channel ${name}=1, or give the port a list type`;
    throw new InputError(`${path} has ${count} channels, and ${size}; ${ways}`);
  }
  const samples = new Int32Array(count * channels[0].length).map((_, i) => channels[i % count][Math.floor(i / count)]);
  const typeAt = (index: number): IntType => fields[index % fields.length].type;
  const table = { place: () => path, shape: { sampleRate, channels: count } };
  if (options.rescale) {
    return { ...table, values: mapValues(samples, (sample, i) => spread(sample, bits, typeAt(i))), isUnderlying: true };
  }
  const isValue = ({ fraction }: IntType): boolean => Boolean(options.real && fraction);
  const narrow = fields.find(({ type }) => !isValue(type) && (type.bits < bits || !type.signed))?.type;
  if (narrow) {
    const { lo, hi } = narrow.range;
    const holds = `\`${name}\` holds ${formatInteger(lo)} to ${formatInteger(hi)}`;
    const mismatch = `${path} has signed ${bits}-bit samples, and ${holds}`;
    if (samples.some((sample, i) => typeAt(i) === narrow && (sample < lo || sample > hi))) {
      throw new InputError(`${mismatch}; scale them to that with --rescale, or give the port the type s${bits}`);
    }
    options.onWarning?.(`${mismatch}; these happen to fit, and are read as they are unless you give --rescale`);
  }
  return { ...table, values: mapValues(samples, (sample, i) => sample / (isValue(typeAt(i)) ? 2 ** (bits - 1) : 1)) };
}

/** Full scale becomes the type's whole range. */
function spread(sample: number, bits: number, { range: { lo, hi } }: IntType): bigint {
  return lo + ((BigInt(sample + 2 ** (bits - 1)) * (hi - lo + 1n)) >> BigInt(bits));
}
