/**
 * The boxes of an MP4's index (ISO/IEC 14496-12). mp4box parses each table, but the tree is walked here: its own
 * walk makes an object for every sample of every track, and trusts the counts that a damaged file states.
 */
import { BoxParser, DataStream, MPEG4DescriptorParser } from 'mp4box';
import { tagAt, viewOf } from './byte-reader.js';

/** About 50 hours of video. */
const MAX_SAMPLES = 5_000_000;

type Parsers = typeof BoxParser.box;
type HeaderType = 'mvhd' | 'tkhd' | 'elst' | 'mdhd' | 'pasp';
type SampleTableType = 'stts' | 'ctts' | 'stss' | 'stsc' | 'stsz' | 'stz2' | 'stco' | 'co64';
type FragmentType = 'trex' | 'tfhd' | 'tfdt' | 'trun';
type TableType = keyof Parsers & (HeaderType | SampleTableType | FragmentType);
export type Table<Type extends TableType> = InstanceType<Parsers[Type]>;

/** Where the count lies in those tables whose entries may take no bytes. */
const UNCHECKED_COUNTS: Partial<Record<TableType, number>> = { stsz: 8, trun: 4 };

export interface BoxHeader {
  readonly type: string;
  readonly headerBytes: number;
  /** With the header; infinite for a box that runs to the end. */
  readonly size: number;
}

export interface Box {
  readonly type: string;
  readonly body: Uint8Array;
}

/** Undefined if `bytes` do not begin with a box. */
export function boxHeader(bytes: Uint8Array): BoxHeader | undefined {
  if (bytes.length < 8) return undefined;
  const stated = viewOf(bytes).getUint32(0);
  const headerBytes = stated === 1 ? 16 : 8;
  if (bytes.length < headerBytes) return undefined;
  const size = stated === 1 ? Number(viewOf(bytes).getBigUint64(8)) : stated || Infinity;
  const type = tagAt(bytes, 4);
  return size >= headerBytes && /^[ -~\xa9]{4}$/.test(type) ? { type, headerBytes, size } : undefined;
}

export function childBoxes(body: Uint8Array | undefined): Box[] {
  const boxes: Box[] = [];
  let rest = body ?? new Uint8Array(0);
  for (let header = boxHeader(rest); header; header = boxHeader(rest)) {
    boxes.push({ type: header.type, body: rest.subarray(header.headerBytes, header.size) });
    rest = rest.subarray(header.size);
  }
  return boxes;
}

export function findBoxes(body: Uint8Array | undefined, type: string): Uint8Array[] {
  return childBoxes(body).flatMap((box) => (box.type === type ? [box.body] : []));
}

export function findBox(body: Uint8Array | undefined, ...path: string[]): Uint8Array | undefined {
  return path.reduce((parent, type) => findBoxes(parent, type)[0], body);
}

/** Runs one of mp4box's parsers, which throw on reading past the end. */
function parsing<Result>(bytes: Uint8Array, parse: (stream: DataStream) => Result): Result | undefined {
  try {
    return parse(new DataStream(new Uint8Array(bytes).buffer));
  } catch {
    return undefined;
  }
}

/** A table that is cut short keeps its first entries. */
export function parseTable<Type extends TableType>(type: Type, body: Uint8Array | undefined): Table<Type> | undefined {
  if (!body || body.length < 8) return undefined;
  const countAt = UNCHECKED_COUNTS[type];
  if (countAt && (body.length < countAt + 4 || viewOf(body).getUint32(countAt) > MAX_SAMPLES)) return undefined;
  if (type === 'stz2' && ![4, 8, 16].includes(body[7])) return undefined;
  const table = new BoxParser.box[type](body.length + 8);
  table.hdr_size = 8;
  parsing(body, (stream) => table.parse(stream as Parameters<typeof table.parse>[0] & DataStream));
  return table as Table<Type>;
}

export function findTable<Type extends TableType>(parent: Uint8Array | undefined, type: Type): Table<Type> | undefined {
  return parseTable(type, findBox(parent, type));
}

const DECODER_CONFIG_TAG = 4;
const DECODER_SPECIFIC_TAG = 5;

/** The object type and decoder configuration in an `esds` box. */
export function parseStreamDescriptor(body: Uint8Array): { objectType?: number; configuration?: Uint8Array } {
  const descriptor = parsing(body.subarray(4), (stream) => new MPEG4DescriptorParser().parseOneDescriptor(stream));
  const decoder = descriptor?.findDescriptor(DECODER_CONFIG_TAG);
  return { objectType: decoder?.oti, configuration: decoder?.findDescriptor(DECODER_SPECIFIC_TAG)?.data };
}
