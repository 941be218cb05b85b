/** What a codec's header parser tells the shared back end about a macroblock. */

export const BLOCKS = 6;

/** The bit of a coded block pattern that stands for block 0 to 5: 32 for the first luma block, and 1 for Cr. */
export function patternBit(block: number): number {
  return 32 >> block;
}

export const TOP_FIELD = 0;
export const BOTTOM_FIELD = 1;
export const WHOLE_FRAME = 2;

/** The lines of a frame that a picture codes, or that a vector points into. */
export type Structure = typeof TOP_FIELD | typeof BOTTOM_FIELD | typeof WHOLE_FRAME;

/** One motion vector. It may point anywhere: what lies beyond the frame's border is read from the border. */
export class Vector {
  /** The reference, by its number in the frame store. */
  frame = 0;
  field: Structure = WHOLE_FRAME;
  /** In half pixels of the luma plane, and in the lines of `field`. */
  x = 0;
  y = 0;
  /** In half pixels of the chroma planes. Each standard derives these in its own way. */
  chromaX = 0;
  chromaY = 0;
}

/**
 * The parts of a macroblock that have their own vectors.
 *
 * - `whole`: one part.
 * - `fields`: the top and the bottom field, in a frame picture.
 * - `halves`: the upper and the lower 16 × 8 pixels.
 * - `quarters`: the four luma blocks. Chroma uses the chroma vector of part 0.
 */
export type Partition = 'whole' | 'fields' | 'halves' | 'quarters';

/** A parser keeps one of these and fills it in again for each macroblock. */
export class Macroblock {
  /** In raster order, within the picture. */
  address = 0;
  partition: Partition = 'whole';
  /** 0 in an intra macroblock; 2 where two predictions are averaged. */
  predictions = 0;
  /** By prediction, then by part. */
  readonly vectors: readonly (readonly Vector[])[] = [0, 1].map(() => [0, 1, 2, 3].map(() => new Vector()));
  /** What the array spent on reading its bits. */
  cycles = 0;

  /** Makes this an unmoved copy of the same place in another frame. */
  copyFrom(frame: number, field: Structure = WHOLE_FRAME): void {
    const vector = this.vectors[0][0];
    vector.frame = frame;
    vector.field = field;
    vector.x = vector.y = vector.chromaX = vector.chromaY = 0;
    this.cycles = 0;
    this.partition = 'whole';
    this.predictions = 1;
  }
}
