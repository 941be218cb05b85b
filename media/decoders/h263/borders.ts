/** Finds how far a picture's vectors reach outside its reference, and has `pad.ara` fill just that much border. */
import { CB, CR, type FrameStore, LUMA, planeAddress } from '../common/frame-store.js';

/** The `side` of `pad.ara`. */
const [LEFT, RIGHT, TOP_OR_BOTTOM] = [0, 1, 2];
const WORD = 4;

/** The parameters of `pad.ara`. */
type Side = Record<'which' | 'edge' | 'outward' | 'depth' | 'along' | 'words', number>;

/** The pixels that predictions read of the luma plane, or of both chroma planes. */
export class Reach {
  private readonly width: number;
  private readonly height: number;
  private left = 0;
  private top = 0;
  private right = 0;
  private bottom = 0;
  /** The depth of each side that is filled, in the order of `sides`. */
  private filled = [0, 0, 0, 0];

  constructor(
    private readonly store: FrameStore,
    private readonly luma: boolean,
  ) {
    this.width = store.columns * (luma ? 16 : 8);
    this.height = store.rows * (luma ? 16 : 8);
  }

  /** Notes a block that is predicted from (`x`, `y`), in half pixels. */
  include(x: number, y: number): void {
    this.left = Math.max(this.left, -(x >> 1));
    this.top = Math.max(this.top, -(y >> 1));
    this.right = Math.max(this.right, ((x + 1) >> 1) + 8 - this.width);
    this.bottom = Math.max(this.bottom, ((y + 1) >> 1) + 8 - this.height);
  }

  /** The launches that pad a frame where it is not yet. Left and right come first, as the rows take their corners from them. */
  sides(frame: number): Side[] {
    const { store, width, height } = this;
    const { border, stride } = store;
    const words = (pixels: number): number => Math.ceil(Math.min(pixels, border) / WORD);
    const down = (which: number, edge: number, outward: number, pixels: number): Side => {
      return { which, edge, outward, depth: words(pixels), along: stride, words: height };
    };
    const across = (edge: number, outward: number, lines: number): Side => {
      const depth = Math.min(lines, border);
      return { which: TOP_OR_BOTTOM, edge, outward, depth, along: WORD, words: (width + 2 * border) / WORD };
    };
    const planes = (this.luma ? [LUMA] : [CB, CR]).map((plane) => {
      const corner = planeAddress(store, frame, plane);
      return [
        down(LEFT, corner, -WORD, this.left),
        down(RIGHT, corner + width - WORD, WORD, this.right),
        across(corner - border, -stride, this.top),
        across(corner + (height - 1) * stride - border, stride, this.bottom),
      ];
    });
    const grows = planes[0].map(({ depth }, side) => depth > this.filled[side]);
    const isStale = (side: number): boolean => grows[side] || (side >= TOP_OR_BOTTOM && (grows[LEFT] || grows[RIGHT]));
    this.filled = planes[0].map(({ depth }) => depth);
    return planes.flatMap((sides) => sides.filter(({ depth }, side) => depth > 0 && isStale(side)));
  }
}
