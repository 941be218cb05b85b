/** Matroska (RFC 9559). Elements are read in file order, so no index is needed, and no size of a segment or cluster. */
import { type ByteReader, viewOf } from './byte-reader.js';
import { Element, elementHeader, MAX_HEADER_BYTES, variableInteger } from './ebml.js';
import { type MatroskaTrack, NANOSECOND, readTrack } from './matroska-track.js';
import type { Piece } from './stamps.js';
import { ContainerError, type FoundTrack, MAX_SAMPLE_BYTES, type Warn } from './track.js';

const ID = {
  segment: 0x18538067,
  info: 0x1549a966,
  timestampScale: 0x2ad7b1,
  tracks: 0x1654ae6b,
  cluster: 0x1f43b675,
  timestamp: 0xe7,
  simpleBlock: 0xa3,
  blockGroup: 0xa0,
  block: 0xa1,
  blockDuration: 0x9b,
};
const READ = [ID.info, ID.tracks, ID.timestamp, ID.simpleBlock, ID.blockGroup];
/** The EBML header, seek head, cues, chapters, tags, attachments, padding, checksum, and a cluster's other children. */
const SKIPPED = [
  0x1a45dfa3, 0x114d9b74, 0x1c53bb6b, 0x1043a770, 0x1254c367, 0x1941a469, 0xec, 0xbf, 0xa7, 0xab, 0x5854,
];
const DEFAULT_TIMESTAMP_SCALE = 1_000_000;
const [NO_LACING, XIPH_LACING, FIXED_LACING] = [0, 1, 2];

interface Found {
  readonly id: number;
  readonly start: number;
  readonly element: Element;
}

/** The elements that matter, with segments and clusters flattened. After damage it goes on at the next cluster. */
async function* elementsOf(reader: ByteReader, warn: Warn): AsyncGenerator<Found> {
  for (;;) {
    const start = reader.position;
    const head = await reader.peek(MAX_HEADER_BYTES);
    if (head.length === 0) return;
    const { id, headerBytes, size } = elementHeader(head) ?? { id: 0, headerBytes: 0, size: Infinity };
    if (id === ID.segment || id === ID.cluster) reader.position += headerBytes;
    else if (SKIPPED.includes(id) && size < Infinity) reader.position += headerBytes + size;
    else if (READ.includes(id) && size <= MAX_SAMPLE_BYTES) {
      reader.position += headerBytes;
      const bytes = await reader.read(size);
      if (bytes.length < size) warn(`the element at byte ${start} is cut short`);
      yield { id, start, element: new Element(bytes) };
    } else {
      reader.position++;
      await reader.skipTo(4, (bytes, at) => bytes[at] === 0x1f && viewOf(bytes).getUint32(at) === ID.cluster);
      warn(`skipped ${reader.position - start} damaged bytes at byte ${start}`);
    }
  }
}

/** The frames of a block's body. Several are laced together behind their count and the sizes of all but the last. */
function unlace(body: Uint8Array, lacing: number): Uint8Array[] | undefined {
  if (lacing === NO_LACING) return [body];
  const count = body[0] + 1;
  const sizes: number[] = [];
  let at = 1;
  while (sizes.length < count - 1) {
    if (lacing === FIXED_LACING) sizes.push(Math.floor((body.length - 1) / count));
    else if (lacing === XIPH_LACING) {
      const from = at;
      while (body[at] === 0xff) at++;
      sizes.push(0xff * (at - from) + body[at++]);
    } else {
      const coded = variableInteger(body, at);
      if (!coded) return undefined;
      sizes.push(sizes.length === 0 ? coded.value : sizes.at(-1)! + coded.value - (2 ** (7 * coded.bytes - 1) - 1));
      at += coded.bytes;
    }
  }
  const frames = sizes.map((size) => body.subarray(at, (at += size)));
  return at <= body.length && sizes.every((size) => size >= 0) ? [...frames, body.subarray(at)] : undefined;
}

/** Turns elements into the video's pieces, and keeps what earlier ones have said. */
class SegmentReader {
  track?: MatroskaTrack;
  /** Seconds in a unit of time. */
  private tick = DEFAULT_TIMESTAMP_SCALE * NANOSECOND;
  private clusterTime = 0;

  constructor(private readonly warn: Warn) {}

  *take({ id, start, element }: Found): Generator<Piece> {
    if (id === ID.info) this.tick = (element.find(ID.timestampScale)?.integer || DEFAULT_TIMESTAMP_SCALE) * NANOSECOND;
    if (id === ID.tracks) yield* this.useTrack(readTrack(element));
    if (id === ID.timestamp) this.clusterTime = element.integer;
    if (id === ID.simpleBlock) yield* this.readBlock(element, start);
    if (id === ID.blockGroup) yield* this.readBlock(element.find(ID.block), start, element.find(ID.blockDuration));
  }

  /** Files that are joined end to end have a segment each. */
  private *useTrack(track: MatroskaTrack): Generator<Piece> {
    const [before, after] = [this.track ?? track, track].map(({ description }) => description.codec ?? description.tag);
    this.track = before === after ? track : { ...this.track!, number: -1 };
    if (before === after) yield track.framing.configuration;
    else this.warn('a later segment has video of another codec, which is left out');
  }

  private *readBlock({ bytes } = new Element(), start: number, length?: Element): Generator<Piece> {
    const { track, tick } = this;
    const number = variableInteger(bytes, 0);
    if (!track || (number && number.value !== track.number)) return;
    const at = number?.bytes ?? Infinity;
    const frames = at + 3 <= bytes.length && unlace(bytes.subarray(at + 3), (bytes[at + 2] >> 1) & 3);
    if (!frames) return this.warn(`skipped the block at byte ${start}, which is damaged`);
    const time = (this.clusterTime + viewOf(bytes).getInt16(at)) * tick;
    const duration = length ? (length.integer * tick) / frames.length : track.duration;
    for (const [index, frame] of frames.entries()) {
      if (index === 0 || duration) yield { time: time + index * (duration ?? 0), duration, coded: track.coded };
      yield track.framing.unframe(
        track.stripped.length > 0 ? Buffer.concat([track.stripped, frame]) : frame,
        this.warn,
      );
    }
  }
}

export async function openMatroska(reader: ByteReader, warn: Warn): Promise<FoundTrack> {
  const elements = elementsOf(reader, warn);
  const segment = new SegmentReader(warn);
  const opening: Piece[] = [];
  while (!segment.track) {
    const next = await elements.next();
    if (next.done || next.value.id === ID.timestamp) {
      throw new ContainerError("the Matroska file's list of tracks is missing or damaged");
    }
    opening.push(...segment.take(next.value));
  }
  async function* pieces(): AsyncGenerator<Piece> {
    yield* opening;
    for await (const found of elements) yield* segment.take(found);
  }
  return { ...segment.track.description, pieces: pieces() };
}
