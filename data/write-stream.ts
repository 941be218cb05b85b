/** A stream's packed items as a data file. The extension picks the format. */
import type { Value } from '../contexts/image/integers.js';
import type { IntType } from '../frontend/graph.js';
import { writeNpy, writeWav } from '../media/formats/index.js';
import type { Numbers } from '../media/formats/npy.js';
import { formatValue } from './fixed-point.js';
import { inFile, outputFormatOf, type OutputFormat } from './formats.js';
import type { DataOptions } from './options.js';
import { fieldValues, valuesWithin, type StreamData } from './values.js';
import { formatPicture, formatVideo } from './write-pictures.js';

type Writer = (data: StreamData, options: DataOptions) => Uint8Array | Promise<Uint8Array>;

const DEFAULT_SAMPLE_RATE = 48_000;
const VALUES_A_CHUNK = 4096;
const INTEGER_ARRAYS = [
  [Uint8Array, Uint16Array, Uint32Array, BigUint64Array],
  [Int8Array, Int16Array, Int32Array, BigInt64Array],
];

export function formatDataFile(path: string, data: StreamData, options: DataOptions = {}): Promise<Uint8Array> {
  const writers: Record<OutputFormat, Writer> = {
    txt: () => lines(data, options, /\.tsv$/i.test(path) ? '\t' : ' '),
    csv: () => lines(data, options, ',', csvHeader(data)),
    bin: () => data.bytes,
    npy: array,
    wav: sound,
    pgm: () => formatPicture('pgm', data, options),
    ppm: () => formatPicture('ppm', data, options),
    png: () => formatPicture('png', data, options),
    y4m: formatVideo,
  };
  return inFile(path, () => writers[outputFormatOf(path)](data, options));
}

function lines({ layout, bytes }: StreamData, { real }: DataOptions, separator: string, header = ''): Buffer {
  const { fields } = layout;
  const values = fieldValues(layout, bytes);
  const chunks = [Buffer.from(header)];
  for (let start = 0; start < values.length; start += VALUES_A_CHUNK) {
    let text = '';
    for (let index = start; index < Math.min(values.length, start + VALUES_A_CHUNK); index++) {
      const value = real ? formatValue(values.at(index)!, fields[index % fields.length].type) : values.at(index);
      text += `${value}${(index + 1) % fields.length === 0 ? '\n' : separator}`;
    }
    chunks.push(Buffer.from(text));
  }
  return Buffer.concat(chunks);
}

function csvHeader({ layout: { fields }, shape }: StreamData): string {
  return fields.length > 1 || shape.hasHeader ? `${fields.map(({ name }) => name).join(',')}\n` : '';
}

/** In the smallest type of integer that holds every field, or for values in doubles. */
function array(data: StreamData, { real, onWarning }: DataOptions): Promise<Uint8Array> {
  const { name, fields } = data.layout;
  const values = fieldValues(data.layout, data.bytes);
  const signed = fields.some(({ type }) => type.signed);
  const bits = Math.max(...fields.map(({ type }) => type.bits + Number(signed && !type.signed)));
  const isFloat = bits > 64 || (real && fields.some(({ type }) => type.fraction));
  const Type = isFloat ? Float64Array : INTEGER_ARRAYS[Number(signed)][Math.ceil(Math.log2(Math.max(1, bits / 8)))];
  const numbers: Numbers = new Type(values.length);
  let isRounded = false;
  for (let index = 0; index < values.length; index++) {
    const value = values.at(index)!;
    const scale = real ? 2 ** (fields[index % fields.length].type.fraction ?? 0) : 1;
    numbers[index] = !isFloat && bits > 32 ? BigInt(value) : Number(value) / scale;
    isRounded ||= Boolean(isFloat) && typeof value === 'bigint' && BigInt(Number(value)) !== value;
  }
  if (isRounded) onWarning?.(`some values of \`${name}\` are rounded to the 53 bits of a double; text holds them all`);
  return writeNpy({ shape: dimensionsOf(data, values.length), data: numbers });
}

/** Those of an input with as many values, or else a row for each item. */
function dimensionsOf({ layout: { fields }, shape: { dimensions, size, video } }: StreamData, count: number): number[] {
  const item = fields.length > 1 ? [fields.length] : [];
  const picture = size ? [size.height, size.width] : [0];
  const frames = video ? [video.chroma.length] : [];
  const choices = [dimensions ?? [0], [...frames, ...picture], [...frames, ...picture, ...item]];
  const found = choices.find(
    (sides) =>
      sides.reduce((product, side) => product * side, 1) === count && (sides.at(-1) ?? 1) % fields.length === 0,
  );
  return [...(found ?? [count / fields.length, ...item])];
}

function sound(data: StreamData, { real, rescale }: DataOptions): Uint8Array {
  const { layout, shape } = data;
  const { fields } = layout;
  const isValue = (type: IntType): boolean => Boolean(real && type.fraction);
  const bitsOf = (type: IntType): number =>
    rescale ? type.bits : isValue(type) ? Math.max(16, type.fraction! + 1) : type.bits + Number(!type.signed);
  const bits = ([8, 16, 24] as const).find((size) => fields.every(({ type }) => size >= bitsOf(type))) ?? 32;
  const full = 2 ** (bits - 1);
  const sampleOf = (value: Value, type: IntType): Value => {
    const { lo, hi } = type.range;
    if (rescale) return ((BigInt(value) - lo) << BigInt(bits)) / (hi - lo + 1n) - BigInt(full);
    if (!isValue(type)) return value;
    const sample = Math.round((Number(value) / 2 ** type.fraction!) * full);
    return sample === full ? full - 1 : sample;
  };
  const range = !rescale && fields.some(({ type }) => isValue(type)) ? '-1 to 1' : undefined;
  const samples = valuesWithin(data, { lowest: -full, highest: full - 1, convert: sampleOf, real, range });
  const count = shape.channels && fields.length % shape.channels === 0 ? shape.channels : fields.length;
  const channel = (first: number): Int32Array =>
    new Int32Array(samples.length / count).map((_, i) => samples[first + i * count]);
  const channels = Array.from({ length: count }, (_, index) => channel(index));
  return writeWav({ sampleRate: shape.sampleRate ?? DEFAULT_SAMPLE_RATE, bits, channels });
}
