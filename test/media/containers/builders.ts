/** Small containers, written from the standards' syntax, around streams that have real headers and dummy bodies. */
import { demux, type ByteSource, type VideoTrack } from '../../../media/containers/index.js';

type Part = Uint8Array | readonly number[] | string;

export const join = (...parts: Part[]): Buffer =>
  Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : Buffer.from(part))));
const be16 = (value: number): number[] => [value >> 8, value & 255];
export const be32 = (...values: number[]): number[] => values.flatMap((v) => [...be16(v >>> 16), ...be16(v & 0xffff)]);
export const le32 = (...values: number[]): number[] => values.flatMap((value) => be32(value).reverse());
const zeros = (length: number): Buffer => Buffer.alloc(length);
const code = (value: number): number[] => [0, 0, 1, value];

/** Bytes that hold no start code. */
export const filler = (length: number, seed = 0): Buffer =>
  Buffer.from(Array.from({ length }, (_, i) => 0x80 | ((i * 37 + (i >> 7) + seed * 11) & 0x7f)));

export function mpeg2Pictures(count: number): Buffer[] {
  const sequence = join(code(0xb3), [0x16, 0x01, 0x20, 0x13, 0xff, 0xff, 0xe0, 0x18]);
  return Array.from({ length: count }, (_, n) =>
    join(n === 0 ? sequence : [], code(0), filler(4), ...[1, 2, 3, 4].map((row) => join(code(row), filler(101, n)))),
  );
}

export const MPEG4_HEADERS = join(code(0xb0), [1], code(0xb5), [9], code(0), code(0x20), filler(10));
export const mpeg4Pictures = (count: number): Buffer[] =>
  Array.from({ length: count }, (_, n) => join(code(0xb6), filler(150 + n, n), [0, 0, 0x80, 0x02, 0x08], filler(40)));
export const h263Pictures = (count: number): Buffer[] =>
  Array.from({ length: count }, (_, n) => join([0, 0, 0x80, (n << 2) | 2, 0x08], filler(200 + n, n)));
export const H264_STREAM = join(
  [0],
  code(0x67),
  [66, 0xc0, 30],
  filler(8),
  code(0x68),
  filler(4),
  code(0x65),
  filler(900),
);

export function pes(id: number, payload: Uint8Array, version: 1 | 2 = 2): Buffer {
  const stamp = [0x21, 0, 1, 0, 1];
  const header = version === 2 ? [0x80, 0x80, 5, ...stamp] : [0xff, 0xff, 0x40, 0x20, ...stamp];
  return join(code(id), be16(header.length + payload.length), header, payload);
}

export function programStream(pictures: Buffer[], version: 1 | 2): Buffer {
  const pack =
    version === 2 ? [0x44, 0, 4, 0, 4, 1, 1, 0x89, 0xc3, 0xfa, 0xff, 0xff] : [0x21, 0, 1, 0, 1, 0x80, 0x1b, 0x91];
  const audio = pes(0xc0, join(code(0xe0), filler(50)), version);
  const packs = pictures.map((data) =>
    join(code(0xba), pack, audio, pes(0xe0, data, version), pes(0xe1, data, version)),
  );
  return join(...packs, code(0xb9));
}

function crc32(bytes: Uint8Array): number {
  let remainder = BigInt(`0x${Buffer.from(bytes).toString('hex')}00000000`) ^ (0xffffffffn << BigInt(8 * bytes.length));
  for (let bit = 8 * bytes.length - 1; bit >= 0; bit--) {
    if (remainder >> BigInt(bit + 32)) remainder ^= 0x104c11db7n << BigInt(bit);
  }
  return Number(remainder);
}

function section(table: number, body: Buffer): Buffer {
  const bytes = join([table], be16(0xb000 | (body.length + 9)), [0, 1, 0xc1, 0, 0], body);
  return join([0], bytes, be32(crc32(bytes)));
}

export const VIDEO_PID = 0x101;

/** The association table, a map table that spans two packets, then video and sound. */
export function transportPackets(pictures: Buffer[], streamType = 2): Buffer[] {
  const counters = new Map<number, number>();
  const split = (pid: number, unit: Buffer): Buffer[] =>
    Array.from({ length: Math.ceil(unit.length / 184) }, (_, n) => {
      const payload = unit.subarray(184 * n, 184 * (n + 1));
      const gap = 184 - payload.length;
      const adaptation = gap === 0 ? [] : join([gap - 1, 0], Buffer.alloc(gap, 0xff)).subarray(0, gap);
      const counter = counters.get(pid) ?? 0;
      counters.set(pid, (counter + 1) & 15);
      return join([0x47], be16((n ? 0 : 0x4000) | pid), [(gap ? 0x30 : 0x10) | counter], adaptation, payload);
    });
  const audio = join([3], be16(0xe102), be16(0xf000 | 200), filler(200));
  const map = join(be16(0xe101), be16(0xf000), audio, [streamType], be16(0xe000 | VIDEO_PID), be16(0xf000));
  return [
    ...split(0, section(0, join(be16(1), be16(0xe100)))),
    ...split(0x100, section(2, map)),
    ...pictures.flatMap((data) => [...split(VIDEO_PID, pes(0xe0, data)), ...split(0x102, pes(0xc0, filler(60)))]),
  ];
}

export function chunk(id: string, ...parts: Part[]): Buffer {
  const data = join(...parts);
  return join(id, le32(data.length), data, zeros(data.length & 1));
}

/** Sound is stream 0 and video stream 1; the last picture lies in an OpenDML extension. */
export function avi(pictures: Buffer[], tag: string, configuration: Uint8Array = zeros(0)): Buffer {
  const stream = (type: string, ...rest: Buffer[]): Buffer =>
    chunk('LIST', 'strl', chunk('strh', type, tag, zeros(12), le32(1001, 30000), zeros(28)), ...rest);
  const properties = chunk('vprp', zeros(20), le32((4 << 16) | 3, 176, 144, 1));
  const video = stream('vids', chunk('strf', le32(40), zeros(12), tag, zeros(20), configuration), properties);
  const frames = pictures.map((data) => join(chunk('00wb', filler(33)), chunk('01dc', data)));
  return join(
    chunk(
      'RIFF',
      'AVI ',
      chunk('LIST', 'hdrl', chunk('avih', zeros(56)), stream('auds'), video),
      chunk('LIST', 'INFO', chunk('ISFT', 'test')),
      chunk('LIST', 'movi', chunk('LIST', 'rec ', frames[0]), chunk('01dc'), ...frames.slice(1, -1)),
      chunk('idx1', '01dc', le32(16, 4, 8)),
    ),
    chunk('RIFF', 'AVIX', chunk('LIST', 'movi', chunk('ix01', zeros(24)), frames.at(-1)!)),
  );
}

export function box(type: string, ...parts: Part[]): Buffer {
  const body = join(...parts);
  return join(be32(8 + body.length), type, body);
}

export interface Mp4Options {
  readonly layout: 'index-first' | 'index-last' | 'fragmented';
  readonly entry?: string;
  readonly handler?: string;
}

function movieBox(
  sizes: number[],
  positions: number[],
  { layout, entry = 'mp4v', handler = 'vide' }: Mp4Options,
): Buffer {
  const descriptor = (tag: number, ...parts: Part[]): Buffer => join([tag, join(...parts).length], ...parts);
  const esds = descriptor(3, [0, 1, 0], descriptor(4, [0x20, 0x11], zeros(11), descriptor(5, MPEG4_HEADERS)));
  const extensions = join(entry === 'mp4v' ? box('esds', be32(0), esds) : [], box('pasp', be32(24, 22)));
  const tables = [
    box('stsd', be32(0, 1), box(entry, zeros(78), extensions)),
    box('stts', sizes.length > 0 ? be32(0, 1, sizes.length, 1001) : be32(0, 0)),
    box('stsc', be32(0, 2, 1, 2, 1, 2, 1, 1)),
    box('stsz', be32(0, 0, sizes.length, ...sizes)),
    box('stco', be32(0, positions.length, ...positions)),
  ];
  const media = [box('mdhd', be32(0, 0, 0, 30000, 0, 0)), box('hdlr', be32(0, 0), handler, zeros(13))];
  return box(
    'moov',
    box('trak', box('tkhd', be32(0, 0, 0, 7), zeros(68)), box('mdia', ...media, box('minf', box('stbl', ...tables)))),
    layout === 'fragmented' ? box('mvex', box('trex', be32(0, 7, 1, 1001, 0, 0))) : [],
  );
}

/** The first chunk has two samples and the others one, with another track's bytes between them. */
export function mp4(pictures: Buffer[], options: Mp4Options): Buffer {
  const start = box('ftyp', 'isom', be32(0));
  if (options.layout === 'fragmented') {
    const fragment = (size: number, offset: number): Buffer =>
      box('moof', box('traf', box('tfhd', be32(0x20000, 7)), box('trun', be32(0x201, 1, offset, size))));
    const parts = pictures.map((data) => join(fragment(data.length, fragment(0, 0).length + 8), box('mdat', data)));
    return join(start, movieBox([], [], options), ...parts);
  }
  const chunks = [join(pictures[0], pictures[1]), ...pictures.slice(2)].map((data) => join(data, filler(20)));
  const index = (first: number): Buffer =>
    movieBox(
      pictures.map((data) => data.length),
      chunks.map((_, n) => first + join(...chunks.slice(0, n)).length),
      options,
    );
  const samples = box('mdat', ...chunks);
  if (options.layout === 'index-last') return join(start, samples, index(start.length + 8));
  return join(start, index(start.length + index(0).length + 8), samples);
}

export async function* asPipe(bytes: Uint8Array, pieceBytes = 333): AsyncGenerator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += pieceBytes) yield bytes.subarray(at, at + pieceBytes);
}

export const asFile = (bytes: Uint8Array): ByteSource => ({
  size: bytes.length,
  read: async (position, length) => bytes.subarray(position, position + length),
});

export type Extracted = Omit<VideoTrack, 'chunks' | 'stamps' | 'lookAhead' | 'close'> & {
  readonly bytes: Buffer;
  readonly warnings: string[];
};

export async function extract(source: ByteSource): Promise<Extracted> {
  const warnings: string[] = [];
  const { chunks, container, codec, frameRate, pixelAspect } = await demux(source, (message) => warnings.push(message));
  const parts: Uint8Array[] = [];
  for await (const part of chunks) parts.push(part);
  return { container, codec, frameRate, pixelAspect, bytes: Buffer.concat(parts), warnings };
}
