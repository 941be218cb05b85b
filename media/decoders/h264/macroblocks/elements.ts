/** The syntax elements of slice data (7.3.4, 7.3.5), which CAVLC and CABAC read each in their own way. */
import type { OutputPort } from '../../../../contexts/index.js';
import type { GolombReader } from '../headers/golomb.js';

/** ctxBlockCat (table 9-42). */
export const CATEGORY = { lumaDc: 0, lumaAc: 1, luma4x4: 2, chromaDc: 3, chromaAc: 4, luma8x8: 5 } as const;
/** maxNumCoeff, by category. */
export const BLOCK_SIZES = [16, 15, 16, 4, 15, 64];

/** The first intra mb_type of each kind of slice. */
export const FIRST_INTRA_TYPE = { I: 0, P: 5, B: 23 } as const;
export const I_PCM = 25;
export const PCM_BYTES = 384;

/** What `intraMode` gives for prev_intra4x4_pred_mode_flag. */
export const PREDICTED_MODE = -1;

/** Blocks are named by their place in the current macroblock. Every method may throw `DamageError`. */
export interface Elements {
  /** Those of the last `residualBlock`. */
  readonly tokens: OutputPort;
  /** Only in P and B slices. */
  isSkipped(): boolean;
  /** After each macroblock. */
  endsSlice(): boolean;
  macroblockType(): number;
  subMacroblockType(): number;
  transform8x8(): boolean;
  /** `PREDICTED_MODE`, or rem_intra4x4_pred_mode. */
  intraMode(): number;
  chromaMode(): number;
  /** `count` is the length of the list, which is above 1. */
  referenceIndex(list: number, x: number, y: number, count: number): number;
  vectorDifference(list: number, x: number, y: number, width: number, height: number): number;
  codedBlockPattern(intra: boolean): number;
  qpDelta(): number;
  pcmSamples(): Uint8Array;
  /** Has the array read a block, and gives the number of its coefficients. Chroma blocks are placed as their counts are. */
  residualBlock(category: number, plane: number, x: number, y: number): number;
}

export function readPcmSamples(reader: GolombReader): Uint8Array {
  const start = Math.ceil(reader.position / 8);
  reader.position = 8 * (start + PCM_BYTES);
  reader.expectInside();
  return reader.bytes.subarray(start, start + PCM_BYTES);
}
