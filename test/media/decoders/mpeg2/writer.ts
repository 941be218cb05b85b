/** Writes a clip as an MPEG-1 or MPEG-2 elementary stream. */
import * as codes from '../../../../media/decoders/mpeg2/header-codes.js';
import type { PrefixCode } from '../../../../media/decoders/common/prefix-code.js';
import { BitWriter } from '../../../support/bit-writer.js';
import {
  type Block,
  type Clip,
  type Coefficient,
  COEFFICIENT_CODES,
  DC_SIZE_CODES,
  type Macroblock,
  type Picture,
} from './clip.js';

/** Vectors lie from -32 to 31. */
const F_CODE = 2;

export function writeClip(clip: Clip): Uint8Array {
  const out = new BitWriter();
  writeSequenceHeader(out, clip);
  out.startCode(0xb8).bits(12, 0).bits(1, 1).bits(12, 0).flags(true, false);
  clip.frames.forEach((pictures, index) => {
    for (const picture of pictures) {
      writePictureHeader(out, clip, picture, index);
      for (let row = 0; row * clip.columns < picture.macroblocks.length; row++) {
        const macroblocks = picture.macroblocks.slice(row * clip.columns, (row + 1) * clip.columns);
        new SliceWriter(out, clip, picture).write(row, macroblocks);
      }
    }
  });
  return out.startCode(0xb7).bytes();
}

function writeSequenceHeader(out: BitWriter, { mpeg1, columns, rows, frames }: Clip): void {
  out.startCode(0xb3).bits(12, 16 * columns);
  out.bits(12, 16 * rows).code('0001 0011');
  out.bits(18, 1000).bits(1, 1).bits(10, 100).bits(1, 0);
  writeMatrices(out, mpeg1 ? frames[0][0].matrices : undefined);
  if (!mpeg1) out.startCode(0xb5).code('0001 0100 1000 0 01 00 00').bits(12, 0).bits(1, 1).bits(16, 0);
}

function writeMatrices(out: BitWriter, matrices: Picture['matrices']): void {
  for (const matrix of [matrices?.[1], matrices?.[0]]) {
    out.flags(matrix !== undefined);
    for (const weight of matrix ?? []) out.bits(8, weight);
  }
}

function writePictureHeader(out: BitWriter, { mpeg1 }: Clip, picture: Picture, index: number): void {
  const directions = 'IPB'.indexOf(picture.type);
  out.startCode(0).bits(10, index);
  out.bits(3, directions + 1).bits(16, 0xffff);
  for (let s = 0; s < directions; s++) out.flags(picture.fullPel).bits(3, mpeg1 ? F_CODE : 7);
  out.bits(1, 0);
  if (mpeg1) return;
  out.startCode(0xb5).bits(4, 8);
  for (let k = 0; k < 4; k++) out.bits(4, F_CODE);
  out.bits(2, picture.dcPrecision ?? 0).bits(2, (picture.field ?? 2) + 1);
  out.flags(picture.topFieldFirst, false, picture.concealment, picture.nonLinear, picture.tableOne);
  out.flags(picture.alternateScan).bits(4, 0);
  if (!picture.matrices) return;
  writeMatrices(out.startCode(0xb5).bits(4, 3), picture.matrices);
  out.bits(2, 0);
}

class SliceWriter {
  /** By r, s and t. */
  private predictors: number[][][] = [];
  private dcPredictors: number[] = [];
  private scaleCode = 1;

  constructor(
    private readonly out: BitWriter,
    private readonly clip: Clip,
    private readonly picture: Picture,
  ) {}

  write(row: number, macroblocks: readonly Macroblock[]): void {
    this.out.startCode(row + 1).bits(5, this.scaleCode);
    this.out.bits(1, 0);
    this.resetVectors();
    this.resetDc();
    let increment = 0;
    for (const macroblock of macroblocks) {
      increment++;
      if (!macroblock.intra) this.resetDc();
      if (macroblock.still || (macroblock.intra && !this.picture.concealment)) this.resetVectors();
      if (macroblock.skipped) continue;
      if (this.clip.mpeg1 && row % 2 === 1) this.word(codes.MACROBLOCK_ADDRESS_INCREMENT, codes.MACROBLOCK_STUFFING);
      for (; increment > 33; increment -= 33) this.word(codes.MACROBLOCK_ADDRESS_INCREMENT, codes.MACROBLOCK_ESCAPE);
      this.word(codes.MACROBLOCK_ADDRESS_INCREMENT, increment);
      this.writeMacroblock(macroblock);
      increment = 0;
    }
  }

  private writeMacroblock(macroblock: Macroblock): void {
    const { out, picture } = this;
    const { intra, still, vectors, motion, blocks } = macroblock;
    const pattern = blocks.reduce((bits, block) => 2 * bits + (block ? 1 : 0), 0);
    const moves = vectors.map((list) => list.length > 0 && !intra && !still);
    const quant = pattern !== 0 && macroblock.scaleCode !== this.scaleCode;
    const flags =
      (intra ? codes.INTRA : pattern ? codes.PATTERN : 0) |
      (moves[0] ? codes.FORWARD : 0) |
      (moves[1] ? codes.BACKWARD : 0) |
      (quant ? codes.QUANT : 0);
    this.word(codes.MACROBLOCK_TYPE[picture.type], flags);
    if (!this.clip.mpeg1) {
      if (moves.includes(true)) out.bits(2, { field: 1, frame: 2, '16x8': 2, 'dual-prime': 3 }[motion]);
      if (picture.field === undefined && pattern !== 0) out.flags(macroblock.fieldDct);
    }
    if (quant) out.bits(5, (this.scaleCode = macroblock.scaleCode));
    if (!still) for (const s of [0, 1]) this.writeVectors(macroblock, s);
    if (intra && picture.concealment) out.bits(1, 1);
    if (flags & codes.PATTERN) this.word(codes.CODED_BLOCK_PATTERN, pattern);
    blocks.forEach((block, index) => block && this.writeBlock(block, Math.max(0, index - 3)));
  }

  private writeVectors({ vectors, motion, dmv }: Macroblock, s: number): void {
    const halved = this.picture.field === undefined && motion !== 'frame';
    vectors[s].forEach((vector, r) => {
      if (motion === 'field' || motion === '16x8') this.out.bits(1, vector.field!);
      (['x', 'y'] as const).forEach((axis, t) => {
        const scale = halved && axis === 'y' ? 2 : 1;
        const value = vector[axis] / (this.picture.fullPel ? 2 : 1);
        this.writeDelta(value - Math.floor(this.predictors[r][s][t] / scale));
        for (const k of vectors[s].length === 1 ? [0, 1] : [r]) this.predictors[k][s][t] = scale * value;
        if (dmv) this.word(codes.DMVECTOR, dmv[axis]);
      });
    });
  }

  private writeDelta(difference: number): void {
    const f = 2 ** (F_CODE - 1);
    const delta = ((difference + 80 * f) % (32 * f)) - 16 * f;
    this.word(codes.MOTION_CODE, Math.ceil(Math.abs(delta) / f));
    if (delta !== 0) this.out.flags(delta < 0).bits(F_CODE - 1, (Math.abs(delta) - 1) % f);
  }

  private writeBlock({ dc, coefficients }: Block, component: number): void {
    const table = dc !== undefined && this.picture.tableOne ? 1 : 0;
    if (dc !== undefined) {
      const differential = dc - this.dcPredictors[component];
      const size = 32 - Math.clz32(Math.abs(differential));
      this.out.code(DC_SIZE_CODES[Math.min(component, 1)].find(({ values }) => values[0] === size)!.bits);
      this.out.bits(size, differential < 0 ? differential - 1 : differential);
      this.dcPredictors[component] = dc;
    }
    coefficients.forEach((coefficient, at) => this.writeCoefficient(coefficient, table, dc === undefined && at === 0));
    this.out.code(table === 1 ? '0110' : '10');
  }

  private writeCoefficient({ run, level }: Coefficient, table: number, first: boolean): void {
    const { out } = this;
    const size = Math.abs(level);
    const row = COEFFICIENT_CODES[table].find(({ values }) => values[0] === run && values[1] === size);
    if (row) return void out.code(first && run === 0 && size === 1 ? '1' : row.bits).flags(level < 0);
    out.code('0000 01').bits(6, run);
    if (this.clip.mpeg1 && size >= 128) out.bits(8, level < 0 ? 128 : 0);
    out.bits(this.clip.mpeg1 ? 8 : 12, level);
  }

  private word(code: PrefixCode<number>, value: number): void {
    this.out.code(code.rows.find((row) => row[1] === value)![0]);
  }

  private resetVectors(): void {
    this.predictors = [0, 1].map(() => [0, 1].map(() => [0, 0]));
  }

  private resetDc(): void {
    this.dcPredictors = new Array<number>(3).fill(128 << (this.picture.dcPrecision ?? 0));
  }
}
