/** Has the array read a macroblock's residual (7.3.5.3), and queues its blocks. */
import type { PictureParameters } from '../headers/parameter-sets.js';
import { FIRST_8X8_LIST, listStart } from '../headers/scaling-lists.js';
import { clip3 } from '../pictures/weights.js';
import { type CodedBlocks, SCAN } from '../reconstruction/coded-blocks.js';
import { CODED_ORDER } from './cursor.js';
import { CATEGORY } from './elements.js';
import { KIND } from './picture.js';
import type { Slice } from './slice.js';

/** Table 8-15, from 30 on. */
const HIGH_CHROMA_QPS = [29, 30, 31, 32, 32, 33, 34, 34, 35, 35, 36, 36, 37, 37, 37, 38, 38, 38, 39, 39, 39, 39];

/** `plane` is 1 or 2. */
export function chromaQp(qp: number, { chromaQpOffsets }: PictureParameters, plane: number): number {
  const index = clip3(0, 51, qp + chromaQpOffsets[plane - 1]);
  return index < 30 ? index : HIGH_CHROMA_QPS[index - 30];
}

/** Where a plane's DC block is noted, after its 4 × 4 blocks. */
const DC_BLOCK = 16;

export class ResidualReader {
  /** By plane and block: where its tokens start, and how many there are. */
  private readonly starts = [0, 1, 2].map(() => new Int32Array(DC_BLOCK + 1));
  private readonly counts = [0, 1, 2].map(() => new Int32Array(DC_BLOCK + 1));

  constructor(private readonly slice: Slice) {}

  read(kind: number, pattern: number, qp: number): void {
    const { band, header } = this.slice;
    const inter = kind & KIND.intra ? 0 : 1;
    const is8x8 = (kind & KIND.transform8x8) !== 0;
    band.luma.scaleWith(qp, listStart(is8x8 ? FIRST_8X8_LIST + inter : 3 * inter));
    if (kind & KIND.intra16x16) this.readIntra16x16(pattern);
    else for (let part = 0; part < 4; part++) if ((pattern >> part) & 1) this.readQuarter(part, is8x8);
    if (pattern < 16) return;

    for (let plane = 1; plane <= 2; plane++) this.readDc(CATEGORY.chromaDc, plane, 1);
    for (let plane = 1; plane <= 2; plane++) {
      for (let k = 0; k < 4; k++) {
        if (pattern < 32) this.counts[plane][k] = 0;
        else this.readBlock(CATEGORY.chromaAc, plane, k, 1 + 2 * (k & 1), 1 + (k & 2));
      }
      band.chroma.scaleWith(chromaQp(qp, header.parameters, plane), listStart(3 * inter + plane));
      this.queueWithDc(band.chroma, plane, 2);
    }
  }

  private readIntra16x16(pattern: number): void {
    this.readDc(CATEGORY.lumaDc, 0, 0);
    for (const block of CODED_ORDER) {
      if (pattern & 15) this.readBlock(CATEGORY.lumaAc, 0, block, block & 3, block >> 2);
      else this.counts[0][block] = 0;
    }
    this.queueWithDc(this.slice.band.luma, 0, 4);
  }

  /** CAVLC codes an 8 × 8 block as four interleaved ones. */
  private readQuarter(part: number, is8x8: boolean): void {
    const { band, cursor, picture, header } = this.slice;
    const corner = CODED_ORDER[4 * part];
    const isWhole = is8x8 && header.parameters.cabac;
    let coded = 0;
    for (let k = 0; k < (isWhole ? 1 : 4); k++) {
      const block = CODED_ORDER[4 * part + k];
      const count = this.readBlock(isWhole ? CATEGORY.luma8x8 : CATEGORY.luma4x4, 0, block, block & 3, block >> 2);
      if (count === 0) continue;
      const at = is8x8 ? corner : block;
      const scan = isWhole ? SCAN.whole8x8 : is8x8 ? SCAN.interleaved8x8 + 16 * k : SCAN.whole4x4;
      if (is8x8 && coded) band.luma.continueBlock();
      band.luma.add(cursor.x + 4 * (at & 3), cursor.y + (at & 12), scan, this.starts[0][block], count, false);
      coded |= (is8x8 ? 0x33 : 1) << at;
    }
    picture.codedBlocks[cursor.address] |= coded;
    if (isWhole)
      for (let k = 1; k < 4; k++) picture.coefficientCounts[0][16 * cursor.address + corner + CODED_ORDER[k]] = 1;
  }

  private readDc(category: number, plane: number, place: number): void {
    const { cursor, picture } = this.slice;
    if (this.readTokens(category, plane, DC_BLOCK, place, place) > 0) picture.codedDcs[cursor.address] |= 1 << plane;
  }

  private readBlock(category: number, plane: number, block: number, x: number, y: number): number {
    const { cursor, picture } = this.slice;
    return (picture.coefficientCounts[plane][cursor.block(x, y)] = this.readTokens(category, plane, block, x, y));
  }

  private readTokens(category: number, plane: number, block: number, x: number, y: number): number {
    const { band, elements } = this.slice;
    const count = (this.counts[plane][block] = elements.residualBlock(category, plane, x, y));
    if (count > 0) this.starts[plane][block] = (plane === 0 ? band.luma : band.chroma).keep(elements.tokens);
    return count;
  }

  /** The blocks of a plane that is `across` blocks wide, in raster order, after their DC block. */
  private queueWithDc(blocks: CodedBlocks, plane: number, across: number): void {
    const { band, cursor } = this.slice;
    const starts = this.starts[plane];
    const counts = this.counts[plane];
    const x = plane === 0 ? cursor.x : (cursor.x + (plane - 1) * band.layout.stride) >> 1;
    const y = plane === 0 ? cursor.y : cursor.y >> 1;
    const hasDc = counts[DC_BLOCK] > 0;
    if (hasDc) blocks.add(x, y, SCAN.dc, starts[DC_BLOCK], counts[DC_BLOCK], false);
    for (let row = 0, k = 0; row < across; row++) {
      for (let column = 0; column < across; column++, k++) {
        if (hasDc || counts[k] > 0) blocks.add(x + 4 * column, y + 4 * row, SCAN.ac, starts[k], counts[k], hasDc);
      }
    }
  }
}
