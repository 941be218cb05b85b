/** Data files as the signals that filters take, and the signals that they give as streams to save or print. */
import { InputError } from '../contexts/errors.js';
import { readBytes } from '../contexts/node/files.js';
import type { IntType, Stream } from '../contexts/index.js';
import { byteCount } from '../contexts/image/integers.js';
import type { FilterInput } from '../media/filters/filter.js';
import { deinterleave, interleave, type Picture, type Samples, type Signal } from '../media/filters/signals.js';
import { readPgm, readWav, readY4m, y4mPlaneShapes, type Y4mFormat } from '../media/formats/index.js';
import { UsageError } from '../cli/options.js';
import { warn } from '../cli/terminal.js';
import { formatOf, inFile, type Shape } from './formats.js';
import { MAX_BINARY_BYTES, readStream } from './read-stream.js';

export interface SignalFile {
  /** One for each frame of a video, and otherwise just one. */
  readonly signals: readonly Signal[];
  readonly video?: Y4mFormat;
}

export interface PackedSignal {
  readonly layout: Stream;
  readonly bytes: Uint8Array;
  readonly shape: Shape;
}

/** The fields of a stream of plain integers. */
const PLAIN = ['value'];
const SAMPLE: IntType = { bits: 16, signed: true, range: { lo: -0x8000n, hi: 0x7fffn } };

export async function readSignals(path: string, name: string, input: FilterInput): Promise<SignalFile> {
  const format = formatOf(path);
  if (input.kind === 'samples') {
    const samples = format === 'wav' ? inFile(path, () => sound(path)) : table(path, name, input.columns ?? PLAIN);
    return { signals: [await samples] };
  }
  if (format === 'pgm') return { signals: [await inFile(path, () => readPgm(readBytes(path, MAX_BINARY_BYTES)))] };
  if (format === 'y4m') return inFile(path, () => video(path));
  throw new UsageError(`${path}: \`${name}\` is a picture, so it comes from a .pgm or a .y4m file`);
}

function sound(path: string): Samples {
  const { sampleRate, bits, channels } = readWav(readBytes(path, MAX_BINARY_BYTES));
  if (bits > SAMPLE.bits) warn(`${path} has ${bits} bits a sample, and the filter takes the top ${SAMPLE.bits}`);
  return { sampleRate, channels: channels.map((channel) => channel.map((sample) => (sample << (32 - bits)) >> 16)) };
}

async function table(path: string, name: string, columns: readonly string[]): Promise<Samples> {
  const { bytes } = await readStream(path, listStream(name, SAMPLE, columns));
  return { channels: deinterleave(new Int16Array(bytes.buffer), columns.length) };
}

async function video(path: string): Promise<SignalFile> {
  const { format, frames } = await readY4m(readBytes(path, MAX_BINARY_BYTES));
  const shapes = y4mPlaneShapes(format);
  const signals: Picture[] = [];
  for await (const { planes } of frames) {
    const [luma, ...chroma] = planes.map((pixels, index) => ({ ...shapes[index], pixels }));
    signals.push({ ...luma, maxValue: 255, chroma });
  }
  if (signals.length === 0) throw new InputError(`${path} holds no frames`);
  return { signals, video: format };
}

/** The luma of every frame is the stream. Pixels above `white` become white. */
export function packPictures(
  name: string,
  frames: readonly Picture[],
  white: number,
  format?: Y4mFormat,
): PackedSignal {
  const [{ width, height }] = frames;
  const layout = listStream(name, unsigned(white), PLAIN);
  const values = new (layout.bytes === 1 ? Uint8Array : Uint16Array)(frames.length * width * height);
  frames.forEach(({ pixels }, frame) =>
    values.set(
      pixels.map((pixel) => Math.min(pixel, white)),
      frame * pixels.length,
    ),
  );
  const chroma = frames.flatMap(({ chroma }) => (chroma ? [chroma.map(({ pixels }) => Uint8Array.from(pixels))] : []));
  const shape = { size: { width, height }, video: format && { format, chroma } };
  return { layout, bytes: new Uint8Array(values.buffer), shape };
}

/** An item has a sample of each channel. */
export function packSamples(name: string, parts: readonly Samples[]): PackedSignal {
  const [{ channels, sampleRate }] = parts;
  const columns = channels.length === 1 ? PLAIN : channels.map((_, index) => `[${index}]`);
  const layout = listStream(name, channels[0] instanceof Uint16Array ? unsigned(0xffff) : SAMPLE, columns);
  const bytes = Buffer.concat(parts.map((part) => new Uint8Array(interleave(part).buffer)));
  return { layout, bytes, shape: { sampleRate } };
}

function unsigned(highest: number): IntType {
  return { bits: highest.toString(2).length, signed: false, range: { lo: 0n, hi: BigInt(highest) } };
}

function listStream(name: string, type: IntType, columns: readonly string[]): Stream {
  const size = byteCount(type);
  const fields = columns.map((column, index) => ({ name: column, type, offset: 8 * size * index }));
  return { name, fields, bytes: size * columns.length };
}
