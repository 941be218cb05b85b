/** What an MP4's movie and fragment boxes say about its video track. */
import { avcFraming, type Framing, plainFraming } from './avc.js';
import { tagAt, viewOf } from './byte-reader.js';
import { childBoxes, findBox, findBoxes, findTable, parseStreamDescriptor, parseTable } from './mp4-boxes.js';
import type { Box, Table } from './mp4-boxes.js';
import { type Edit, type Sample, SampleTable } from './mp4-samples.js';
import { ContainerError, ratio, type Codec, type Description, type Ratio, type Warn } from './track.js';

/** The fixed fields of a visual sample entry, before its child boxes. */
const VISUAL_ENTRY_BYTES = 78;
const ENTRY_SIZE_AT = 24;
const BASE_OFFSET_PRESENT = 0x1;
const BASE_IS_FRAGMENT = 0x20000;
const DATA_OFFSET_PRESENT = 0x1;
/** Hours of video. */
const MAX_FRAGMENT_SAMPLES = 1_000_000;
const EMPTY_EDIT = -1;
/** Of the 16.16 numbers in a track's header. */
const ONE = 1 << 16;

export interface Movie {
  readonly description: Description;
  /** By sample entry. There is none for an entry of another codec than the first. */
  readonly framings: readonly (Framing | undefined)[];
  /** The samples to decode, for each edit. */
  readonly passes: readonly Iterable<Sample>[];
  readonly trackId?: number;
  /** Ticks a second. */
  readonly timescale: number;
  /** The tick at which the first fragment starts, unless it says otherwise. */
  readonly end: number;
  /** Each track's defaults for its fragments; none unless the file is fragmented. */
  readonly fragmentDefaults: readonly Table<'trex'>[];
}

/** The rate that most samples have. */
function usualRate(timescale: number, durations: readonly number[], counts?: readonly number[]): Ratio | undefined {
  const samplesOf = new Map<number, number>();
  durations.forEach((duration, run) => samplesOf.set(duration, (samplesOf.get(duration) ?? 0) + (counts?.[run] ?? 1)));
  const [usual] = [...samplesOf].sort((a, b) => b[1] - a[1]);
  return usual && ratio(timescale, usual[0]);
}

function describeEntry({ type, body }: Box): Description & { framing: Framing } {
  const extensions = body.subarray(VISUAL_ENTRY_BYTES);
  const descriptor = findBox(extensions, 'esds');
  const { objectType = 0, configuration = findBox(extensions, 'glbl') } = descriptor
    ? parseStreamDescriptor(descriptor)
    : {};
  let codec: Codec | undefined;
  if (/^[sh]263$/i.test(type)) codec = 'h263';
  else if (/^avc[1-4]$/.test(type) || objectType === 0x21) codec = 'h264';
  else if (objectType === 0x20) codec = 'mpeg4';
  else if ((objectType >= 0x60 && objectType <= 0x65) || objectType === 0x6a) codec = 'mpeg2';
  const aspect = findTable(extensions, 'pasp');
  return {
    codec,
    tag: objectType === 0x6c ? 'jpeg' : type,
    pixelAspect: aspect && ratio(aspect.hSpacing, aspect.vSpacing),
    framing: codec === 'h264' ? avcFraming(findBox(extensions, 'avcC') ?? configuration) : plainFraming(configuration),
  };
}

/** A track's header may stretch the pictures, by its size or by its matrix, and turn them. */
function describeDisplay(header: Table<'tkhd'> | undefined, { body }: Box): Description {
  if (!header?.matrix || body.length < VISUAL_ENTRY_BYTES) return {};
  const [a, b, , c, d] = header.matrix;
  const [width, height] = [0, 2].map((at) => viewOf(body).getUint16(ENTRY_SIZE_AT + at));
  const [across, down] = [Math.hypot(a, b) * header.width, Math.hypot(c, d) * header.height].map((length) =>
    Math.round(length / ONE / ONE),
  );
  const mirrored = a * d - b * c < 0;
  const degrees = (Math.atan2(b, mirrored ? -a : a) * 180) / Math.PI;
  return {
    pixelAspect: across * height === down * width ? undefined : ratio(across * height, down * width),
    rotation: (Math.round(degrees) + 360) % 360 || undefined,
    mirrored: mirrored || undefined,
  };
}

/** In the track's ticks. An edit of no length runs to the end. */
function editsOf(movie: Uint8Array, track: Uint8Array | undefined, timescale: number, warn: Warn): Edit[] {
  const scale = timescale / (findTable(movie, 'mvhd')?.timescale || timescale);
  const edits: Edit[] = [];
  let start = 0;
  for (const edit of findTable(findBox(track, 'edts'), 'elst')?.entries ?? []) {
    const { segment_duration: length, media_time: from, media_rate_integer: speed } = edit;
    const ticks = Math.round(length * scale);
    if (from !== EMPTY_EDIT) edits.push({ start, from, to: from + (ticks || Infinity) });
    if (from !== EMPTY_EDIT && speed !== 1) warn('an edit changes the speed, which is not followed');
    start += ticks;
  }
  return edits;
}

/** Reads the first video track of a `moov` box. */
export function readMovie(movie: Uint8Array, warn: Warn): Movie {
  if (findBox(movie, 'cmov')) throw new ContainerError("the QuickTime file's index is compressed (cmov)", true);
  const tracks = findBoxes(movie, 'trak');
  const track = tracks.find((body) => tagAt(findBox(body, 'mdia', 'hdlr') ?? new Uint8Array(0), 8) === 'vide');
  if (!track && tracks.length > 0) throw new ContainerError('the MP4 file holds no video track');
  const tables = findBox(track, 'mdia', 'minf', 'stbl');
  const boxes = childBoxes(findBox(tables, 'stsd')?.subarray(8));
  if (boxes.length === 0) throw new ContainerError("the MP4 file's index (its moov box) is cut short or damaged");
  const entries = boxes.map(describeEntry);
  const { codec, tag, pixelAspect } = entries[0];
  const header = findTable(track, 'tkhd');
  const display = describeDisplay(header, boxes[0]);
  const timescale = findTable(findBox(track, 'mdia'), 'mdhd')?.timescale || 1;
  const times = findTable(tables, 'stts');
  const frameRate = times && usualRate(timescale, times.sample_deltas, times.sample_counts);
  const fragmentDefaults = findBoxes(findBox(movie, 'mvex'), 'trex').flatMap((body) => parseTable('trex', body) ?? []);
  const samples = new SampleTable(tables, timescale, warn);
  return {
    description: { ...display, codec, tag, frameRate, pixelAspect: pixelAspect ?? display.pixelAspect },
    framings: entries.map((entry) => (entry.codec === codec ? entry.framing : undefined)),
    // As in FFmpeg, the edit list of a file in fragments hides nothing.
    passes: samples.passes(fragmentDefaults.length > 0 ? [] : editsOf(movie, track, timescale, warn), warn),
    trackId: header?.track_id,
    timescale,
    end: samples.end,
    fragmentDefaults,
  };
}

export interface Fragment {
  readonly samples: readonly Sample[];
  readonly frameRate?: Ratio;
  /** The tick after its last sample. */
  readonly end: number;
  /** It lists more samples than are read. */
  readonly isCut?: boolean;
}

/** Reads the video's part of a `moof` box that begins at byte `start` and, unless it says otherwise, at `tick`. */
export function readFragment(fragment: Uint8Array, start: number, tick: number, movie: Movie): Fragment {
  const { timescale } = movie;
  const samples: Sample[] = [];
  let frameRate: Ratio | undefined;
  let position = start;
  for (const part of findBoxes(fragment, 'traf')) {
    const header = findTable(part, 'tfhd');
    if (!header) continue;
    const isVideo = header.track_id === movie.trackId;
    const defaults = movie.fragmentDefaults.find(({ track_id }) => track_id === header.track_id);
    const size = header.default_sample_size || defaults?.default_sample_size || 0;
    const usual = header.default_sample_duration || defaults?.default_sample_duration || 0;
    const entry = (header.default_sample_description_index || defaults?.default_sample_description_index || 1) - 1;
    if (isVideo) tick = findTable(part, 'tfdt')?.baseMediaDecodeTime ?? tick;
    if (header.flags & BASE_OFFSET_PRESENT) position = header.base_data_offset;
    else if (header.flags & BASE_IS_FRAGMENT) position = start;
    const base = position;
    for (const run of findBoxes(part, 'trun').flatMap((body) => parseTable('trun', body) ?? [])) {
      if (run.flags & DATA_OFFSET_PRESENT) position = base + run.data_offset;
      if (isVideo) frameRate ??= usualRate(timescale, run.sample_duration.length > 0 ? run.sample_duration : [usual]);
      const count = run.sample_size.length || (size > 0 ? run.sample_count : 0);
      for (let at = 0; at < count; position += run.sample_size[at++] ?? size) {
        if (!isVideo) continue;
        if (samples.length === MAX_FRAGMENT_SAMPLES) return { samples, frameRate, end: tick, isCut: true };
        const [offset, duration = usual] = [run.sample_composition_time_offset[at], run.sample_duration[at]];
        const stamp = { time: (tick + (offset ?? 0)) / timescale, duration: duration / timescale };
        samples.push({ position, length: run.sample_size[at] ?? size, entry, stamp });
        tick += duration;
      }
    }
  }
  return { samples, frameRate, end: tick };
}
