/** What an MP4's movie and fragment boxes say about its video track: the codec, and where the samples lie. */
import { tagAt } from './byte-reader.js';
import { childBoxes, findBox, findBoxes, findTable, parseStreamDescriptor, parseTable } from './mp4-boxes.js';
import type { Box, Table } from './mp4-boxes.js';
import { ContainerError, ratio, type Codec, type FoundTrack, type Ratio, type Warn } from './track.js';

/** The fixed fields of a visual sample entry, before its child boxes. */
const VISUAL_ENTRY_BYTES = 78;
const BASE_OFFSET_PRESENT = 0x1;
const BASE_IS_FRAGMENT = 0x20000;
const DATA_OFFSET_PRESENT = 0x1;

/** Samples that lie back to back. */
export interface Extent {
  readonly position: number;
  readonly length: number;
}

export interface Movie {
  readonly description: Omit<FoundTrack, 'chunks'>;
  readonly configuration?: Uint8Array;
  readonly extents: Iterable<Extent>;
  readonly trackId?: number;
  /** Ticks a second. */
  readonly timescale: number;
  /** Each track's defaults for its fragments; none unless the file is fragmented. */
  readonly fragmentDefaults: readonly Table<'trex'>[];
}

function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** The rate of nearly all samples or, where durations vary, the mean rate. */
function frameRateOf(timescale: number, durations: readonly number[], counts?: readonly number[]): Ratio | undefined {
  const samplesOf = new Map<number, number>();
  durations.forEach((duration, run) => samplesOf.set(duration, (samplesOf.get(duration) ?? 0) + (counts?.[run] ?? 1)));
  const samples = sum([...samplesOf.values()]);
  const usual = [...samplesOf].find(([, count]) => count >= Math.min(0.9 * samples, samples - 1));
  if (usual) return ratio(timescale, usual[0]);
  const ticks = sum([...samplesOf].map(([duration, count]) => duration * count));
  return ticks > 0 ? ratio(Math.round((1000 * timescale * samples) / ticks), 1000) : undefined;
}

function* chunkExtents(tables: Uint8Array | undefined, warn: Warn): Generator<Extent> {
  const sizes = (findTable(tables, 'stsz') ?? findTable(tables, 'stz2'))?.sample_sizes ?? [];
  const positions = (findTable(tables, 'stco') ?? findTable(tables, 'co64'))?.chunk_offsets ?? [];
  const { first_chunk: firstChunks = [], samples_per_chunk: counts = [] } = findTable(tables, 'stsc') ?? {};
  let [run, sample] = [0, 0];
  for (const [chunk, position] of positions.entries()) {
    while (firstChunks[run + 1] <= chunk + 1) run++;
    const count = counts[run] ?? 1;
    const length = sum(sizes.slice(sample, sample + count));
    const room = positions[chunk + 1] > position ? positions[chunk + 1] - position : Infinity;
    if (length > room) warn(`the samples at byte ${position} overlap the next, and are cut short`);
    yield { position, length: Math.min(length, room) };
    sample += count;
  }
  if (sample !== sizes.length) warn(`the index gives places for ${sample} samples, but sizes for ${sizes.length}`);
}

function describeEntry({ type, body }: Box): Pick<Movie, 'description' | 'configuration'> {
  const extensions = body.subarray(VISUAL_ENTRY_BYTES);
  const descriptor = findBox(extensions, 'esds');
  const { objectType = 0, configuration } = descriptor ? parseStreamDescriptor(descriptor) : {};
  let codec: Codec | undefined;
  if (/^[sh]263$/i.test(type)) codec = 'h263';
  else if (objectType === 0x20) codec = 'mpeg4';
  else if ((objectType >= 0x60 && objectType <= 0x65) || objectType === 0x6a) codec = 'mpeg2';
  const aspect = findTable(extensions, 'pasp');
  const pixelAspect = aspect && ratio(aspect.hSpacing, aspect.vSpacing);
  return {
    description: { codec, tag: objectType === 0x6c ? 'jpeg' : type, pixelAspect },
    configuration: configuration ?? findBox(extensions, 'glbl'),
  };
}

/** Reads the first video track of a `moov` box. */
export function readMovie(movie: Uint8Array, warn: Warn): Movie {
  if (findBox(movie, 'cmov')) throw new ContainerError("the QuickTime file's index is compressed (cmov)");
  const tracks = findBoxes(movie, 'trak');
  const track = tracks.find((body) => tagAt(findBox(body, 'mdia', 'hdlr') ?? new Uint8Array(0), 8) === 'vide');
  if (!track && tracks.length > 0) throw new ContainerError('the MP4 file holds no video track');
  const tables = findBox(track, 'mdia', 'minf', 'stbl');
  const [entry] = childBoxes(findBox(tables, 'stsd')?.subarray(8));
  if (!entry) throw new ContainerError("the MP4 file's index (its moov box) is cut short or damaged");
  const { description, configuration } = describeEntry(entry);
  const timescale = findTable(findBox(track, 'mdia'), 'mdhd')?.timescale ?? 0;
  const times = findTable(tables, 'stts');
  return {
    description: {
      ...description,
      frameRate: times && frameRateOf(timescale, times.sample_deltas, times.sample_counts),
    },
    configuration,
    extents: chunkExtents(tables, warn),
    trackId: findTable(track, 'tkhd')?.track_id,
    timescale,
    fragmentDefaults: findBoxes(findBox(movie, 'mvex'), 'trex').flatMap((body) => parseTable('trex', body) ?? []),
  };
}

export interface Fragment {
  readonly extents: readonly Extent[];
  readonly frameRate?: Ratio;
}

/** Reads the video's part of a `moof` box that begins at byte `start`. */
export function readFragment(fragment: Uint8Array, start: number, movie: Movie): Fragment {
  const extents: Extent[] = [];
  let frameRate: Ratio | undefined;
  let position = start;
  for (const part of findBoxes(fragment, 'traf')) {
    const header = findTable(part, 'tfhd');
    if (!header) continue;
    const defaults = movie.fragmentDefaults.find(({ track_id }) => track_id === header.track_id);
    const size = header.default_sample_size || defaults?.default_sample_size || 0;
    const duration = header.default_sample_duration || defaults?.default_sample_duration || 0;
    if (header.flags & BASE_OFFSET_PRESENT) position = header.base_data_offset;
    else if (header.flags & BASE_IS_FRAGMENT) position = start;
    const base = position;
    for (const run of findBoxes(part, 'trun').flatMap((body) => parseTable('trun', body) ?? [])) {
      if (run.flags & DATA_OFFSET_PRESENT) position = base + run.data_offset;
      const length = run.sample_size.length > 0 ? sum(run.sample_size) : size * run.sample_count;
      if (header.track_id === movie.trackId) {
        extents.push({ position, length });
        const durations = run.sample_duration.length > 0 ? run.sample_duration : [duration];
        frameRate ??= frameRateOf(movie.timescale, durations);
      }
      position += length;
    }
  }
  return { extents, frameRate };
}
