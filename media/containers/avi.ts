/** AVI, with OpenDML's further RIFF parts. Chunks are read in file order, so no index is needed. */
import { avcFraming, type Framing, plainFraming } from './avc.js';
import { tagAt, viewOf, type ByteReader } from './byte-reader.js';
import type { Piece } from './stamps.js';
import {
  ContainerError,
  type Description,
  MAX_SAMPLE_BYTES,
  ratio,
  valueOf,
  type FoundTrack,
  type Ratio,
  type Warn,
} from './track.js';

const CHUNK_HEADER_BYTES = 8;
const LIST_HEADER_BYTES = 12;
const BITMAP_HEADER_BYTES = 40;

const CHUNK_ID = /^(\d\d[a-z]{2}|ix\d\d|idx1|indx|JUNK|LIST|RIFF)$/;
const LISTS_TO_ENTER = ['AVI ', 'AVIX', 'hdrl', 'strl', 'movi', 'rec '];

interface Chunk {
  readonly id: string;
  readonly data: Uint8Array;
}

function isChunkId(bytes: Uint8Array, at: number): boolean {
  return bytes[at] >= 0x30 && bytes[at + 3] >= 0x30 && CHUNK_ID.test(tagAt(bytes, at));
}

/** The data of the chunk at the reader's position. If its size leads nowhere, it ends at the next chunk's id. */
async function readChunkData(reader: ByteReader, size: number, warn: Warn): Promise<Uint8Array> {
  const start = reader.position;
  reader.position += CHUNK_HEADER_BYTES;
  const padded = Math.min(size + (size & 1), MAX_SAMPLE_BYTES);
  const ahead = await reader.peek(padded + 4);
  const leadsOn = ahead.length === size || ahead.length === padded || /^[ -~]{4}$/.test(tagAt(ahead, padded));
  const next = leadsOn ? -1 : ahead.findIndex((_, at) => isChunkId(ahead, at));
  if (ahead.length < size || (next >= 0 && next < size)) warn(`the chunk at byte ${start} is cut short`);
  reader.position += next >= 0 ? next : padded;
  return ahead.subarray(0, next >= 0 ? Math.min(next, size) : size);
}

/** Every chunk, with the lists that matter flattened. The start of such a list comes as an empty chunk. */
async function* chunksOf(reader: ByteReader, warn: Warn): AsyncGenerator<Chunk> {
  for (;;) {
    const start = reader.position;
    const head = await reader.peek(LIST_HEADER_BYTES);
    if (head.length < CHUNK_HEADER_BYTES) return;
    const id = tagAt(head, 0);
    const size = viewOf(head).getUint32(4, true);
    if ((id === 'LIST' || id === 'RIFF') && LISTS_TO_ENTER.includes(tagAt(head, 8))) {
      reader.position += LIST_HEADER_BYTES;
      yield { id: tagAt(head, 8), data: head.subarray(0, 0) };
    } else if (/^(idx1|indx|ix\d\d)$/.test(id)) reader.position += CHUNK_HEADER_BYTES + size + (size & 1);
    else if (/^[\w ]{4}$/.test(id)) yield { id, data: await readChunkData(reader, size, warn) };
    else {
      reader.position++;
      await reader.skipTo(4, isChunkId);
      warn(`skipped ${reader.position - start} damaged bytes at byte ${start}`);
    }
  }
}

/** The chunks that describe each stream, by id. Leaves `chunks` at the first of the streams' data. */
async function readStreamHeaders(chunks: AsyncIterator<Chunk>): Promise<Map<string, Uint8Array>[]> {
  const streams: Map<string, Uint8Array>[] = [];
  for (let next = await chunks.next(); !next.done && next.value.id !== 'movi'; next = await chunks.next()) {
    const { id, data } = next.value;
    if (id === 'strh') streams.push(new Map());
    if (id === 'strh' || id === 'strf' || id === 'vprp') streams.at(-1)?.set(id, data);
  }
  return streams;
}

/** From OpenDML's video properties, which give the shape of the whole frame. */
function pixelAspectOf(properties: Uint8Array | undefined): Ratio | undefined {
  if (!properties || properties.length < 32) return undefined;
  const view = viewOf(properties);
  const [width, height] = [view.getUint32(24, true), view.getUint32(28, true)];
  return ratio(view.getUint16(22, true) * height, view.getUint16(20, true) * width);
}

/** Reads a BITMAPINFOHEADER, and the decoder's configuration behind it. */
export function describeBitmap(format: Uint8Array): Description & { framing: Framing } {
  const [tag, configuration] = [tagAt(format, 16), format.subarray(BITMAP_HEADER_BYTES)];
  if (!/^(avc1|[hx]264|davc)$/i.test(tag)) return { tag, framing: plainFraming(configuration) };
  return { codec: 'h264', framing: avcFraming(configuration) };
}

export async function openAvi(reader: ByteReader, warn: Warn): Promise<FoundTrack> {
  const chunks = chunksOf(reader, warn);
  const streams = await readStreamHeaders(chunks);
  if (streams.length === 0) throw new ContainerError("the AVI file's header is cut short or damaged");
  const index = streams.findIndex((stream) => tagAt(stream.get('strh')!, 0) === 'vids');
  if (index < 0) throw new ContainerError('the AVI file holds no video');
  const header = streams[index].get('strh')!;
  const { framing, ...codec } = describeBitmap(streams[index].get('strf') ?? new Uint8Array(0));
  const videoId = new RegExp(`^${String(index).padStart(2, '0')}d[bc]$`);
  const field = (at: number): number => (at + 4 <= header.length ? viewOf(header).getUint32(at, true) : 0);
  const frameRate = ratio(field(24), field(20));

  /** Every chunk lasts one period, and an empty one keeps the frame before. */
  async function* pieces(): AsyncGenerator<Piece> {
    yield framing.configuration;
    const duration = frameRate && 1 / valueOf(frameRate);
    let count = 0;
    for await (const { id, data } of chunks) {
      if (!videoId.test(id)) continue;
      if (duration) yield { time: duration * count++, duration, empty: data.length === 0, coded: true };
      yield framing.unframe(data, warn);
    }
  }
  return { ...codec, frameRate, pixelAspect: pixelAspectOf(streams[index].get('vprp')), pieces: pieces() };
}
