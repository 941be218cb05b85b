/** A stream's items as the levels of a picture, or as the luma of a video. */
import type { Value } from '../contexts/image/integers.js';
import { formatCount } from '../frontend/diagnostics.js';
import type { IntType, Stream } from '../frontend/graph.js';
import { FormatError, writePng, y4mFrame, y4mHeader, y4mPlaneSizes, type Raster } from '../media/formats/index.js';
import { writeNetpbm } from '../media/formats/netpbm.js';
import { NEUTRAL_CHROMA, withChroma } from './colour.js';
import type { Shape, Size } from './formats.js';
import type { DataOptions } from './options.js';
import { highestLevel } from './readers/pictures.js';
import { valuesWithin, type StreamData } from './values.js';

const CHANNELS = { pgm: [1], ppm: [1, 3], png: [1, 3, 4] };
const COLOURS = [/^r(ed)?$/i, /^g(reen)?$/i, /^b(lue)?$/i, /^a(lpha)?$/i];

export async function formatPicture(
  format: keyof typeof CHANNELS,
  data: StreamData,
  options: DataOptions,
): Promise<Uint8Array> {
  const { layout, shape } = data;
  const { levels, white } = levelsOf(data, options, 0xffff);
  const size = sizeOf(shape);
  const channels = levels.length / (size.width * size.height);
  if (channels === 3 && format === 'pgm') throw new FormatError('a PGM file is grey; write .png or .ppm for colour');
  if (!CHANNELS[format].includes(channels)) throw wrongSize(layout, levels.length, 'a picture', size);
  const raster: Raster = { ...size, maxValue: white, channels, samples: inRgbOrder(levels, layout, channels) };
  const chroma = shape.video?.chroma[0]?.filter(({ length }) => length === levels.length) ?? [];
  if (format === 'pgm' || channels > 1) return format === 'png' ? writePng(raster) : writeNetpbm(raster);
  const isColour = shape.isStill && chroma.length >= 2;
  if (format === 'png') return writePng(isColour ? withChroma(raster, chroma) : raster);
  return writeNetpbm(withChroma(raster, isColour ? chroma : Array(2).fill(greyPlane(levels.length))));
}

/** Chroma comes from an input of the same size, and is otherwise grey. */
export function formatVideo(data: StreamData, options: DataOptions): Uint8Array {
  const { layout, shape } = data;
  const luma = lumaOf(data, options);
  const size = sizeOf(shape);
  const area = size.width * size.height;
  if (luma.length % area !== 0) throw wrongSize(layout, luma.length, 'whole frames', size);
  const { video: input } = shape;
  const format = { ...input?.format, ...size };
  const sameSize = input?.format.width === size.width && input.format.height === size.height;
  const [, ...grey] = y4mPlaneSizes(format).map(greyPlane);
  const frames = Array.from({ length: luma.length / area }, (_, frame) => {
    const chroma = sameSize && input.chroma[frame]?.length ? input.chroma[frame] : grey;
    return y4mFrame([luma.subarray(frame * area, (frame + 1) * area), ...chroma]);
  });
  return Buffer.concat([y4mHeader(format), ...frames]);
}

/** A video's white is 255. Levels are scaled to that only from a white that is known. */
function lumaOf(data: StreamData, options: DataOptions): Uint8Array {
  const { layout, bytes, shape } = data;
  const [{ type }] = layout.fields;
  const isBytes = layout.bytes === 1 && type.range.hi === 255n && !type.fraction;
  if (isBytes && (shape.white?.level ?? 255) === 255) return bytes;
  const { levels, white, isInputs } = levelsOf(data, options, 0xffff);
  if (isInputs || options.rescale) return Uint8Array.from(levels, (level) => Math.round((255 * level) / white));
  return new Uint8Array(
    shape.saturates ? levels.map((level) => Math.min(level, 255)) : levelsOf(data, options, 255).levels,
  );
}

/** White is the input's, if that went into a type of the same range and no level is above it; or else the type's top. */
function levelsOf(
  data: StreamData,
  { real, rescale }: DataOptions,
  most: number,
): { levels: Uint16Array; white: number; isInputs: boolean } {
  const highest = highestLevel(data.layout.fields, real && !rescale);
  const top = Math.max(1, Math.min(Number(highest), most));
  const convert = (value: Value, { fraction = 0, range }: IntType): Value => {
    if (rescale) return Math.round((Math.max(0, Number(value)) * top) / Math.max(1, Number(range.hi)));
    return real && fraction > 0 ? Math.min(Math.round(Number(value) / 2 ** fraction), Number(highest)) : value;
  };
  const levels = new Uint16Array(valuesWithin(data, { lowest: 0, highest: top, convert, real }));
  const { white } = data.shape;
  const isInputs = white?.highest === highest && levels.every((level) => level <= white.level);
  return { levels, white: isInputs ? white.level : top, isInputs };
}

/** Fields that are named after colours may come in any order. */
function inRgbOrder(levels: Uint16Array, { fields }: Stream, channels: number): Uint16Array {
  const order = COLOURS.slice(0, channels).map((colour) => fields.findIndex(({ name }) => colour.test(name)));
  if (fields.length !== channels || order.includes(-1)) return levels;
  return levels.map((_, at) => levels[at - (at % channels) + order[at % channels]]);
}

function greyPlane(length: number): Uint8Array {
  return new Uint8Array(length).fill(NEUTRAL_CHROMA);
}

function sizeOf({ size }: Shape): Size {
  if (size) return size;
  throw new FormatError('no input is a picture, so give the size of this one with --size WIDTHxHEIGHT');
}

function wrongSize({ name }: Stream, count: number, what: string, { width, height }: Size): FormatError {
  const found = `\`${name}\` has ${formatCount(count, 'value')}`;
  return new FormatError(`${found}, which do not make ${what} of ${width} × ${height}; give the size with --size`);
}
