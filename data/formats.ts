/** The formats of data files, and what a file's integers alone do not say. */
import { extname } from 'node:path';
import { InputError } from '../contexts/errors.js';
import { FormatError, type Y4mFormat } from '../media/formats/index.js';
import { UsageError } from '../cli/options.js';

const FORMATS = ['txt', 'csv', 'bin', 'wav', 'pgm', 'y4m'] as const;
export type Format = (typeof FORMATS)[number];

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** Outputs take this from the inputs, unless a flag says otherwise. */
export interface Shape {
  readonly size?: Size;
  readonly sampleRate?: number;
  readonly channels?: number;
  /** A stream holds a video's luma. `chroma` has each frame's other planes. */
  readonly video?: { readonly format: Y4mFormat; readonly chroma: readonly (readonly Uint8Array[])[] };
}

/** A path with no extension, such as `-` or a device, is text. */
export function formatOf(path: string): Format {
  const extension = extname(path).slice(1).toLowerCase();
  const format = ['', 'tsv'].includes(extension) ? 'txt' : FORMATS.find((known) => known === extension);
  if (format) return format;
  throw new UsageError(`${path}: the extension picks the format, and must be one of .${FORMATS.join(', .')}`);
}

/** Adds the file's name to the faults of its format. */
export async function inFile<T>(path: string, action: () => T | Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (error) {
    throw error instanceof FormatError ? new InputError(`${path}: ${error.message}`) : error;
  }
}
