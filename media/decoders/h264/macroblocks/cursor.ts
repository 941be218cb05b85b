import type { Picture } from './picture.js';

/** The address of a macroblock or block that is outside the picture or the slice. */
export const UNAVAILABLE = -1;

/** Where each 4 × 4 block comes in the coded order, by its raster position; and also the other way round. */
export const CODED_ORDER = [0, 1, 4, 5, 2, 3, 6, 7, 8, 9, 12, 13, 10, 11, 14, 15];

/** The macroblock that is being read, and its neighbours (6.4.8 to 6.4.12). */
export class Cursor {
  address = 0;
  /** Of its top left luma sample. */
  x = 0;
  y = 0;
  left = UNAVAILABLE;
  above = UNAVAILABLE;
  aboveLeft = UNAVAILABLE;
  aboveRight = UNAVAILABLE;

  constructor(
    readonly picture: Picture,
    /** Its index in `Picture.headers`. */
    private readonly slice: number,
  ) {}

  moveTo(address: number): void {
    const { columns, slices } = this.picture;
    const column = address % columns;
    slices[address] = this.slice;
    this.address = address;
    this.x = 16 * column;
    this.y = (16 * (address - column)) / columns;
    this.left = column > 0 ? this.inSlice(address - 1) : UNAVAILABLE;
    this.above = this.inSlice(address - columns);
    this.aboveLeft = column > 0 ? this.inSlice(address - columns - 1) : UNAVAILABLE;
    this.aboveRight = column < columns - 1 ? this.inSlice(address - columns + 1) : UNAVAILABLE;
  }

  /** The index of the 4 × 4 block at `x` from -1 to 4 and `y` from -1 to 3, counted from the macroblock's corner. */
  block(x: number, y: number): number {
    let owner;
    if (y < 0) owner = x < 0 ? this.aboveLeft : x < 4 ? this.above : this.aboveRight;
    else owner = x < 0 ? this.left : x < 4 ? this.address : UNAVAILABLE;
    return owner === UNAVAILABLE ? UNAVAILABLE : 16 * owner + 4 * (y & 3) + (x & 3);
  }

  /** The block above and to the right of a part that is `width` blocks wide, unless it comes later. */
  blockAboveRight(x: number, y: number, width: number): number {
    const comesLater = y > 0 && x + width < 4 && CODED_ORDER[4 * (y - 1) + x + width] > CODED_ORDER[4 * y + x];
    return comesLater ? UNAVAILABLE : this.block(x + width, y - 1);
  }

  private inSlice(address: number): number {
    return address >= 0 && this.picture.slices[address] === this.slice ? address : UNAVAILABLE;
  }
}
