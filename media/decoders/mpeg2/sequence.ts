/** The sequence header and its extensions. */
import { type Ratio, ratio } from '../../containers/track.js';
import type { BitReader } from '../common/bit-reader.js';
import { DamageError, UnsupportedError } from '../common/errors.js';
import { type FrameStore, frameStore } from '../common/frame-store.js';
import { DEFAULT_MATRICES, type Matrices, readMatrices } from './matrices.js';
import { extensionsOf, headerOf } from './start-codes.js';

export interface Sequence {
  readonly codec: 'mpeg1' | 'mpeg2';
  readonly store: FrameStore;
  readonly progressive: boolean;
  readonly frameRate?: Ratio;
  readonly pixelAspect?: Ratio;
  readonly matrices: Matrices;
}

interface Size {
  readonly width: number;
  readonly height: number;
}

interface SequenceHeader extends Size {
  readonly aspectCode: number;
  readonly frameRate?: Ratio;
  readonly matrices: Matrices;
}

const SEQUENCE_EXTENSION = 1;
const SEQUENCE_DISPLAY_EXTENSION = 2;
const SEQUENCE_SCALABLE_EXTENSION = 5;

/** Each of these tables begins at code 1. */
const FRAME_RATES = [23.976, 24, 25, 29.97, 30, 50, 59.94, 60].map((rate) =>
  Number.isInteger(rate) ? ratio(rate, 1) : ratio(1000 * Math.ceil(rate), 1001),
);
const DISPLAY_ASPECTS = [undefined, ratio(4, 3), ratio(16, 9), ratio(221, 100)];
/** A pixel's height, where its width is 10,000. */
const MPEG1_PIXEL_HEIGHTS = [10000, 6735, 7031, 7615, 8055, 8437, 8935, 9157, 9815, 10255, 10695, 10950, 11575, 12015];

const SCALABLE_MODES = ['data partitioning', 'spatial scalability', 'SNR scalability', 'temporal scalability'];

/** Throws `DamageError` for a broken header, and another `VideoError` for a sequence that cannot be decoded. */
export function readSequence(unit: Uint8Array): Sequence {
  const header = readHeader(headerOf(unit));
  const extensions = extensionsOf(unit);
  const scalable = extensions.get(SEQUENCE_SCALABLE_EXTENSION);
  if (scalable) throw new UnsupportedError(`scalable coding (${SCALABLE_MODES[scalable.read(2)]})`);
  const extension = extensions.get(SEQUENCE_EXTENSION);
  if (extension) return mpeg2Sequence(header, extension, extensions.get(SEQUENCE_DISPLAY_EXTENSION));
  const { width, height, frameRate, matrices } = header;
  const pixelAspect = ratio(10000, MPEG1_PIXEL_HEIGHTS[header.aspectCode - 1]);
  return { codec: 'mpeg1', store: storeFor(width, height, true), progressive: true, frameRate, pixelAspect, matrices };
}

function readHeader(reader: BitReader): SequenceHeader {
  const width = reader.read(12);
  const height = reader.read(12);
  const aspectCode = reader.read(4);
  const frameRate = FRAME_RATES[reader.read(4) - 1];
  reader.skip(18); // bit_rate_value
  reader.expectMarker();
  reader.skip(11); // vbv_buffer_size_value, constrained_parameters_flag
  const matrices = readMatrices(reader, DEFAULT_MATRICES);
  reader.expectInside();
  return { width, height, aspectCode, frameRate, matrices };
}

function mpeg2Sequence(header: SequenceHeader, reader: BitReader, display: BitReader | undefined): Sequence {
  reader.skip(8); // profile_and_level_indication
  const progressive = reader.flag();
  const chromaFormat = reader.read(2);
  const width = header.width + (reader.read(2) << 12);
  const height = header.height + (reader.read(2) << 12);
  reader.skip(22); // bit_rate_extension, marker_bit, vbv_buffer_size_extension, low_delay
  const [faster, slower] = [reader.read(2) + 1, reader.read(5) + 1];
  reader.expectInside();
  if (chromaFormat > 1) throw new UnsupportedError(chromaFormat === 2 ? '4:2:2 chroma' : '4:4:4 chroma');
  const { frameRate, matrices } = header;
  return {
    codec: 'mpeg2',
    store: storeFor(width, height, progressive),
    progressive,
    frameRate: frameRate && ratio(frameRate.numerator * faster, frameRate.denominator * slower),
    pixelAspect: mpeg2PixelAspect(header.aspectCode, { width, height }, display && readDisplaySize(display)),
    matrices,
  };
}

function storeFor(width: number, height: number, progressive: boolean): FrameStore {
  if (width === 0 || height === 0) throw new DamageError(`the pictures are ${width} × ${height}`);
  return frameStore(width, height, { interlaced: !progressive });
}

function readDisplaySize(reader: BitReader): Size {
  reader.skip(3); // video_format
  if (reader.flag()) reader.skip(24); // the colour description
  const width = reader.read(14);
  reader.skip(1); // marker_bit
  return { width, height: reader.read(14) };
}

/**
 * The code gives the shape of the display area. Many encoders mean the whole picture whatever area they name, so the
 * area counts only where it makes the whole picture 4:3 or 16:9.
 */
function mpeg2PixelAspect(aspectCode: number, picture: Size, display: Size | undefined): Ratio | undefined {
  if (aspectCode === 1) return ratio(1, 1);
  const shape = DISPLAY_ASPECTS[aspectCode - 1];
  if (!shape) return undefined;
  const within = (area: Size): Ratio | undefined =>
    ratio(shape.numerator * area.height, shape.denominator * area.width);
  const pixel = display && within(display);
  if (!pixel) return within(picture);
  const [width, height] = [pixel.numerator * picture.width, pixel.denominator * picture.height];
  return 3 * width === 4 * height || 9 * width === 16 * height ? pixel : within(picture);
}
