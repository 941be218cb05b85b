/** The prediction modes of intra macroblocks (8.3.1.1, 8.3.2.1), and which neighbours they may use. */
import { DamageError } from '../../common/errors.js';
import { CHROMA_MODES, DC, LUMA_16X16_MODES, NEEDED_SIDES, SIDE, sidesOfBlock } from '../reconstruction/intra-modes.js';
import { CODED_ORDER, UNAVAILABLE } from './cursor.js';
import { PREDICTED_MODE } from './elements.js';
import { KIND } from './picture.js';
import type { Slice } from './slice.js';

export class IntraReader {
  constructor(private readonly slice: Slice) {}

  /** `size` is 4 or 8. */
  readBlocks(size: number): void {
    const { cursor, elements, picture, band } = this.slice;
    const sides = this.sides();
    const first = 16 * cursor.address;
    const width = size >> 2;
    for (let k = 0; k < 16; k += width * width) {
      const block = CODED_ORDER[k];
      const x = block & 3;
      const y = block >> 2;
      const predicted = Math.min(this.modeAt(x - 1, y), this.modeAt(x, y - 1));
      const expected = predicted === UNAVAILABLE ? DC : predicted;
      const coded = elements.intraMode();
      const mode = coded === PREDICTED_MODE ? expected : coded < expected ? coded : coded + 1;
      expectSides(mode, sidesOfBlock(sides, x, y, width));
      for (let row = 0; row < width; row++) {
        for (let column = 0; column < width; column++) picture.intraModes[first + block + 4 * row + column] = mode;
      }
    }
    band.addIntra(cursor.x, cursor.y, size, sides, this.readChromaMode(sides), picture.intraModes, first);
  }

  /** `mode` is Intra16x16PredMode. */
  readWhole(mode: number): void {
    const { cursor, band } = this.slice;
    const sides = this.sides();
    expectSides(LUMA_16X16_MODES[mode], sides);
    band.addIntra(cursor.x, cursor.y, 16, sides, this.readChromaMode(sides), LUMA_16X16_MODES, mode);
  }

  private readChromaMode(sides: number): number {
    const { cursor, elements, picture } = this.slice;
    const mode = CHROMA_MODES[(picture.chromaModes[cursor.address] = elements.chromaMode())];
    expectSides(mode, sides);
    return mode;
  }

  private modeAt(x: number, y: number): number {
    const { cursor, picture } = this.slice;
    const block = cursor.block(x, y);
    if (!this.isUsable(block >> 4)) return UNAVAILABLE;
    return picture.kinds[block >> 4] & KIND.nxn ? picture.intraModes[block] : DC;
  }

  private sides(): number {
    const { left, above, aboveLeft, aboveRight } = this.slice.cursor;
    const straight = (this.isUsable(left) ? SIDE.left : 0) | (this.isUsable(above) ? SIDE.top : 0);
    return straight | (this.isUsable(aboveLeft) ? SIDE.corner : 0) | (this.isUsable(aboveRight) ? SIDE.topRight : 0);
  }

  private isUsable(address: number): boolean {
    const { header, picture } = this.slice;
    if (address === UNAVAILABLE) return false;
    return !header.parameters.constrainedIntraPrediction || (picture.kinds[address] & KIND.intra) !== 0;
  }
}

function expectSides(mode: number, sides: number): void {
  if (NEEDED_SIDES[mode] & ~sides) throw new DamageError('an intra mode needs samples that are not there');
}
