/** A data file as a stream's packed items. The extension picks the format. */
import { InputError } from '../contexts/errors.js';
import { QuickCheck, writeField } from '../contexts/image/integers.js';
import { formatCount } from '../frontend/diagnostics.js';
import type { Stream } from '../frontend/graph.js';
import { underlyingOf } from './fixed-point.js';
import { formatOf, inFile, type Format } from './formats.js';
import type { ReadOptions } from './options.js';
import { readArray, readPacked } from './readers/binary.js';
import { readStill } from './readers/pictures.js';
import { readSound } from './readers/sound.js';
import type { Reader, Table } from './readers/table.js';
import { readVideo } from './readers/video.js';
import { readTextTable } from './text/table.js';
import { describeValue, type StreamData } from './values.js';

const READERS: Record<Format, Reader> = {
  txt: readTextTable,
  csv: readTextTable,
  bin: readPacked,
  npy: readArray,
  wav: readSound,
  pgm: readStill,
  ppm: readStill,
  png: readStill,
  'other picture': readStill,
  y4m: readVideo,
  'compressed video': readVideo,
};

/** `layout` is a port's. Every value is checked against its type. */
export async function readDataFile(path: string, layout: Stream, options: ReadOptions = {}): Promise<StreamData> {
  const table = await inFile(path, () => READERS[formatOf(path)](path, layout, options));
  return {
    layout,
    bytes: pack(table, path, layout, table.isUnderlying ? false : options.real),
    shape: table.shape ?? {},
  };
}

function pack({ values, place }: Table, path: string, stream: Stream, real?: boolean): Uint8Array {
  const { fields } = stream;
  if (values.length % fields.length !== 0) {
    const size = `an item of \`${stream.name}\` has ${fields.length}`;
    throw new InputError(`${path} holds ${formatCount(values.length, 'value')}, and ${size}`);
  }
  const bytes = new Uint8Array((values.length / fields.length) * stream.bytes);
  const quick = fields.map(({ type }) => (real && type.fraction ? undefined : new QuickCheck(type)));
  let index = 0;
  const where = (): string => `${place(index)}: ${describeValue(stream, index)}`;
  for (; index < values.length; index++) {
    const [given, column] = [values.at(index)!, index % fields.length];
    const value = quick[column]?.passes(given) ? given : underlyingOf(given, fields[column].type, real, where);
    writeField(bytes, Math.floor(index / fields.length) * stream.bytes, fields[column], value);
  }
  return bytes;
}
