/** The slice header (7.3.3). */
import type { PictureType } from '../../common/codec.js';
import { DamageError, UnsupportedError } from '../../common/errors.js';
import type { GolombReader } from './golomb.js';
import { NAL, type NalUnit } from './nal-unit.js';
import type { ParameterSets, PictureParameters } from './parameter-sets.js';

/** One step of ref_pic_list_modification: `operation` is modification_of_pic_nums_idc. */
export interface Modification {
  readonly operation: number;
  readonly value: number;
}

/** One memory_management_control_operation. Fields that it lacks are 0. */
export interface Marking {
  readonly operation: number;
  /** difference_of_pic_nums_minus1. */
  readonly difference: number;
  /** long_term_pic_num, long_term_frame_idx or max_long_term_frame_idx_plus1. */
  readonly longTerm: number;
}

export const MARK = { dropShort: 1, dropLong: 2, makeLong: 3, limitLong: 4, dropAll: 5, currentIsLong: 6 } as const;

export interface WeightTable {
  /** logWD of Y, Cb and Cr. */
  readonly shifts: readonly number[];
  /** By list, reference index and plane. */
  readonly entries: readonly (readonly (readonly { readonly weight: number; readonly offset: number }[])[])[];
}

export interface Deblocking {
  /** disable_deblocking_filter_idc: 0 filters all edges, 1 none, and 2 those within the slice. */
  readonly disable: number;
  readonly alphaOffset: number;
  readonly betaOffset: number;
}

/** What all slices of a picture have in common. */
export interface PictureIdentity {
  readonly isIdr: boolean;
  readonly isReference: boolean;
  readonly frameNum: number;
  readonly idrId: number;
  readonly orderLsb: number;
  readonly topDelta: number;
  readonly bottomDelta: number;
}

export interface SliceHeader {
  readonly parameters: PictureParameters;
  readonly identity: PictureIdentity;
  readonly firstMacroblock: number;
  readonly type: PictureType;
  readonly isRedundant: boolean;
  readonly spatialDirect: boolean;
  /** For each list that the slice has. */
  readonly referenceCounts: readonly number[];
  readonly modifications: readonly (readonly Modification[])[];
  readonly weights?: WeightTable;
  /** A reference picture without them uses the sliding window. */
  readonly markings?: readonly Marking[];
  readonly cabacInit: number;
  readonly qp: number;
  readonly deblocking: Deblocking;
}

const TYPES = ['P', 'B', 'I'] as const;
const LISTS = { I: 0, P: 1, B: 2 };
const MOST_OPERATIONS = 66;

export function readSliceHeader(unit: NalUnit, sets: ParameterSets): SliceHeader {
  const reader = unit.payload;
  const firstMacroblock = reader.unsigned('first_mb_in_slice');
  const type = TYPES.at(reader.unsigned('slice_type', 9) % 5);
  const parameters = sets.picture(reader.unsigned('pic_parameter_set_id', 255));
  const { columns, rows } = parameters.sequence;
  if (unit.type === NAL.partitionA) throw new UnsupportedError('data partitioning');
  if (!type) throw new UnsupportedError('switching slices (SP and SI)');
  if (firstMacroblock >= columns * rows) throw new DamageError('a slice starts outside its picture');
  const identity = readIdentity(unit, parameters);
  if (identity.isIdr && type !== 'I') throw new DamageError(`an IDR picture has a ${type} slice`);
  const isRedundant = parameters.hasRedundantCount && reader.unsigned('redundant_pic_cnt', 127) > 0;
  const spatialDirect = type === 'B' && reader.flag();
  const overrides = type !== 'I' && reader.flag();
  const referenceCounts = parameters.defaultReferences
    .slice(0, LISTS[type])
    .map((count) => (overrides ? 1 + reader.unsigned('num_ref_idx_active_minus1', 31) : count));
  const modifications = referenceCounts.map((count) => readModifications(reader, count));
  const isWeighted =
    type === 'B' ? parameters.weightedBiprediction === 1 : type === 'P' && parameters.weightedPrediction;
  const weights = isWeighted ? readWeights(reader, referenceCounts) : undefined;
  const markings = identity.isReference ? readMarkings(reader, identity.isIdr) : undefined;
  const cabacInit = parameters.cabac && type !== 'I' ? reader.unsigned('cabac_init_idc', 2) : 0;
  const qp = parameters.initialQp + reader.signed('slice_qp_delta', -parameters.initialQp, 51 - parameters.initialQp);
  const deblocking = readDeblocking(reader, parameters);
  reader.expectInside();
  return {
    ...{ parameters, identity, firstMacroblock, type, isRedundant, spatialDirect, referenceCounts, modifications },
    ...{ weights, markings, cabacInit, qp, deblocking },
  };
}

export function isSamePicture(a: PictureIdentity, b: PictureIdentity): boolean {
  return (Object.keys(a) as (keyof PictureIdentity)[]).every((field) => a[field] === b[field]);
}

/** Whether the picture drops all references, and starts the order counts again. */
export function dropsAll({ markings }: SliceHeader): boolean {
  return markings?.some(({ operation }) => operation === MARK.dropAll) ?? false;
}

function readIdentity({ type, isReference, payload: reader }: NalUnit, parameters: PictureParameters): PictureIdentity {
  const { frameNumBits, framesOnly, order } = parameters.sequence;
  const isIdr = type === NAL.idrSlice;
  const frameNum = reader.read(frameNumBits);
  if (!framesOnly && reader.flag()) throw new UnsupportedError('interlace (field pictures)');
  const idrId = isIdr ? reader.unsigned('idr_pic_id', 0xffff) : 0;
  const orderLsb = order.type === 0 ? reader.read(order.lsbBits) : 0;
  const hasDeltas = order.type === 1 && !order.alwaysZero;
  const topDelta = hasDeltas ? reader.signed('delta_pic_order_cnt') : 0;
  const hasBottom = parameters.hasBottomFieldOrder && (order.type === 0 || hasDeltas);
  const bottomDelta = hasBottom ? reader.signed('delta_pic_order_cnt_bottom') : 0;
  return { isIdr, isReference, frameNum, idrId, orderLsb, topDelta, bottomDelta };
}

function readModifications(reader: GolombReader, count: number): Modification[] {
  const modifications: Modification[] = [];
  if (!reader.flag()) return modifications;
  for (let operation; (operation = reader.unsigned('modification_of_pic_nums_idc', 3)) !== 3;) {
    if (modifications.length === count) throw new DamageError('a reference list has too many modifications');
    modifications.push({ operation, value: reader.unsigned('a picture number', 0xffff) });
  }
  return modifications;
}

function readWeights(reader: GolombReader, counts: readonly number[]): WeightTable {
  const luma = reader.unsigned('luma_log2_weight_denom', 7);
  const chroma = reader.unsigned('chroma_log2_weight_denom', 7);
  const readPlanes = (shifts: readonly number[]): { weight: number; offset: number }[] => {
    const isCoded = reader.flag();
    return shifts.map((shift) => ({
      weight: isCoded ? reader.signed('a weight', -128, 127) : 1 << shift,
      offset: isCoded ? reader.signed('an offset', -128, 127) : 0,
    }));
  };
  const entries = counts.map((length) =>
    Array.from({ length }, () => [...readPlanes([luma]), ...readPlanes([chroma, chroma])]),
  );
  return { shifts: [luma, chroma, chroma], entries };
}

function readMarkings(reader: GolombReader, isIdr: boolean): Marking[] | undefined {
  if (isIdr) reader.skip(1);
  if (!reader.flag()) return undefined;
  if (isIdr) return [{ operation: MARK.currentIsLong, difference: 0, longTerm: 0 }];
  const markings: Marking[] = [];
  for (let operation; (operation = reader.unsigned('memory_management_control_operation', 6)) !== 0;) {
    if (markings.length === MOST_OPERATIONS) throw new DamageError('a picture has too many marking operations');
    const isShort = operation === MARK.dropShort || operation === MARK.makeLong;
    const difference = isShort ? reader.unsigned('difference_of_pic_nums_minus1', 0xffff) : 0;
    const isLong = operation !== MARK.dropShort && operation !== MARK.dropAll;
    markings.push({ operation, difference, longTerm: isLong ? reader.unsigned('a long-term index', 16) : 0 });
  }
  return markings;
}

function readDeblocking(reader: GolombReader, { hasDeblockingControl }: PictureParameters): Deblocking {
  const disable = hasDeblockingControl ? reader.unsigned('disable_deblocking_filter_idc', 2) : 0;
  const readOffset = (name: string): number =>
    hasDeblockingControl && disable !== 1 ? 2 * reader.signed(name, -6, 6) : 0;
  return {
    disable,
    alphaOffset: readOffset('slice_alpha_c0_offset_div2'),
    betaOffset: readOffset('slice_beta_offset_div2'),
  };
}
