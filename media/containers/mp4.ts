/** MP4, 3GP and QuickTime files, whole or in fragments. */
import type { ByteReader } from './byte-reader.js';
import { boxHeader } from './mp4-boxes.js';
import { readFragment, readMovie, type Fragment, type Movie } from './mp4-index.js';
import type { Sample } from './mp4-samples.js';
import type { Piece } from './stamps.js';
import { ContainerError, type FoundTrack, MAX_SAMPLE_BYTES, type Warn } from './track.js';

const MEBIBYTE = 1 << 20;
/** A pipe cannot go back, so an MP4 whose index follows its samples is held in memory, up to this size. */
const MAX_HELD_BYTES = 128 * MEBIBYTE;
const MAX_INDEX_BYTES = 64 * MEBIBYTE;
const MAX_BOX_HEADER_BYTES = 16;

interface IndexBox {
  readonly start: number;
  readonly end: number;
  readonly body: Uint8Array;
}

async function holdRestOfPipe(reader: ByteReader, why: string): Promise<void> {
  if ((await reader.peek(MAX_HELD_BYTES + 1)).length <= MAX_HELD_BYTES) return;
  throw new ContainerError(
    `this MP4's ${why}, and from a pipe such a file may have at most ${MAX_HELD_BYTES / MEBIBYTE} MiB; ` +
      'give its path instead',
  );
}

/** Walks the top level to the next box of a type. Where the chain of sizes breaks, it searches for the type's name. */
async function nextIndexBox(reader: ByteReader, type: 'moov' | 'moof', warn: Warn): Promise<IndexBox | undefined> {
  const name = Buffer.from(type);
  for (;;) {
    const start = reader.position;
    const bytes = await reader.peek(MAX_BOX_HEADER_BYTES);
    if (bytes.length === 0) return undefined;
    const header = boxHeader(bytes);
    if (header?.type === type) {
      reader.position += header.headerBytes;
      const body = await reader.read(Math.min(header.size - header.headerBytes, MAX_INDEX_BYTES));
      if (reader.position < start + header.size && header.size < Infinity) {
        warn(`the ${type} box at byte ${start} is cut short`);
      }
      return { start, end: reader.position, body };
    }
    if (header?.type === 'mdat' && type === 'moov' && reader.isPipe) await holdRestOfPipe(reader, 'index comes last');
    if (header) reader.position = Math.min(start + header.size, Number.MAX_SAFE_INTEGER);
    else {
      reader.position++;
      await reader.skipTo(8, (window, at) => name.every((byte, i) => window[at + 4 + i] === byte));
      warn(`skipped ${reader.position - start} damaged bytes at byte ${start}`);
    }
  }
}

/** Reads samples, and puts its configuration before each that has another sample entry than the last. */
class SampleReader {
  private entry = -1;

  constructor(
    private readonly reader: ByteReader,
    private readonly movie: Movie,
    private readonly warn: Warn,
  ) {}

  /** Samples never overlap, so a damaged index cannot make a pass longer than the file by naming bytes twice. */
  async *read(samples: Iterable<Sample>): AsyncGenerator<Piece> {
    const { reader, movie, warn } = this;
    let [given, furthest, missing] = [0, 0, 0];
    for (const { position, length, entry, stamp } of samples) {
      if (!reader.canReach(position) || given + length > Math.max(furthest, position + length)) {
        warn(`skipped the sample at byte ${position}, which is out of order`);
        continue;
      }
      const framing = movie.framings[entry < movie.framings.length ? entry : 0];
      if (entry !== this.entry && framing) yield framing.configuration;
      if (entry !== this.entry && !framing) warn(`the codec changes at byte ${position}; such samples are left out`);
      this.entry = entry;
      if (!framing) continue;
      reader.position = position;
      const bytes = await reader.read(Math.min(length, MAX_SAMPLE_BYTES));
      given += bytes.length;
      if (bytes.length === MAX_SAMPLE_BYTES) warn(`the sample at byte ${position} is too large, and is cut short`);
      else missing += length - bytes.length;
      if (bytes.length > 0) furthest = Math.max(furthest, reader.position);
      if (bytes.length > 0 || length === 0) yield length === 0 ? { ...stamp, empty: true } : stamp;
      yield framing.unframe(bytes, warn);
    }
    if (missing > 0) warn(`${missing} bytes of video lie past the end of the file`);
  }
}

async function* fragmentsOf(reader: ByteReader, from: number, movie: Movie, warn: Warn): AsyncGenerator<Fragment> {
  let tick = movie.end;
  while (movie.fragmentDefaults.length > 0 && reader.canReach(from)) {
    reader.position = from;
    const box = await nextIndexBox(reader, 'moof', warn);
    if (!box) return;
    from = await pastSampleData(reader, box.end);
    const fragment = readFragment(box.body, box.start, tick, movie);
    if (fragment.isCut) warn(`the fragment at byte ${box.start} lists too many samples`);
    tick = fragment.end;
    yield fragment;
  }
}

/** The end of the `mdat` box at `position`, noted before its samples are read, as a pipe cannot return for it. */
async function pastSampleData(reader: ByteReader, position: number): Promise<number> {
  reader.position = position;
  for (;;) {
    const header = boxHeader(await reader.peek(MAX_BOX_HEADER_BYTES));
    if (header?.type === 'mdat') return Math.min(reader.position + header.size, Number.MAX_SAFE_INTEGER);
    if (header?.type !== 'free' || header.size > MAX_INDEX_BYTES) return reader.position;
    reader.position += header.size;
  }
}

export async function openMp4(reader: ByteReader, warn: Warn): Promise<FoundTrack> {
  const box = await nextIndexBox(reader, 'moov', warn);
  if (!box) throw new ContainerError('the MP4 file has no index (moov box): it is cut short, or was never finished');
  const movie = readMovie(box.body, warn);
  reader.position = box.end;
  if (movie.passes.length > 1 && reader.isPipe) await holdRestOfPipe(reader, 'edit list has several parts');
  const rest = await pastSampleData(reader, box.end);
  const fragments = fragmentsOf(reader, rest, movie, warn);
  const first = movie.description.frameRate ? undefined : await fragments.next();

  async function* pieces(): AsyncGenerator<Piece> {
    const samples = new SampleReader(reader, movie, warn);
    for (const pass of movie.passes) yield* samples.read(pass);
    if (first?.done === false) yield* samples.read(first.value.samples);
    for await (const fragment of fragments) yield* samples.read(fragment.samples);
    if (movie.fragmentDefaults.length === 0) await warnOfSecondMovie(reader, rest, warn);
  }
  return { ...movie.description, frameRate: movie.description.frameRate ?? first?.value?.frameRate, pieces: pieces() };
}

async function warnOfSecondMovie(reader: ByteReader, position: number, warn: Warn): Promise<void> {
  if (!reader.canReach(position)) return;
  reader.position = position;
  for (let header; (header = boxHeader(await reader.peek(MAX_BOX_HEADER_BYTES))) && header.size < Infinity;) {
    if (header.type === 'ftyp')
      return warn(`another MP4 file is joined on at byte ${reader.position}, and is left out`);
    reader.position += header.size;
  }
}
