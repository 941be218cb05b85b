import type { Stream } from '../../contexts/index.js';
import type { Shape } from '../formats.js';
import { readDataFile } from '../read-stream.js';
import type { StreamData } from '../values.js';
import { entryOf, type RunOptions } from './options.js';

/** Reads a run's files, and gathers their shape, in which the first file to say a thing wins. */
export class InputFiles {
  shape: Shape = {};

  constructor(private readonly options: RunOptions) {}

  async named(name: string, stream: Stream): Promise<Uint8Array> {
    return (await this.read(this.options.inputs![name], stream, entryOf(this.options.columns, name))).bytes;
  }

  async read(path: string, stream: Stream, columns?: readonly string[]): Promise<StreamData> {
    const data = await readDataFile(path, stream, { ...this.options, columns });
    if (data.bytes.length === 0) this.options.onWarning?.(`${path} holds no values`);
    this.shape = { ...data.shape, ...this.shape };
    return data;
  }
}
