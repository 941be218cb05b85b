import type { Reference } from '../pictures/references.js';
import { MEAN, SINGLE, SliceWeights } from '../pictures/weights.js';
import { NO_SLOT } from '../reconstruction/band.js';
import type { Slice } from './slice.js';

/** Turns a macroblock's motion into the fewest rectangles to predict, however it was partitioned. */
export class Predictions {
  private readonly weights: SliceWeights;
  /** Stands in for frames that the lists lack. */
  private readonly substitute?: Reference;
  private isSound = true;

  constructor(private readonly slice: Slice) {
    this.weights = new SliceWeights(slice.header, slice.lists, slice.order);
    this.substitute = slice.lists.flat().find((frame) => frame !== undefined);
  }

  /** Gives false if a frame that it predicts from is missing. */
  add(): boolean {
    const { band, cursor } = this.slice;
    this.isSound = this.substitute !== undefined;
    if (this.isSound) this.addSquare(0, 0, 4);
    else band.addGrey(cursor.x, cursor.y);
    return this.isSound;
  }

  private addSquare(x: number, y: number, size: number): void {
    const half = size >> 1;
    if (this.isUniform(x, y, size, size)) {
      this.addRectangle(x, y, size, size);
    } else if (this.isUniform(x, y, size, half) && this.isUniform(x, y + half, size, half)) {
      this.addRectangle(x, y, size, half);
      this.addRectangle(x, y + half, size, half);
    } else if (this.isUniform(x, y, half, size) && this.isUniform(x + half, y, half, size)) {
      this.addRectangle(x, y, half, size);
      this.addRectangle(x + half, y, half, size);
    } else {
      for (let k = 0; k < 4; k++) this.addSquare(x + (k & 1) * half, y + (k >> 1) * half, half);
    }
  }

  private isUniform(x: number, y: number, width: number, height: number): boolean {
    const { cursor, picture, lists } = this.slice;
    const corner = cursor.block(x, y);
    for (let list = 0; list < lists.length; list++) {
      const { vectors, indices } = picture.motion[list];
      for (let row = corner; row < corner + 4 * height; row += 4) {
        for (let block = row; block < row + width; block++) {
          if (vectors[block] !== vectors[corner] || indices[block] !== indices[corner]) return false;
        }
      }
    }
    return true;
  }

  private addRectangle(x: number, y: number, width: number, height: number): void {
    const { band, cursor, picture } = this.slice;
    if (width * height === 16) picture.movesAsOne[cursor.address] = 1;
    const block = cursor.block(x, y);
    const index0 = picture.motion[0].indices[block];
    const index1 = picture.motion[1].indices[block];
    const slot = index0 < 0 ? this.slotOf(1, index1) : this.slotOf(0, index0);
    const vector = picture.motion[index0 < 0 ? 1 : 0].vectors[block];
    const otherSlot = index0 < 0 || index1 < 0 ? NO_SLOT : this.slotOf(1, index1);
    const otherVector = picture.motion[1].vectors[block];
    const weights = this.weights.of(index0, index1);
    const isRepeated = weights === MEAN && otherSlot === slot && otherVector === vector;
    band.addPrediction(
      cursor.x + 4 * x,
      cursor.y + 4 * y,
      4 * width,
      4 * height,
      slot,
      vector,
      isRepeated ? SINGLE : weights,
    );
    if (otherSlot !== NO_SLOT && !isRepeated) band.addSecondPrediction(otherSlot, otherVector);
  }

  private slotOf(list: number, index: number): number {
    const frame = this.slice.lists[list][index];
    if (!frame || frame.isLost) this.isSound = false;
    return (frame ?? this.substitute!).slot;
  }
}
