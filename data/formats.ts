/** The formats of data files, and what a file's integers alone do not say. */
import { extname } from 'node:path';
import { InputError } from '../contexts/errors.js';
import { FormatError, type Y4mFormat } from '../media/formats/index.js';
import { OptionError } from './options.js';

/** A path with no extension, such as `-` or a device, is text. */
const EXTENSIONS = {
  txt: ' txt dat tsv text asc prn data in out',
  csv: 'csv',
  bin: 'bin raw',
  npy: 'npy',
  wav: 'wav',
  pgm: 'pgm',
  ppm: 'ppm',
  png: 'png',
  y4m: 'y4m',
  'other picture': 'jpg jpeg pbm pnm',
  'compressed video': 'mp4 m4v mov 3gp avi mkv mpg mpeg vob ts m2ts mts m1v m2v 263 h263 264 h264',
};

export type Format = keyof typeof EXTENSIONS;
export type OutputFormat = Exclude<Format, 'other picture' | 'compressed video'>;

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** Outputs take this from the inputs, unless an option says otherwise. */
export interface Shape {
  readonly size?: Size;
  /** The level of white in a picture, and the largest value of the type that it was read into. */
  readonly white?: { readonly level: number; readonly highest: bigint };
  /** Levels above a video's white become white, and are no error. */
  readonly saturates?: boolean;
  /** `video` is one picture, whose chroma came from RGB and goes back to it. */
  readonly isStill?: boolean;
  readonly sampleRate?: number;
  readonly channels?: number;
  /** A table's columns have names, even if there is only one. */
  readonly hasHeader?: boolean;
  /** Of a NumPy array. */
  readonly dimensions?: readonly number[];
  /** A stream holds a video's luma. `chroma` has each frame's other planes. */
  readonly video?: { readonly format: Y4mFormat; readonly chroma: readonly (readonly Uint8Array[])[] };
}

export function formatOf(path: string): Format {
  const extension = extname(path).slice(1).toLowerCase();
  const format = (Object.keys(EXTENSIONS) as Format[]).find((key) => EXTENSIONS[key].split(' ').includes(extension));
  if (format) return format;
  const known = '.txt, .dat, .csv, .bin, .npy, .wav, .pgm, .ppm, .png, .jpg, .y4m, or that of a compressed video';
  throw new OptionError(`${path}: the extension picks the format, and must be ${known}`);
}

export function outputFormatOf(path: string): OutputFormat {
  const format = formatOf(path);
  if (format !== 'other picture' && format !== 'compressed video') return format;
  const instead = format === 'other picture' ? '.png, .pgm or .ppm' : '.y4m';
  throw new OptionError(`${path}: arac reads ${extname(path)} files, but does not write them; write ${instead}`);
}

export function isPictureFormat(format: Format): boolean {
  return ['pgm', 'ppm', 'png', 'other picture'].includes(format);
}

/** Adds the file's name to the faults of its format. */
export async function inFile<T>(path: string, action: () => T | Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (error) {
    throw error instanceof FormatError ? new InputError(`${path}: ${error.message}`) : error;
  }
}
