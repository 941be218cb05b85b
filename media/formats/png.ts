/** PNG files, through `fast-png`. Palettes and depths below 8 bits are read as the plain picture that they show. */
import { deflateSync, inflateSync } from 'node:zlib';
import { tagAt, viewOf } from '../containers/byte-reader.js';
import { FormatError } from './format-error.js';
import { checkDecodedSize, checkRaster, withWhite, type Raster } from './raster.js';

const SIGNATURE_BYTES = 8;
const HEADER_BYTES = 13;
const INDEXED = 3;
/** By colour type. */
const CHANNELS: Readonly<Record<number, number>> = { 0: 1, 2: 3, [INDEXED]: 1, 4: 2, 6: 4 };
/** The first column and row of each pass of an interlaced picture, and the steps between its pixels. */
// prettier-ignore
const ADAM7 = [[0, 0, 8, 8], [4, 0, 8, 8], [0, 4, 4, 8], [2, 0, 4, 4], [0, 2, 2, 4], [1, 0, 2, 2], [0, 1, 1, 2]];
const ONE_PASS = [[0, 0, 1, 1]];

interface Pass {
  readonly width: number;
  readonly height: number;
  /** With each row's filter byte. */
  readonly bytes: number;
  /** Where one of its pixels lies in the whole picture. */
  pixelAt(x: number, y: number): number;
}

/**
 * The library is given the pixels alone, a pass at a time. It sets no limit on what it inflates, and misplaces
 * interlaced pixels of less than a byte.
 */
export async function readPng(bytes: Uint8Array): Promise<Raster> {
  const chunks = readChunks(bytes);
  const [header] = chunks.get('IHDR') ?? [];
  if (header?.length !== HEADER_BYTES) throw damaged('it has no header');
  const [width, height] = [viewOf(header).getUint32(0), viewOf(header).getUint32(4)];
  const [depth, colourType, , , interlace] = header.subarray(8);
  const channels = CHANNELS[colourType];
  checkDecodedSize('PNG', width, height);
  if (!channels || ![8, 16, ...(channels === 1 ? [1, 2, 4] : [])].includes(depth)) throw damaged('its header is wrong');

  const passes = passesOf(width, height, channels * depth, interlace === 1);
  let rows = inflateRows(chunks.get('IDAT') ?? [], passes);
  const samples = new (depth === 16 ? Uint16Array : Uint8Array)(width * height * channels);
  for (const pass of passes) {
    const data = await unfilter(bytes.subarray(0, SIGNATURE_BYTES), header, pass, rows.subarray(0, pass.bytes));
    placeSamples(data, pass, depth, channels, samples);
    rows = rows.subarray(pass.bytes);
  }
  const raster = { width, height, maxValue: 2 ** depth - 1, channels, samples };
  if (colourType === INDEXED) return withPalette(raster, chunks.get('PLTE')?.[0], chunks.get('tRNS')?.[0]);
  return depth < 8 ? withWhite(raster, 255) : raster;
}

/** White in a PNG file is 255 or 65,535, so levels are scaled to the nearer of those. */
export async function writePng(raster: Raster): Promise<Uint8Array> {
  checkRaster('PNG', raster);
  const { encode } = await import('fast-png');
  const depth = raster.maxValue > 255 ? 16 : 8;
  const { width, height, channels, samples } = withWhite(raster, 2 ** depth - 1);
  return encode({ width, height, channels, depth, data: (depth === 16 ? Uint16Array : Uint8Array).from(samples) });
}

function damaged(why: string): FormatError {
  return new FormatError(`the PNG file is damaged: ${why}`);
}

/** The contents of its chunks, by their type. */
function readChunks(bytes: Uint8Array): Map<string, Uint8Array[]> {
  const chunks = new Map<string, Uint8Array[]>();
  for (let at = SIGNATURE_BYTES; !chunks.has('IEND');) {
    const end = at + 8 <= bytes.length ? at + 8 + viewOf(bytes).getUint32(at) : Infinity;
    if (end > bytes.length) throw new FormatError('the PNG file is cut short');
    const type = tagAt(bytes, at + 4);
    if (!chunks.has(type)) chunks.set(type, []);
    chunks.get(type)!.push(bytes.subarray(at + 8, end));
    at = end + 4;
  }
  return chunks;
}

function passesOf(fullWidth: number, fullHeight: number, pixelBits: number, isInterlaced: boolean): Pass[] {
  const passes = (isInterlaced ? ADAM7 : ONE_PASS).map(([left, top, across, down]) => {
    const [width, height] = [Math.ceil((fullWidth - left) / across), Math.ceil((fullHeight - top) / down)];
    const pixelAt = (x: number, y: number): number => (top + y * down) * fullWidth + left + x * across;
    return { width, height, bytes: height * (1 + Math.ceil((width * pixelBits) / 8)), pixelAt };
  });
  return passes.filter(({ width, height }) => width > 0 && height > 0);
}

function inflateRows(parts: readonly Uint8Array[], passes: readonly Pass[]): Uint8Array {
  const size = passes.reduce((sum, { bytes }) => sum + bytes, 0);
  try {
    const rows = inflateSync(Buffer.concat(parts), { maxOutputLength: size });
    if (rows.length === size) return rows;
  } catch (error) {
    if (!(error instanceof RangeError)) throw damaged((error as Error).message);
  }
  throw damaged('its pixels do not match its size');
}

/** Decodes a pass as a plain picture of its own. */
async function unfilter(
  signature: Uint8Array,
  header: Uint8Array,
  pass: Pass,
  rows: Uint8Array,
): Promise<Raster['samples']> {
  const { decode } = await import('fast-png');
  const word = (value: number): Buffer => Buffer.of(value >> 24, value >> 16, value >> 8, value);
  const chunk = (type: string, body: Uint8Array): Uint8Array[] => [word(body.length), Buffer.from(type), body, word(0)];
  const file = Buffer.concat([
    signature,
    ...chunk('IHDR', Buffer.concat([word(pass.width), word(pass.height), header.subarray(8, 12), Buffer.of(0)])),
    ...chunk('IDAT', deflateSync(rows, { level: 0 })),
    ...chunk('IEND', Buffer.of()),
  ]);
  try {
    return decode(file).data as Raster['samples'];
  } catch (error) {
    throw damaged((error as Error).message);
  }
}

/** Samples of less than a byte are packed from the top of each byte, and each row starts on a new one. */
function placeSamples(
  data: Raster['samples'],
  pass: Pass,
  depth: number,
  channels: number,
  to: Raster['samples'],
): void {
  const rowLength = data.length / pass.height;
  const mask = 2 ** depth - 1;
  for (let y = 0; y < pass.height; y++) {
    for (let x = 0; x < pass.width; x++) {
      const [row, at, bit] = [y * rowLength, pass.pixelAt(x, y) * channels, x * depth];
      if (depth < 8) to[at] = (data[row + (bit >> 3)] >> (8 - depth - (bit & 7))) & mask;
      else for (let channel = 0; channel < channels; channel++) to[at + channel] = data[row + x * channels + channel];
    }
  }
}

/** A palette of opaque greys gives a grey picture. */
function withPalette(indices: Raster, palette: Uint8Array = new Uint8Array(), alphas?: Uint8Array): Raster {
  if (indices.samples.some((index) => 3 * index + 2 >= palette.length)) throw damaged('a colour is not in its palette');
  const isGrey = palette.every((level, at) => level === palette[at - (at % 3)]);
  const channels = alphas?.some((alpha) => alpha < 255) ? 4 : isGrey ? 1 : 3;
  const samples = new Uint8Array(indices.samples.length * channels).map((_, at) => {
    const [index, channel] = [indices.samples[Math.floor(at / channels)], at % channels];
    return channel < 3 ? palette[3 * index + channel] : (alphas![index] ?? 255);
  });
  return { ...indices, maxValue: 255, channels, samples };
}
