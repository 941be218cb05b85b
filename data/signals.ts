/** Data files as the signals that filters take, and the signals that they give as streams to save or print. */
import { InputError } from '../contexts/errors.js';
import type { IntType } from '../contexts/index.js';
import { decodeText } from '../frontend/text.js';
import type { HostInput, PictureInput } from '../media/hosts/host.js';
import { deinterleave, interleave, type Picture, type Samples, type Signal } from '../media/hosts/signals.js';
import { readNpy, readPicture, y4mPlaneShapes, type Raster, type Y4mFormat } from '../media/formats/index.js';
import { chromaOf, hasColour } from './colour.js';
import { formatOf, inFile, isPictureFormat } from './formats.js';
import { OptionError, type ReadOptions } from './options.js';
import { readDataFile } from './read-stream.js';
import { inEightBits, pickChannels } from './readers/pictures.js';
import { readChannels } from './readers/sound.js';
import { readBinary } from './readers/table.js';
import { readClip } from './readers/video.js';
import { listStream, PLAIN, type StreamData } from './values.js';

export interface SignalFile {
  /** One for each frame of a video, and otherwise just one. */
  readonly signals: readonly Signal[];
  readonly video?: Y4mFormat;
}

type Port<Input = HostInput> = Input & { readonly name: string; readonly fraction?: number };

const SAMPLE: IntType = { bits: 16, signed: true, range: { lo: -0x8000n, hi: 0x7fffn } };

export function readSignals(path: string, port: Port, options: ReadOptions): Promise<SignalFile> {
  const format = formatOf(path);
  return inFile(path, async () => {
    if (port.kind === 'text') return { signals: [{ name: path, text: decodeText(readBinary(path), path) }] };
    if (port.kind === 'samples') {
      if (format === 'wav') return { signals: [sound(path, options)] };
      const columns = port.columns ?? (options.columns?.length === 1 ? PLAIN : options.columns) ?? PLAIN;
      const layout = listStream(port.name, { ...SAMPLE, fraction: port.fraction }, columns);
      const { bytes } = await readDataFile(path, layout, options);
      return { signals: [{ channels: deinterleave(new Int16Array(bytes.buffer), columns.length) }] };
    }
    if (format === 'y4m' || format === 'compressed video') return video(path, options);
    if (format !== 'npy' && !isPictureFormat(format)) {
      throw new OptionError(
        `${path}: \`${port.name}\` is a picture, so it comes from a picture, a video or a .npy file`,
      );
    }
    const raster = await (format === 'npy' ? rasterOfArray(path) : readPicture(readBinary(path)));
    return { signals: [picture(raster, path, port, options)] };
  });
}

function sound(path: string, options: ReadOptions): Samples {
  const { sampleRate, bits, channels } = readChannels(path, options);
  if (bits > SAMPLE.bits && !options.rescale) {
    options.onWarning?.(`${path} has ${bits} bits a sample, and the filter takes the top ${SAMPLE.bits}`);
  }
  return { sampleRate, channels: channels.map((channel) => channel.map((sample) => (sample << (32 - bits)) >> 16)) };
}

/** Colour becomes luma and chroma. */
function picture(whole: Raster, path: string, { name, bits }: Port<PictureInput>, options: ReadOptions): Picture {
  const { columns = ['luma'] } = options;
  if (columns.length > 1) throw new OptionError(`\`${name}\` is a picture, which takes one channel or all of them`);
  const grey = pickChannels(whole, columns, path, options);
  const isScaled = grey.maxValue >= 2 ** bits && (options.rescale || formatOf(path) !== 'pgm');
  if (grey.maxValue >= 2 ** bits && !isScaled) {
    const depths = `has levels up to ${grey.maxValue}, and this filter takes ${bits} bits`;
    throw new InputError(`${path} ${depths}; scale them with --rescale`);
  }
  const quiet = options.rescale ? {} : options;
  const { width, height, maxValue, samples: pixels } = isScaled ? inEightBits(grey, path, name, quiet) : grey;
  const chroma = !options.columns && hasColour(whole) ? chromaOf(whole) : undefined;
  return { width, height, maxValue, pixels, chroma: chroma?.map((plane) => ({ width, height, pixels: plane })) };
}

/** Rows, columns and perhaps channels, of 8 bits unless its values need 16. */
async function rasterOfArray(path: string): Promise<Raster> {
  const { shape, data } = await readNpy(readBinary(path));
  const [height, width, channels = 1] = shape;
  if (shape.length < 2 || shape.length > 3 || channels > 4 || data.length === 0) {
    throw new InputError(
      `${path} has the shape (${shape.join(', ')}), and a picture has rows, columns and 1 to 4 channels`,
    );
  }
  const samples = new Uint16Array(data.length).map((_, at) => Number(data[at]));
  const wrong = samples.findIndex((level, at) => level !== Number(data[at]));
  if (wrong >= 0)
    throw new InputError(`${path} holds ${data[wrong]}, and a picture's levels are integers of 0 to 65,535`);
  const isDeep = samples.some((level) => level > 255);
  return { width, height, channels, maxValue: isDeep ? 0xffff : 255, samples };
}

async function video(path: string, options: ReadOptions): Promise<SignalFile> {
  const { format, frames } = await readClip(path, options);
  if (frames.length === 0) throw new InputError(`${path} holds no frames`);
  const shapes = y4mPlaneShapes(format);
  const signals = frames.map((planes) => {
    const [luma, ...chroma] = planes.map((pixels, index) => ({ ...shapes[index], pixels }));
    return { ...luma, maxValue: 255, chroma };
  });
  return { signals, video: format };
}

/** The luma of every frame is the stream. `input` is the filter's first. */
export function packPictures(name: string, frames: readonly Picture[], input: SignalFile): StreamData {
  const [{ width, height, maxValue }] = frames;
  const layout = listStream(name, unsigned(maxValue), PLAIN);
  const values = new (layout.bytes === 1 ? Uint8Array : Uint16Array)(frames.length * width * height);
  frames.forEach(({ pixels }, frame) => values.set(pixels, frame * pixels.length));
  const chroma = frames.map(({ chroma = [] }) => chroma.map(({ pixels }) => Uint8Array.from(pixels)));
  const size = { width, height };
  const format =
    input.video ?? (chroma[0].length > 0 ? { ...size, sampling: '444' as const, fullRange: true } : undefined);
  const keepsWhite = 'maxValue' in input.signals[0] && input.signals[0].maxValue === maxValue;
  const white = keepsWhite ? { level: maxValue, highest: BigInt(maxValue) } : undefined;
  const shape = { size, white, saturates: true, isStill: !input.video, video: format && { format, chroma } };
  return { layout, bytes: new Uint8Array(values.buffer), shape };
}

/** An item has a sample of each channel. */
export function packSamples(name: string, parts: readonly Samples[], fraction?: number): StreamData {
  const [{ channels, sampleRate }] = parts;
  const columns = channels.length === 1 ? PLAIN : channels.map((_, index) => `[${index}]`);
  const type = channels[0] instanceof Uint16Array ? unsigned(0xffff) : SAMPLE;
  const bytes = Buffer.concat(parts.map((part) => new Uint8Array(interleave(part).buffer)));
  return { layout: listStream(name, { ...type, fraction }, columns), bytes, shape: { sampleRate } };
}

function unsigned(highest: number): IntType {
  return { bits: highest.toString(2).length, signed: false, range: { lo: 0n, hi: BigInt(highest) } };
}
