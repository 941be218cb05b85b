/** Pictures: which of their channels a port takes, and how their levels meet its range. */
import { InputError } from '../../contexts/errors.js';
import { formatInteger } from '../../frontend/diagnostics.js';
import type { Stream } from '../../frontend/graph.js';
import { readPicture, type Raster } from '../../media/formats/index.js';
import { withWhite } from '../../media/formats/raster.js';
import { channelOf, hasColour, hasTransparency, lumaOf, type Levels } from '../colour.js';
import { formatOf } from '../formats.js';
import type { ReadOptions } from '../options.js';
import { findColumns, mapValues, readBinary, type Table } from './table.js';

const CHANNEL_NAMES = [
  ['red', 'r'],
  ['green', 'g'],
  ['blue', 'b'],
  ['alpha', 'a'],
  ['luma', 'y', 'grey', 'gray'],
];
const [ALPHA, LUMA] = [3, 4];

export async function readStill(path: string, stream: Stream, options: ReadOptions): Promise<Table> {
  const whole = await readPicture(readBinary(path));
  const wanted = options.columns ?? channelsFor(whole, stream);
  if (!wanted && hasColour(whole)) {
    const way = `--channel ${stream.name}=r,g,b picks others`;
    options.onWarning?.(`${path} has colour, and \`${stream.name}\` takes its luma; ${way}`);
  }
  const raster = pickChannels(whole, wanted ?? ['luma'], path, options);
  const { width, height, channels } = raster;
  const place = (index: number): string => {
    const pixel = Math.floor(index / channels);
    return `${path}, pixel (${pixel % width}, ${Math.floor(pixel / width)})`;
  };
  const { white, ...levels } = fitLevels(raster, path, stream, options);
  return { ...levels, place, shape: { size: { width, height }, ...(white && { white }) } };
}

/** Those that the fields name, or else all of them if an item has as many values as a pixel of colour. */
function channelsFor({ channels }: Raster, { fields }: Stream): string[] | undefined {
  const names = fields.map(({ name }) => name.toLowerCase());
  const colours = CHANNEL_NAMES.slice(0, LUMA);
  if (names.length >= 3 && names.every((name) => colours.flat().includes(name))) return names;
  const isPixel = channels >= 3 && (fields.length === 3 || fields.length === channels);
  return isPixel ? colours.slice(0, fields.length).map(([name]) => name) : undefined;
}

export function pickChannels(raster: Raster, names: readonly string[], path: string, options: ReadOptions): Raster {
  const wanted = findColumns(names, CHANNEL_NAMES, path, 'channel');
  if (!options.columns && !wanted.includes(ALPHA) && hasTransparency(raster)) {
    options.onWarning?.(`${path} is partly transparent, and is read as if it were not`);
  }
  const planes = wanted.map((channel) => (channel === LUMA ? lumaOf(raster) : channelOf(raster, channel)));
  return { ...raster, channels: planes.length, samples: interleaved(planes), luma: undefined };
}

function interleaved(planes: readonly Levels[]): Levels {
  const { length } = planes;
  if (length === 1) return planes[0];
  return new Uint16Array(length * planes[0].length).map((_, at) => planes[at % length][Math.floor(at / length)]);
}

/** Tools save 8-bit pictures with 16 bits freely, so those are taken back to 8. */
export function inEightBits(raster: Raster, path: string, name: string, { onWarning }: ReadOptions): Raster {
  const plain = withWhite(raster, 255);
  if (withWhite(plain, raster.maxValue).samples.some((level, at) => level !== raster.samples[at])) {
    onWarning?.(`${describeDepth(raster, path)}, and is rounded to the 8 bits of \`${name}\``);
  }
  return plain;
}

function describeDepth({ maxValue }: Raster, path: string): string {
  return `${path} has ${maxValue.toString(2).length}-bit levels, with white at ${formatInteger(maxValue)}`;
}

type Fitted = Pick<Table, 'values' | 'isUnderlying'> & Pick<NonNullable<Table['shape']>, 'white'>;

/** Levels stay as they are where they can, since a picture may hold counts or labels. */
export function fitLevels(raster: Raster, path: string, { name, fields }: Stream, options: ReadOptions): Fitted {
  const { samples, maxValue } = raster;
  if (options.rescale) {
    const scaled = (level: number, index: number): bigint =>
      (2n * BigInt(level) * fields[index % fields.length].type.range.hi + BigInt(maxValue)) / BigInt(2 * maxValue);
    return { values: mapValues(samples, scaled), isUnderlying: true };
  }
  const highest = highestLevel(fields, options.real);
  const isTooBright = highest < maxValue && samples.some((level) => level > highest);
  const holds = `\`${name}\` holds up to ${formatInteger(highest)}`;
  if (maxValue > 255 && highest === 255n && (isTooBright || formatOf(path) !== 'pgm')) {
    return { values: inEightBits(raster, path, name, options).samples };
  }
  if (isTooBright && fields.every(({ type }) => type.range.hi === fields[0].type.range.hi)) {
    throw new InputError(`${describeDepth(raster, path)}, and ${holds}; scale them with --rescale, or widen the port`);
  }
  if (maxValue > highest || (maxValue < 255 && maxValue < highest)) {
    options.onWarning?.(`${describeDepth(raster, path)}, and ${holds}; they are read as they are, without --rescale`);
  }
  return { values: samples, white: maxValue <= highest ? { level: maxValue, highest } : undefined };
}

/** With `real`, a level is a value of a fixed-point type, and not its underlying integer. */
export function highestLevel(fields: Stream['fields'], real?: boolean): bigint {
  const levels = fields.map(({ type }) => type.range.hi >> BigInt(real ? (type.fraction ?? 0) : 0));
  return levels.reduce((most, level) => (level > most ? level : most));
}
