/** One plane of every frame of a video: the luma, unless another is picked. */
import { InputError } from '../../contexts/errors.js';
import { MEGABYTE } from '../../contexts/node/files.js';
import type { Stream } from '../../frontend/graph.js';
import {
  y4mPlaneShapes,
  y4mPlaneSizes,
  type Y4mFormat,
  type Y4mFrame,
  type Y4mVideo,
} from '../../media/formats/index.js';
import { withClip } from '../clips.js';
import { OptionError, type ReadOptions } from '../options.js';
import { fitLevels } from './pictures.js';
import { findColumns, MAX_BINARY_BYTES, type Table } from './table.js';

const PLANE_NAMES = [
  ['luma', 'y'],
  ['cb', 'u'],
  ['cr', 'v'],
  ['alpha', 'a'],
];

export interface WholeClip {
  readonly format: Y4mFormat;
  /** The planes of each. */
  readonly frames: readonly (readonly Uint8Array[])[];
}

/** A picked plane becomes a grey clip of its own. */
export function withPickedClip<T>(path: string, options: ReadOptions, use: (clip: Y4mVideo) => Promise<T>): Promise<T> {
  return withClip(path, options, ({ format, frames }) => {
    if (!options.columns) return use({ format, frames });
    const shapes = y4mPlaneShapes(format);
    const [plane, ...more] = findColumns(options.columns, PLANE_NAMES.slice(0, shapes.length), path, 'channel');
    if (more.length > 0) throw new OptionError(`${path} is a video, which is read one plane at a time`);
    async function* picked(): AsyncGenerator<Y4mFrame> {
      for await (const { planes } of frames) yield { planes: [planes[plane]] };
    }
    const tags = format.tags?.filter((tag) => !tag.startsWith('XYSCSS'));
    return use({ format: { ...format, ...shapes[plane], sampling: 'mono', tags }, frames: picked() });
  });
}

export function readClip(path: string, options: ReadOptions): Promise<WholeClip> {
  return withPickedClip(path, options, async ({ format, frames: source }) => {
    const frameBytes = y4mPlaneSizes(format).reduce((sum, size) => sum + size);
    const frames: (readonly Uint8Array[])[] = [];
    for await (const { planes } of source) {
      if (frames.push(planes) * frameBytes <= MAX_BINARY_BYTES) continue;
      throw new InputError(`${path} has more than the limit of ${MAX_BINARY_BYTES / MEGABYTE} MB of frames`);
    }
    return { format, frames };
  });
}

export async function readVideo(path: string, stream: Stream, options: ReadOptions): Promise<Table> {
  const { format, frames } = await readClip(path, options);
  const { width, height } = format;
  const samples = Buffer.concat(frames.map(([luma]) => luma));
  const { white, ...levels } = fitLevels({ width, height, maxValue: 255, channels: 1, samples }, path, stream, options);
  const place = (index: number): string => `${path}, frame ${1 + Math.floor(index / (width * height))}`;
  const video = { format, chroma: frames.map((planes) => planes.slice(1)) };
  return { ...levels, place, shape: { size: { width, height }, video, ...(white && { white }) } };
}
