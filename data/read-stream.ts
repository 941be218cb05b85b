/** A data file as a stream's packed items. The extension picks the format. */
import { InputError } from '../contexts/errors.js';
import { MEGABYTE, readBytes } from '../contexts/node/files.js';
import { checkedValue, writeField } from '../contexts/image/integers.js';
import type { Stream } from '../frontend/graph.js';
import { decodeText } from '../frontend/text.js';
import { readPgm, readWav, readY4m } from '../media/formats/index.js';
import { formatCount } from '../cli/table.js';
import { formatOf, inFile, type Format, type Shape } from './formats.js';
import { parseTextValues } from './text-table.js';
import { describeValue, fieldValues, type Values } from './values.js';

export interface StreamData {
  readonly bytes: Uint8Array;
  readonly shape: Shape;
}

/** A file's integers in order, and where each stands. */
interface Samples {
  readonly values: Values;
  place(index: number): string;
  readonly shape?: Shape;
}

type Reader = (bytes: Uint8Array, path: string, stream: Stream) => Samples | Promise<Samples>;

const MAX_TEXT_BYTES = 16 * MEGABYTE;
export const MAX_BINARY_BYTES = 256 * MEGABYTE;

const READERS: Record<Format, Reader> = { txt: text, csv: text, bin: binary, wav: sound, pgm: picture, y4m: video };

export async function readStream(path: string, stream: Stream): Promise<StreamData> {
  const read = READERS[formatOf(path)];
  const limit = read === text ? MAX_TEXT_BYTES : MAX_BINARY_BYTES;
  const samples = await inFile(path, () => read(readBytes(path, limit), path, stream));
  return { bytes: pack(samples, path, stream), shape: samples.shape ?? {} };
}

function pack({ values, place }: Samples, path: string, stream: Stream): Uint8Array {
  const { fields } = stream;
  if (values.length % fields.length !== 0) {
    const size = `an item of \`${stream.name}\` has ${fields.length}`;
    throw new InputError(`${path} holds ${formatCount(values.length, 'value')}, and ${size}`);
  }
  const bytes = new Uint8Array((values.length / fields.length) * stream.bytes);
  let index = 0;
  const where = (): string => `${place(index)}: ${describeValue(stream, index)}`;
  for (; index < values.length; index++) {
    const field = fields[index % fields.length];
    writeField(
      bytes,
      Math.floor(index / fields.length) * stream.bytes,
      field,
      checkedValue(values.at(index), field.type, where),
    );
  }
  return bytes;
}

function text(bytes: Uint8Array, path: string, stream: Stream): Samples {
  const { values, lines } = parseTextValues(decodeText(bytes, path), path, stream);
  return { values, place: (index) => `${path}:${lines[index]}` };
}

function binary(bytes: Uint8Array, path: string, stream: Stream): Samples {
  if (bytes.length % stream.bytes !== 0) {
    const size = `an item of \`${stream.name}\` has ${stream.bytes}`;
    throw new InputError(`${path} holds ${formatCount(bytes.length, 'byte')}, and ${size}`);
  }
  return { values: fieldValues(stream, bytes), place: () => path };
}

function sound(bytes: Uint8Array, path: string, stream: Stream): Samples {
  const { sampleRate, channels } = readWav(bytes);
  const count = channels.length;
  if (stream.fields.length % count !== 0) {
    const size = `an item of \`${stream.name}\` has ${formatCount(stream.fields.length, 'value')}`;
    throw new InputError(`${path} has ${count} channels, and ${size}; mix it down, or give the port a list type`);
  }
  const values = new Int32Array(count * channels[0].length).map((_, i) => channels[i % count][Math.floor(i / count)]);
  return { values, place: () => path, shape: { sampleRate, channels: count } };
}

function picture(bytes: Uint8Array, path: string): Samples {
  const { width, height, pixels } = readPgm(bytes);
  const place = (index: number): string => `${path}, pixel (${index % width}, ${Math.floor(index / width)})`;
  return { values: pixels, place, shape: { size: { width, height } } };
}

async function video(bytes: Uint8Array, path: string): Promise<Samples> {
  const { format, frames } = await readY4m(bytes);
  const luma: Uint8Array[] = [];
  const chroma: Uint8Array[][] = [];
  for await (const { planes } of frames) {
    luma.push(planes[0]);
    chroma.push(planes.slice(1));
  }
  const { width, height } = format;
  const place = (index: number): string => `${path}, frame ${1 + Math.floor(index / (width * height))}`;
  return { values: Buffer.concat(luma), place, shape: { size: { width, height }, video: { format, chroma } } };
}
