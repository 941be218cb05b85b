/** YUV4MPEG2: a line that describes the video, then planar frames, each behind a line of its own. */
import { ByteReader, tagAt } from '../containers/byte-reader.js';
import type { ByteSource } from '../containers/source.js';
import { ratio, type Ratio } from '../containers/track.js';
import { checkPictureSize, FormatError } from './format-error.js';

export type FieldOrder = 'progressive' | 'top-first' | 'bottom-first';
/** Where 4:2:0 chroma samples lie among four luma samples: MPEG-1 and H.263 centre them, MPEG-2 and MPEG-4 do not. */
export type ChromaSiting = 'center' | 'left' | 'top-left';
export type Sampling = '420' | '411' | '422' | '444' | '444alpha' | 'mono';

export interface Y4mFormat {
  readonly width: number;
  readonly height: number;
  /** Written as 25 frames a second if unknown. */
  readonly frameRate?: Ratio;
  readonly pixelAspect?: Ratio;
  readonly fieldOrder?: FieldOrder;
  /** 4:2:0 unless stated. Samples have 8 bits. */
  readonly sampling?: Sampling;
  readonly chromaSiting?: ChromaSiting;
  /** Samples run from 0 to 255, and not from 16 to 235. */
  readonly fullRange?: boolean;
  /** The header's other tags, such as `XYSCSS=420JPEG`, each with its X. */
  readonly tags?: readonly string[];
}

export interface Y4mFrame {
  /** Luma, then Cb, Cr and alpha where the sampling has them; rows are packed. */
  readonly planes: readonly Uint8Array[];
}

export interface Y4mVideo {
  readonly format: Y4mFormat;
  /** To be read once. */
  readonly frames: AsyncIterable<Y4mFrame>;
}

const SIGNATURE = 'YUV4MPEG2';
const FRAME_LINE = Buffer.from('FRAME\n');
const MAX_LINE_BYTES = 1024;
const [FULL_RANGE, LIMITED_RANGE] = ['XCOLORRANGE=FULL', 'XCOLORRANGE=LIMITED'];
const DEFAULT_RATE: Ratio = { numerator: 25, denominator: 1 };
const FIELD_ORDERS: Readonly<Record<FieldOrder, string>> = { progressive: 'p', 'top-first': 't', 'bottom-first': 'b' };
const SITINGS: Readonly<Record<ChromaSiting, string>> = { center: '420jpeg', left: '420mpeg2', 'top-left': '420paldv' };

/** For each plane after luma, how many pixels across and down share a sample. */
// prettier-ignore
const SUBSAMPLING: Readonly<Record<Sampling, readonly (readonly [number, number])[]>> = {
  '420': [[2, 2], [2, 2]],
  '411': [[4, 1], [4, 1]],
  '422': [[2, 1], [2, 1]],
  '444': [[1, 1], [1, 1]],
  '444alpha': [[1, 1], [1, 1], [1, 1]],
  mono: [],
};

/** The width and height of each plane of a frame. */
export function y4mPlaneShapes({ width, height, sampling = '420' }: Y4mFormat): { width: number; height: number }[] {
  const factors = [[1, 1], ...SUBSAMPLING[sampling]];
  return factors.map(([x, y]) => ({ width: Math.ceil(width / x), height: Math.ceil(height / y) }));
}

/** The bytes in each plane of a frame. */
export function y4mPlaneSizes(format: Y4mFormat): number[] {
  return y4mPlaneShapes(format).map(({ width, height }) => width * height);
}

export function y4mHeader(format: Y4mFormat): Uint8Array {
  const { width, height, frameRate = DEFAULT_RATE, pixelAspect, sampling = '420' } = format;
  checkPictureSize('Y4M', width, height);
  const text = (value?: Ratio): string => (value ? `${value.numerator}:${value.denominator}` : '0:0');
  const order = FIELD_ORDERS[format.fieldOrder ?? 'progressive'];
  const colour = sampling === '420' ? SITINGS[format.chromaSiting ?? 'center'] : sampling;
  const range = format.fullRange === undefined ? [] : [format.fullRange ? FULL_RANGE : LIMITED_RANGE];
  const extra = [...(format.tags ?? []), ...range];
  const wrong = extra.find((tag) => !isExtension(tag));
  if (wrong !== undefined)
    throw new FormatError(`a Y4M tag is one word that begins with X, not ${JSON.stringify(wrong)}`);
  const known = `W${width} H${height} F${text(frameRate)} I${order} A${text(pixelAspect)} C${colour}`;
  return Buffer.from(`${[SIGNATURE, known, ...extra].join(' ')}\n`, 'latin1');
}

export function y4mFrame(planes: readonly Uint8Array[]): Uint8Array {
  return Buffer.concat([FRAME_LINE, ...planes]);
}

function keyOf<Key extends string>(table: Readonly<Record<Key, string>>, value: string | undefined): Key | undefined {
  return (Object.keys(table) as Key[]).find((key) => table[key] === value);
}

function parseHeader(line: string): Y4mFormat {
  const tags = new Map(line.split(/\s+/).map((tag) => [tag[0], tag.slice(1)]));
  if (!tags.has('W') || !tags.has('H')) throw new FormatError('the Y4M header gives no width (W) or no height (H)');
  const [width, height] = [Number(tags.get('W')), Number(tags.get('H'))];
  checkPictureSize('Y4M', width, height);
  const colour = tags.get('C') ?? SITINGS.center;
  const chromaSiting = keyOf(SITINGS, colour);
  const sampling = (chromaSiting ? '420' : colour) as Sampling;
  if (!Object.hasOwn(SUBSAMPLING, sampling)) {
    throw new FormatError(`the Y4M colour space is ${colour}; arac reads 8-bit ${Object.keys(SUBSAMPLING).join(', ')}`);
  }
  const ratioOf = (tag: string): Ratio | undefined => {
    const terms = /^(\d{1,10}):(\d{1,10})$/.exec(tags.get(tag) ?? '');
    return terms ? ratio(Number(terms[1]), Number(terms[2])) : undefined;
  };
  const fieldOrder = keyOf(FIELD_ORDERS, tags.get('I'));
  const rates = { frameRate: ratioOf('F'), pixelAspect: ratioOf('A') };
  return { width, height, ...rates, fieldOrder, sampling, chromaSiting, ...extensionsOf(line) };
}

function extensionsOf(line: string): Pick<Y4mFormat, 'fullRange' | 'tags'> {
  const all = line.split(/[ \t\r]+/).filter(isExtension);
  const range = all.findLast((tag) => tag === FULL_RANGE || tag === LIMITED_RANGE);
  const tags = all.filter((tag) => tag !== FULL_RANGE && tag !== LIMITED_RANGE);
  return { ...(range && { fullRange: range === FULL_RANGE }), ...(tags.length > 0 && { tags }) };
}

function isExtension(tag: string): boolean {
  return /^X[!-~\x80-\xff]*$/.test(tag);
}

/** The rest of a line that begins with `keyword`. */
async function readLine(reader: ByteReader, keyword: string): Promise<string | undefined> {
  const bytes = await reader.peek(MAX_LINE_BYTES);
  const end = bytes.indexOf(0x0a);
  if (end < 0 || tagAt(bytes, 0, keyword.length) !== keyword) return undefined;
  reader.position += end + 1;
  return tagAt(bytes, keyword.length, end - keyword.length);
}

async function* readFrames(reader: ByteReader, sizes: readonly number[]): AsyncGenerator<Y4mFrame> {
  for (let frame = 1; (await reader.peek(1)).length > 0; frame++) {
    if ((await readLine(reader, 'FRAME')) === undefined) {
      throw new FormatError(`Y4M frame ${frame} does not begin with FRAME, at byte ${reader.position}`);
    }
    const planes: Uint8Array[] = [];
    for (const size of sizes) planes.push(await reader.read(size));
    if (planes.some((plane, i) => plane.length < sizes[i])) throw new FormatError(`Y4M frame ${frame} is cut short`);
    yield { planes };
  }
}

/** Reads the header at once, and frames as they are asked for. */
export async function readY4m(source: ByteSource): Promise<Y4mVideo> {
  const reader = new ByteReader(source);
  const line = await readLine(reader, SIGNATURE);
  if (line === undefined) throw new FormatError(`not a Y4M file: it does not begin with a ${SIGNATURE} line`);
  const format = parseHeader(line);
  return { format, frames: readFrames(reader, y4mPlaneSizes(format)) };
}
