/** Data files as the signals that hosts take. */
import { InputError } from '../contexts/errors.js';
import { decodeText } from '../frontend/text.js';
import type { HostInput, PictureInput, SamplesInput } from '../media/hosts/host.js';
import { deinterleave, type Picture, type Samples, type Signal } from '../media/hosts/signals.js';
import { readNpy, readPicture, y4mPlaneShapes, type Raster, type Y4mFormat } from '../media/formats/index.js';
import { chromaOf, hasColour } from './colour.js';
import { formatOf, inFile, isPictureFormat } from './formats.js';
import { OptionError, type ReadOptions } from './options.js';
import { readDataFile } from './read-stream.js';
import { inEightBits, pickChannels } from './readers/pictures.js';
import { readChannels } from './readers/sound.js';
import { readBinary } from './readers/table.js';
import { readClip, withPickedClip } from './readers/video.js';
import { integerType, listStream, PLAIN } from './values.js';

export interface SignalFile {
  /** Gives a signal for each frame of a video, and otherwise just one. */
  next(): Promise<Signal | undefined>;
  readonly video?: Y4mFormat;
  /** Of a picture. */
  readonly white?: number;
}

/** Opens the file from its start, for as long as `use` takes. */
export type SignalSource = <T>(use: (file: SignalFile) => Promise<T>) => Promise<T>;

type Port<Input = HostInput> = Input & { readonly name: string; readonly fraction?: number };

const SAMPLE = integerType(16, true);

/** All but a video is read at once, and so is that with `keepsVideo`. */
export function readSignals(path: string, port: Port, options: ReadOptions, keepsVideo = false): Promise<SignalSource> {
  return inFile(path, async () => {
    if (port.kind === 'text') return fromList([{ name: path, text: decodeText(readBinary(path), path) }]);
    const format = formatOf(path);
    if (port.kind === 'samples')
      return fromList([format === 'wav' ? sound(path, options) : await table(path, port, options)]);
    if (format === 'y4m' || format === 'compressed video')
      return (keepsVideo ? keptVideo : streamedVideo)(path, options);
    if (format !== 'npy' && !isPictureFormat(format)) {
      throw new OptionError(
        `${path}: \`${port.name}\` is a picture, so it comes from a picture, a video or a .npy file`,
      );
    }
    const raster = await (format === 'npy' ? rasterOfArray(path) : readPicture(readBinary(path)));
    const still = picture(raster, path, port, options);
    return fromList([still], { white: port.bits === 8 ? 255 : still.maxValue });
  });
}

async function table(path: string, port: Port<SamplesInput>, options: ReadOptions): Promise<Samples> {
  const columns = port.columns ?? (options.columns?.length === 1 ? PLAIN : options.columns) ?? PLAIN;
  const { bytes } = await readDataFile(
    path,
    listStream(port.name, { ...SAMPLE, fraction: port.fraction }, columns),
    options,
  );
  return { channels: deinterleave(new Int16Array(bytes.buffer), columns.length) };
}

function sound(path: string, options: ReadOptions): Samples {
  const { sampleRate, bits, channels } = readChannels(path, options);
  if (bits > SAMPLE.bits && !options.rescale) {
    options.onWarning?.(`${path} has ${bits} bits a sample, and the program takes the top ${SAMPLE.bits}`);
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

function fromList(signals: readonly Signal[], facts: Omit<SignalFile, 'next'> = {}): SignalSource {
  return (use) => {
    const left = signals.values();
    return use({ ...facts, next: async () => left.next().value });
  };
}

function frameOf(format: Y4mFormat, planes: readonly Uint8Array[]): Picture {
  const shapes = y4mPlaneShapes(format);
  const [luma, ...chroma] = planes.map((pixels, index) => ({ ...shapes[index], pixels }));
  return { ...luma, maxValue: 255, chroma };
}

async function keptVideo(path: string, options: ReadOptions): Promise<SignalSource> {
  const { format, frames } = await readClip(path, options);
  if (frames.length === 0) throw new InputError(`${path} holds no frames`);
  return fromList(
    frames.map((planes) => frameOf(format, planes)),
    { video: format, white: 255 },
  );
}

function streamedVideo(path: string, options: ReadOptions): SignalSource {
  return (use) =>
    withPickedClip(path, options, ({ format, frames }) => {
      const left = frames[Symbol.asyncIterator]();
      let isEmpty = true;
      const next = async (): Promise<Picture | undefined> => {
        const frame = await left.next();
        if (frame.done && isEmpty) throw new InputError(`${path} holds no frames`);
        isEmpty = false;
        return frame.done ? undefined : frameOf(format, frame.value.planes);
      };
      return use({ video: format, white: 255, next });
    });
}
