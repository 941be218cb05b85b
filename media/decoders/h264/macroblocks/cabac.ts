/** Slice data in CABAC: the binarisations (9.3.2) and their contexts (9.3.3.1). */
import type { OutputPort } from '../../../../contexts/index.js';
import type { PictureType } from '../../common/codec.js';
import { DamageError } from '../../common/errors.js';
import type { GolombReader } from '../headers/golomb.js';
import type { SliceHeader } from '../headers/slice-header.js';
import { ArithmeticDecoder } from './arithmetic-decoder.js';
import type { CabacBlocks } from './cabac-blocks.js';
import { type Cursor, UNAVAILABLE } from './cursor.js';
import { CATEGORY, type Elements, FIRST_INTRA_TYPE, I_PCM, PREDICTED_MODE, readPcmSamples } from './elements.js';
import { KIND, type Picture, vectorOf } from './picture.js';

/** ctxIdxOffset (table 9-34). */
const CONTEXT = {
  ...{
    iType: 3,
    pSkip: 11,
    pType: 14,
    pIntraType: 17,
    pSubType: 21,
    bSkip: 24,
    bType: 27,
    bIntraType: 32,
    bSubType: 36,
  },
  ...{ differenceX: 40, differenceY: 47, referenceIndex: 54, qpDelta: 60, chromaMode: 64, predictedMode: 68, mode: 69 },
  ...{ lumaPattern: 73, chromaPattern: 77, transform8x8: 399 },
} as const;

/** Increments of the bins of an Intra 16 × 16 type: luma, two of chroma, and two of the mode. */
const IN_I_SLICES = [3, 4, 5, 6, 7];
const IN_OTHER_SLICES = [1, 2, 2, 3, 3];

/** For coded_block_pattern's contexts, a neighbour that is not there has all of its luma and none of its chroma. */
const ABSENT_PATTERN = 15;
/** Contexts only ask whether two neighbours' differences add up to more than 32. */
const LARGE_DIFFERENCE = 33;

export class CabacElements implements Elements {
  readonly tokens: OutputPort;
  private readonly decoder: ArithmeticDecoder;
  private readonly picture: Picture;
  private readonly type: PictureType;
  /** The macroblock after the last one whose mb_qp_delta was not 0. */
  private afterQpChange = UNAVAILABLE;

  constructor(
    private readonly reader: GolombReader,
    header: SliceHeader,
    private readonly cursor: Cursor,
    private readonly blocks: CabacBlocks,
  ) {
    this.decoder = new ArithmeticDecoder(reader, blocks.beginSlice(header));
    this.tokens = blocks.tokens;
    this.picture = cursor.picture;
    this.type = header.type;
  }

  isSkipped(): boolean {
    return this.bin((this.type === 'B' ? CONTEXT.bSkip : CONTEXT.pSkip) + this.neighboursWith(KIND.skipped, 0)) === 1;
  }

  endsSlice(): boolean {
    this.reader.expectInside();
    return this.decoder.terminates();
  }

  macroblockType(): number {
    if (this.type === 'B') return this.bType();
    if (this.type === 'I') return this.intraType(CONTEXT.iType, this.neighboursWith(KIND.nxn, 0), IN_I_SLICES);
    if (this.bin(CONTEXT.pType)) return FIRST_INTRA_TYPE.P + this.intraType(CONTEXT.pIntraType, 0, IN_OTHER_SLICES);
    return this.bin(CONTEXT.pType + 1) ? 2 - this.bin(CONTEXT.pType + 3) : 3 * this.bin(CONTEXT.pType + 2);
  }

  subMacroblockType(): number {
    if (this.type === 'P') {
      if (this.bin(CONTEXT.pSubType)) return 0;
      return this.bin(CONTEXT.pSubType + 1) ? 3 - this.bin(CONTEXT.pSubType + 2) : 1;
    }
    const later = CONTEXT.bSubType + 3;
    if (!this.bin(CONTEXT.bSubType)) return 0;
    if (!this.bin(CONTEXT.bSubType + 1)) return 1 + this.bin(later);
    if (!this.bin(CONTEXT.bSubType + 2)) return 3 + this.bins(later, 2);
    return this.bin(later) ? 11 + this.bin(later) : 7 + this.bins(later, 2);
  }

  transform8x8(): boolean {
    return this.bin(CONTEXT.transform8x8 + this.neighboursWith(KIND.transform8x8, KIND.transform8x8)) === 1;
  }

  intraMode(): number {
    if (this.bin(CONTEXT.predictedMode)) return PREDICTED_MODE;
    return this.bin(CONTEXT.mode) + 2 * this.bin(CONTEXT.mode) + 4 * this.bin(CONTEXT.mode);
  }

  chromaMode(): number {
    const { left, above } = this.cursor;
    const modes = this.picture.chromaModes;
    const increment =
      Number(left !== UNAVAILABLE && modes[left] !== 0) + Number(above !== UNAVAILABLE && modes[above] !== 0);
    let mode = 0;
    while (mode < 3 && this.bin(CONTEXT.chromaMode + (mode === 0 ? increment : 3))) mode++;
    return mode;
  }

  referenceIndex(list: number, x: number, y: number, count: number): number {
    const { cursor } = this;
    const increment =
      this.namesLaterFrame(list, cursor.block(x - 1, y)) + 2 * this.namesLaterFrame(list, cursor.block(x, y - 1));
    let index = 0;
    while (this.bin(CONTEXT.referenceIndex + (index === 0 ? increment : index === 1 ? 4 : 5))) {
      if (++index === count) throw new DamageError('ref_idx is beyond its list');
    }
    return index;
  }

  vectorDifference(list: number, x: number, y: number, width: number, height: number): number {
    const { cursor } = this;
    const differences = this.picture.differences[list];
    const left = cursor.block(x - 1, y);
    const above = cursor.block(x, y - 1);
    const sums = (left === UNAVAILABLE ? 0 : differences[left]) + (above === UNAVAILABLE ? 0 : differences[above]);
    const dx = this.difference(CONTEXT.differenceX, sums & 255);
    const dy = this.difference(CONTEXT.differenceY, sums >> 8);
    const sizes = Math.min(Math.abs(dx), LARGE_DIFFERENCE) | (Math.min(Math.abs(dy), LARGE_DIFFERENCE) << 8);
    for (let row = 0, corner = cursor.block(x, y); sizes !== 0 && row < height; row++) {
      for (let column = 0; column < width; column++) differences[corner + 4 * row + column] = sizes;
    }
    return vectorOf(dx, dy);
  }

  codedBlockPattern(): number {
    const { cursor, picture } = this;
    const left = cursor.left === UNAVAILABLE ? ABSENT_PATTERN : picture.patterns[cursor.left];
    const above = cursor.above === UNAVAILABLE ? ABSENT_PATTERN : picture.patterns[cursor.above];
    let luma = 0;
    for (let part = 0; part < 4; part++) {
      const leftBit = ((part & 1 ? luma : left) >> (part ^ 1)) & 1;
      const aboveBit = ((part & 2 ? luma : above) >> (part ^ 2)) & 1;
      luma |= this.bin(CONTEXT.lumaPattern + 3 - leftBit - 2 * aboveBit) << part;
    }
    if (!this.bin(CONTEXT.chromaPattern + Number(left >= 16) + 2 * Number(above >= 16))) return luma;
    return luma + 16 + 16 * this.bin(CONTEXT.chromaPattern + 4 + Number(left >= 32) + 2 * Number(above >= 32));
  }

  qpDelta(): number {
    const { address } = this.cursor;
    let code = 0;
    while (this.bin(CONTEXT.qpDelta + (code === 0 ? Number(address === this.afterQpChange) : code === 1 ? 2 : 3))) {
      if (++code > 52) throw new DamageError('mb_qp_delta is too large');
    }
    if (code !== 0) this.afterQpChange = address + 1;
    return code & 1 ? (code + 1) >> 1 : 0 - (code >> 1);
  }

  pcmSamples(): Uint8Array {
    const samples = readPcmSamples(this.reader);
    this.decoder.start();
    return samples;
  }

  residualBlock(category: number, plane: number, x: number, y: number): number {
    const step = plane === 0 ? 1 : 2;
    const increment =
      category === CATEGORY.luma8x8
        ? 0
        : this.isCoded(category, plane, x - step, y) + 2 * this.isCoded(category, plane, x, y - step);
    return this.blocks.read(this.reader, this.decoder, category, increment);
  }

  private isCoded(category: number, plane: number, x: number, y: number): number {
    const { cursor, picture } = this;
    const block = cursor.block(x, y);
    if (block === UNAVAILABLE) return picture.kinds[cursor.address] & KIND.intra;
    if (category === CATEGORY.lumaDc || category === CATEGORY.chromaDc)
      return (picture.codedDcs[block >> 4] >> plane) & 1;
    return Number(picture.coefficientCounts[plane][block] !== 0);
  }

  private namesLaterFrame(list: number, block: number): number {
    const { motion, directBlocks } = this.picture;
    return Number(
      block !== UNAVAILABLE && motion[list].indices[block] > 0 && !((directBlocks[block >> 4] >> (block & 15)) & 1),
    );
  }

  /** How many of the macroblocks to the left and above are there, and have `value` in that bit of their kind. */
  private neighboursWith(bit: number, value: number): number {
    const { left, above } = this.cursor;
    const { kinds } = this.picture;
    return (
      Number(left !== UNAVAILABLE && (kinds[left] & bit) === value) +
      Number(above !== UNAVAILABLE && (kinds[above] & bit) === value)
    );
  }

  private intraType(context: number, increment: number, later: readonly number[]): number {
    if (!this.bin(context + increment)) return 0;
    if (this.decoder.terminates()) return I_PCM;
    const luma = this.bin(context + later[0]);
    const chroma = this.bin(context + later[1]) ? 1 + this.bin(context + later[2]) : 0;
    return 1 + 12 * luma + 4 * chroma + 2 * this.bin(context + later[3]) + this.bin(context + later[4]);
  }

  private bType(): number {
    const later = CONTEXT.bType + 5;
    if (!this.bin(CONTEXT.bType + this.neighboursWith(KIND.direct, 0))) return 0;
    if (!this.bin(CONTEXT.bType + 3)) return 1 + this.bin(later);
    const code = 8 * this.bin(CONTEXT.bType + 4) + this.bins(later, 3);
    if (code < 8) return code + 3;
    if (code === 13) return FIRST_INTRA_TYPE.B + this.intraType(CONTEXT.bIntraType, 0, IN_OTHER_SLICES);
    return code === 14 ? 11 : code === 15 ? 22 : 2 * code + this.bin(later) - 4;
  }

  /** Nine bins of unary, then an Exp-Golomb code of order 3, then the sign. */
  private difference(context: number, neighbours: number): number {
    const { decoder } = this;
    if (!this.bin(context + (neighbours < 3 ? 0 : neighbours < LARGE_DIFFERENCE ? 1 : 2))) return 0;
    let size = 1;
    while (size < 9 && this.bin(context + Math.min(size + 2, 6))) size++;
    if (size === 9) {
      let order = 3;
      for (; decoder.bypass(); order++) {
        if (order > 15) throw new DamageError('mvd is too large');
        size += 1 << order;
      }
      while (order-- > 0) size += decoder.bypass() << order;
    }
    return decoder.bypass() ? -size : size;
  }

  private bins(context: number, count: number): number {
    let value = 0;
    for (let k = 0; k < count; k++) value = 2 * value + this.bin(context);
    return value;
  }

  private bin(context: number): number {
    return this.decoder.decision(context);
  }
}
