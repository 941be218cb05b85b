/** The sequence parameter set (7.3.2.1). */
import type { VideoFormat } from '../../common/codec.js';
import { DamageError } from '../../common/errors.js';
import type { GolombReader } from './golomb.js';
import { type CodedLists, readScalingLists } from './scaling-lists.js';
import { readUsability, type Usability } from './usability.js';

export type OrderCoding =
  | { readonly type: 0; readonly lsbBits: number }
  | {
      readonly type: 1;
      readonly alwaysZero: boolean;
      readonly offsetForNonReference: number;
      readonly offsetForBottomField: number;
      readonly cycle: readonly number[];
    }
  | { readonly type: 2 };

export interface Sequence {
  readonly id: number;
  /** A coding tool that the decoder lacks. It is refused only when a slice uses this set. */
  readonly unsupported?: string;
  /** Whether its picture parameter sets may have High profile's fields. Some encoders leave other bits there. */
  readonly mayExtend: boolean;
  readonly scalingLists?: CodedLists;
  readonly frameNumBits: number;
  readonly order: OrderCoding;
  /** max_num_ref_frames, but at least 1. */
  readonly referenceFrames: number;
  readonly allowsGaps: boolean;
  /** In macroblocks. */
  readonly columns: number;
  readonly rows: number;
  readonly framesOnly: boolean;
  readonly direct8x8Inference: boolean;
  /** The top left luma sample that is shown. */
  readonly left: number;
  readonly top: number;
  readonly format: VideoFormat;
  /** How many frames may come before a frame in the stream, and after it on the display. */
  readonly reorderedFrames: number;
  /** How many frames may wait, to be shown or as references. */
  readonly bufferedFrames: number;
}

const PROFILES_WITH_FORMATS = [44, 83, 86, 100, 110, 118, 122, 128, 134, 135, 138, 139, 144, 244];
const CHROMA_FORMATS = ['monochrome pictures (4:0:0)', undefined, '4:2:2 chroma', '4:4:4 chroma'];
const MOST_FRAMES = 16;
/** Level 6.2 allows no more on a side. */
const MOST_MACROBLOCKS = 1055;

/** MaxDpbMbs (table A-1), each up to a level_idc. */
const LEVELS = [10, 11, 20, 21, 30, 31, 32, 41, 42, 50, 52, 255];
const BUFFERED_MACROBLOCKS = [396, 900, 2376, 4752, 8100, 18000, 20480, 32768, 34816, 110400, 184320, 696320];

export function readSequence(reader: GolombReader): Sequence {
  const profile = reader.read(8);
  const constraints = reader.read(8);
  const level = reader.read(8);
  const id = reader.unsigned('seq_parameter_set_id', 31);
  const samples = PROFILES_WITH_FORMATS.includes(profile) ? readSampleCoding(reader) : {};
  const frameNumBits = 4 + reader.unsigned('log2_max_frame_num_minus4', 12);
  const order = readOrderCoding(reader);
  const referenceFrames = Math.max(1, reader.unsigned('max_num_ref_frames', MOST_FRAMES));
  const allowsGaps = reader.flag();
  const columns = 1 + reader.unsigned('pic_width_in_mbs_minus1', MOST_MACROBLOCKS - 1);
  const mapUnits = 1 + reader.unsigned('pic_height_in_map_units_minus1', MOST_MACROBLOCKS - 1);
  const framesOnly = reader.flag();
  const isAdaptive = !framesOnly && reader.flag();
  const rows = framesOnly ? mapUnits : 2 * mapUnits;
  const direct8x8Inference = reader.flag();
  const isCropped = reader.flag();
  const [left, right, top, bottom] = [2, 2, framesOnly ? 2 : 4, framesOnly ? 2 : 4].map((unit) =>
    isCropped ? unit * reader.unsigned('a cropping offset') : 0,
  );
  const [width, height] = [16 * columns - left - right, 16 * rows - top - bottom];
  const unsupported = samples.unsupported ?? (isAdaptive ? 'interlace (MBAFF)' : undefined);
  if (!unsupported && (width <= 0 || height <= 0)) throw new DamageError('the cropping leaves no picture');
  reader.expectInside();

  const usability: Usability = reader.flag() ? readUsability(reader) : { display: {} };
  const ofLevel = Math.floor(BUFFERED_MACROBLOCKS[LEVELS.findIndex((most) => level <= most)] / (columns * rows));
  const bufferedFrames = Math.max(referenceFrames, usability.bufferedFrames ?? Math.min(ofLevel, MOST_FRAMES));
  return {
    ...{ id, unsupported, scalingLists: samples.scalingLists, frameNumBits, order, referenceFrames, allowsGaps },
    ...{ columns, rows, framesOnly, direct8x8Inference, left, top, bufferedFrames },
    mayExtend: PROFILES_WITH_FORMATS.includes(profile) || constraints >> 5 === 0,
    format: { width, height, fieldOrder: 'progressive', chromaSiting: 'left', ...usability.display },
    reorderedFrames: order.type === 2 ? 0 : (usability.reorderedFrames ?? bufferedFrames),
  };
}

function readSampleCoding(reader: GolombReader): Pick<Sequence, 'unsupported' | 'scalingLists'> {
  const chromaFormat = reader.unsigned('chroma_format_idc', 3);
  if (chromaFormat === 3) reader.skip(1);
  const depth =
    8 + Math.max(reader.unsigned('bit_depth_luma_minus8', 6), reader.unsigned('bit_depth_chroma_minus8', 6));
  const lossless = reader.flag() ? 'lossless coding (transform bypass)' : undefined;
  const scalingLists = reader.flag() ? readScalingLists(reader, chromaFormat === 3 ? 12 : 8) : undefined;
  return { unsupported: CHROMA_FORMATS[chromaFormat] ?? (depth > 8 ? `${depth}-bit samples` : lossless), scalingLists };
}

function readOrderCoding(reader: GolombReader): OrderCoding {
  const type = reader.unsigned('pic_order_cnt_type', 2);
  if (type === 0) return { type, lsbBits: 4 + reader.unsigned('log2_max_pic_order_cnt_lsb_minus4', 12) };
  if (type === 2) return { type };
  return {
    type: 1,
    alwaysZero: reader.flag(),
    offsetForNonReference: reader.signed('offset_for_non_ref_pic'),
    offsetForBottomField: reader.signed('offset_for_top_to_bottom_field'),
    cycle: Array.from({ length: reader.unsigned('num_ref_frames_in_pic_order_cnt_cycle', 255) }, () =>
      reader.signed('offset_for_ref_frame'),
    ),
  };
}
