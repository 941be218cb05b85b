/** A stream's packed items as a data file. The extension picks the format. */
import { formatInteger } from '../frontend/diagnostics.js';
import type { Stream } from '../frontend/graph.js';
import { FormatError, writePgm, writeWav, y4mFrame, y4mHeader, y4mPlaneSizes } from '../media/formats/index.js';
import type { Content } from '../cli/output.js';
import { formatCount } from '../cli/table.js';
import { formatOf, inFile, type Format, type Shape, type Size } from './formats.js';
import { describeValue, fieldValues } from './values.js';

type Writer = (stream: Stream, bytes: Uint8Array, shape: Shape) => Content;

const DEFAULT_SAMPLE_RATE = 48_000;
const NEUTRAL_CHROMA = 128;
const VALUES_A_CHUNK = 4096;

const WRITERS: Record<Format, Writer> = {
  txt: (stream, bytes) => lines(stream, bytes, ' '),
  csv: (stream, bytes) => lines(stream, bytes, ',', csvHeader(stream)),
  bin: (_, bytes) => bytes,
  wav: sound,
  pgm: picture,
  y4m: video,
};

export function formatStream(path: string, stream: Stream, bytes: Uint8Array, shape: Shape): Promise<Content> {
  return inFile(path, () => WRITERS[formatOf(path)](stream, bytes, shape));
}

function lines(stream: Stream, bytes: Uint8Array, separator: string, header = ''): Buffer {
  const values = fieldValues(stream, bytes);
  const chunks = [Buffer.from(header)];
  for (let start = 0; start < values.length; start += VALUES_A_CHUNK) {
    let text = '';
    for (let index = start; index < Math.min(values.length, start + VALUES_A_CHUNK); index++) {
      text += `${values.at(index)}${(index + 1) % stream.fields.length === 0 ? '\n' : separator}`;
    }
    chunks.push(Buffer.from(text));
  }
  return Buffer.concat(chunks);
}

function csvHeader({ fields }: Stream): string {
  return fields.length > 1 ? `${fields.map(({ name }) => name).join(',')}\n` : '';
}

function sound(stream: Stream, bytes: Uint8Array, shape: Shape): Content {
  const { fields } = stream;
  const needed = Math.max(...fields.map(({ type }) => type.bits + Number(!type.signed)));
  const bits = ([8, 16, 24] as const).find((size) => size >= needed) ?? 32;
  const samples = valuesWithin(stream, bytes, -(2 ** (bits - 1)), 2 ** (bits - 1) - 1);
  const count = shape.channels && fields.length % shape.channels === 0 ? shape.channels : fields.length;
  const channel = (first: number): Int32Array =>
    new Int32Array(samples.length / count).map((_, i) => samples[first + i * count]);
  const channels = Array.from({ length: count }, (_, index) => channel(index));
  return writeWav({ sampleRate: shape.sampleRate ?? DEFAULT_SAMPLE_RATE, bits, channels });
}

function picture(stream: Stream, bytes: Uint8Array, shape: Shape): Content {
  const highest = Math.max(...stream.fields.map(({ type }) => Number(type.range.hi)));
  const maxValue = Math.max(1, Math.min(highest, 0xffff));
  const pixels = new Uint16Array(valuesWithin(stream, bytes, 0, maxValue));
  const size = sizeOf(shape);
  if (pixels.length !== size.width * size.height) throw wrongSize(stream, pixels.length, 'a picture', size);
  return writePgm({ ...size, maxValue, pixels });
}

/** The stream is the luma. Chroma comes from an input of the same size, and is otherwise grey. */
function video(stream: Stream, bytes: Uint8Array, shape: Shape): Content {
  const luma = new Uint8Array(valuesWithin(stream, bytes, 0, 255));
  const size = sizeOf(shape);
  const area = size.width * size.height;
  if (luma.length % area !== 0) throw wrongSize(stream, luma.length, 'whole frames', size);
  const { video: input } = shape;
  const format = { ...input?.format, ...size };
  const sameSize = input?.format.width === size.width && input.format.height === size.height;
  const [, ...grey] = y4mPlaneSizes(format).map((length) => new Uint8Array(length).fill(NEUTRAL_CHROMA));
  const frames = Array.from({ length: luma.length / area }, (_, frame) => {
    const chroma = (sameSize ? input.chroma[frame] : undefined) ?? grey;
    return y4mFrame([luma.subarray(frame * area, (frame + 1) * area), ...chroma]);
  });
  return Buffer.concat([y4mHeader(format), ...frames]);
}

function valuesWithin(stream: Stream, bytes: Uint8Array, lowest: number, highest: number): Int32Array {
  const values = fieldValues(stream, bytes);
  return new Int32Array(values.length).map((_, index) => {
    const value = values.at(index)!;
    if (value >= lowest && value <= highest) return Number(value);
    const range = `${formatInteger(lowest)} to ${formatInteger(highest)}`;
    throw new FormatError(`${describeValue(stream, index)} is ${formatInteger(value)}, and this format holds ${range}`);
  });
}

function sizeOf({ size }: Shape): Size {
  if (size) return size;
  throw new FormatError('no input is a picture, so give the size of this one with --size WIDTHxHEIGHT');
}

function wrongSize({ name }: Stream, count: number, what: string, { width, height }: Size): FormatError {
  const found = `\`${name}\` has ${formatCount(count, 'value')}`;
  return new FormatError(`${found}, which do not make ${what} of ${width} × ${height}; give the size with --size`);
}
