/** MP4, 3GP and QuickTime files, whole or in fragments. Edit lists are ignored: every sample is given. */
import type { ByteReader } from './byte-reader.js';
import { boxHeader } from './mp4-boxes.js';
import { readFragment, readMovie, type Extent, type Fragment, type Movie } from './mp4-index.js';
import { ContainerError, type FoundTrack, type Warn } from './track.js';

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

async function holdRestOfPipe(reader: ByteReader): Promise<void> {
  if ((await reader.peek(MAX_HELD_BYTES + 1)).length <= MAX_HELD_BYTES) return;
  throw new ContainerError(
    `this MP4's index comes last, and from a pipe such a file may have at most ${MAX_HELD_BYTES / MEBIBYTE} MiB; ` +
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
    if (header?.type === 'mdat' && type === 'moov' && reader.isPipe) await holdRestOfPipe(reader);
    if (header) reader.position = Math.min(start + header.size, Number.MAX_SAFE_INTEGER);
    else {
      reader.position++;
      await reader.skipTo(8, (window, at) => name.every((byte, i) => window[at + 4 + i] === byte));
      warn(`skipped ${reader.position - start} damaged bytes at byte ${start}`);
    }
  }
}

/** Samples never overlap, so a damaged index cannot make the output longer than the file by naming bytes twice. */
async function* readExtents(reader: ByteReader, extents: Iterable<Extent>, warn: Warn): AsyncGenerator<Uint8Array> {
  let [given, furthest, missing] = [0, 0, 0];
  for (const { position, length } of extents) {
    if (!reader.canReach(position) || given + length > Math.max(furthest, position + length)) {
      warn(`skipped the samples at byte ${position}, which are out of order`);
      continue;
    }
    reader.position = position;
    yield* reader.blocks(length);
    given += reader.position - position;
    missing += position + length - reader.position;
    if (reader.position > position) furthest = Math.max(furthest, reader.position);
  }
  if (missing > 0) warn(`${missing} bytes of video lie past the end of the file`);
}

async function* fragmentsOf(reader: ByteReader, from: number, movie: Movie, warn: Warn): AsyncGenerator<Fragment> {
  while (movie.fragmentDefaults.length > 0 && reader.canReach(from)) {
    reader.position = from;
    const box = await nextIndexBox(reader, 'moof', warn);
    if (!box) return;
    from = await pastSampleData(reader, box.end);
    yield readFragment(box.body, box.start, movie);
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
  const fragments = fragmentsOf(reader, await pastSampleData(reader, box.end), movie, warn);
  const first = movie.description.frameRate ? undefined : await fragments.next();

  async function* samples(): AsyncGenerator<Uint8Array> {
    if (movie.configuration) yield movie.configuration;
    yield* readExtents(reader, movie.extents, warn);
    if (first?.done === false) yield* readExtents(reader, first.value.extents, warn);
    for await (const { extents } of fragments) yield* readExtents(reader, extents, warn);
  }
  return { ...movie.description, frameRate: movie.description.frameRate ?? first?.value?.frameRate, chunks: samples() };
}
