/** The picture header and its extensions. */
import type { BitReader } from '../common/bit-reader.js';
import type { PictureType } from '../common/codec.js';
import { DamageError, UnsupportedError } from '../common/errors.js';
import { BOTTOM_FIELD, type Structure, TOP_FIELD, WHOLE_FRAME } from '../common/macroblock.js';
import { type Matrices, readMatrices } from './matrices.js';
import type { Sequence } from './sequence.js';
import { extensionsOf, hasSlices, headerOf } from './start-codes.js';

export interface Picture {
  readonly type: PictureType;
  /** f_code[s][t]: forward then backward, and horizontal then vertical. */
  readonly fCode: readonly (readonly number[])[];
  /** By direction, whether MPEG-1's vectors count whole pixels. */
  readonly fullPel: readonly boolean[];
  /** Bits beyond 8. */
  readonly intraDcPrecision: number;
  readonly structure: Structure;
  readonly topFieldFirst: boolean;
  readonly framePredFrameDct: boolean;
  readonly concealmentMotionVectors: boolean;
  readonly nonLinearScale: boolean;
  readonly intraVlcFormat: boolean;
  readonly alternateScan: boolean;
  readonly repeatFirstField: boolean;
  readonly progressiveFrame: boolean;
  readonly matrices: Matrices;
}

type Coding = Omit<Picture, 'type' | 'matrices'>;

const QUANT_MATRIX_EXTENSION = 3;
const PICTURE_CODING_EXTENSION = 8;

const TYPES = [undefined, 'I', 'P', 'B'] as const;
const D_PICTURE = 4;
const STRUCTURES = [undefined, TOP_FIELD, BOTTOM_FIELD, WHOLE_FRAME] as const;

/** `matrices` are those in force, which the picture may replace. */
export function readPicture(unit: Uint8Array, sequence: Sequence, matrices: Matrices): Picture {
  const header = headerOf(unit);
  const typeCode = readTypeCode(header);
  if (typeCode === D_PICTURE && sequence.codec === 'mpeg1') throw new UnsupportedError('D pictures');
  const type = TYPES[typeCode];
  if (!type) throw new DamageError(`invalid picture_coding_type ${typeCode}`);
  if (!hasSlices(unit)) throw new DamageError('there are no slices');
  if (sequence.codec === 'mpeg1') return { type, matrices, ...readMpeg1Coding(header) };

  const extensions = extensionsOf(unit);
  const coding = extensions.get(PICTURE_CODING_EXTENSION);
  if (!coding) throw new DamageError('the picture coding extension is missing');
  const loaded = extensions.get(QUANT_MATRIX_EXTENSION);
  return { type, matrices: loaded ? readMatrices(loaded, matrices) : matrices, ...readCoding(coding, sequence) };
}

export function isIntraPicture(unit: Uint8Array): boolean {
  return TYPES[readTypeCode(headerOf(unit))] === 'I';
}

function readTypeCode(header: BitReader): number {
  header.skip(10); // temporal_reference
  const typeCode = header.read(3);
  header.skip(16); // vbv_delay
  return typeCode;
}

/** A direction that the picture's type lacks reads as bits that are never used. */
function readMpeg1Coding(reader: BitReader): Coding {
  const directions = [0, 1].map(() => ({ fullPel: reader.flag(), fCode: readFCode(reader, 3) }));
  return {
    fCode: directions.map(({ fCode }) => [fCode, fCode]),
    fullPel: directions.map(({ fullPel }) => fullPel),
    intraDcPrecision: 0,
    structure: WHOLE_FRAME,
    topFieldFirst: false,
    framePredFrameDct: true,
    concealmentMotionVectors: false,
    nonLinearScale: false,
    intraVlcFormat: false,
    alternateScan: false,
    repeatFirstField: false,
    progressiveFrame: true,
  };
}

function readCoding(reader: BitReader, sequence: Sequence): Coding {
  const fCode = [0, 1].map(() => [readFCode(reader, 4), readFCode(reader, 4)]);
  const intraDcPrecision = reader.read(2);
  const structure = STRUCTURES[reader.read(2)];
  if (structure === undefined) throw new DamageError('invalid picture_structure');
  if (structure !== WHOLE_FRAME && sequence.store.rows % 2 === 1) {
    throw new DamageError('a progressive sequence has a field picture');
  }
  const topFieldFirst = reader.flag();
  const framePredFrameDct = reader.flag();
  const concealmentMotionVectors = reader.flag();
  const nonLinearScale = reader.flag();
  const intraVlcFormat = reader.flag();
  const alternateScan = reader.flag();
  const repeatFirstField = reader.flag();
  reader.skip(1); // chroma_420_type
  const progressiveFrame = reader.flag();
  reader.expectInside();
  return {
    fCode,
    fullPel: [false, false],
    intraDcPrecision,
    structure,
    topFieldFirst,
    framePredFrameDct,
    concealmentMotionVectors,
    nonLinearScale,
    intraVlcFormat,
    alternateScan,
    repeatFirstField,
    progressiveFrame,
  };
}

/** Some encoders write the forbidden 0 where they mean the shortest range. */
function readFCode(reader: BitReader, bits: number): number {
  return Math.max(1, reader.read(bits));
}
