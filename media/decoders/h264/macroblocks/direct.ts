/** Direct prediction in B slices (8.4.1.2), spatial and temporal. */
import { isLongTerm } from '../pictures/references.js';
import { distanceScale } from '../pictures/weights.js';
import { type Motion, vectorOf, xOf, yOf } from './picture.js';
import { idOf, type Slice } from './slice.js';
import { lowestIndex, predictVector } from './vector-prediction.js';

/** With direct_8x8_inference_flag, each quarter follows the macroblock's corner that lies in it. */
const OUTER_CORNERS = [0, 3, 12, 15];
const BLOCKS_OF_QUARTER = [0, 1, 4, 5];
/** The scale that copies a vector. */
const WHOLE = 256;

export class DirectPrediction {
  /** That of the first frame of list 1. A frame that is missing counts as intra. */
  private readonly colocated?: Motion;
  private readonly mayRest: boolean;
  /** DistScaleFactor, by the index in list 0. */
  private readonly scales: readonly number[];
  /** Spatial prediction's choice for the current macroblock, by list. */
  private readonly indices = [0, 0];
  private readonly vectors = [0, 0];

  constructor(private readonly slice: Slice) {
    const { lists, picture, order } = slice;
    const frame = lists.at(1)?.[0];
    this.colocated = frame && !frame.isLost ? picture.motionOf(frame.slot) : undefined;
    this.mayRest = frame !== undefined && !isLongTerm(frame);
    this.scales = frame ? lists[0].map((first) => (first && distanceScale(order, first, frame)) ?? WHOLE) : [];
  }

  /** `quarters` has a bit for each 8 × 8 part of the current macroblock that is to be predicted. */
  predict(quarters: number): void {
    const { header, cursor, picture } = this.slice;
    if (header.spatialDirect) this.chooseFromNeighbours();
    const first = 16 * cursor.address;
    for (let quarter = 0; quarter < 4; quarter++) {
      if (!((quarters >> quarter) & 1)) continue;
      const corner = 2 * BLOCKS_OF_QUARTER[quarter];
      picture.directBlocks[cursor.address] |= 0x33 << corner;
      if (header.parameters.sequence.direct8x8Inference) this.follow(first + OUTER_CORNERS[quarter], first + corner, 2);
      else for (const block of BLOCKS_OF_QUARTER) this.follow(first + corner + block, first + corner + block, 1);
    }
  }

  private chooseFromNeighbours(): void {
    const { cursor, picture } = this.slice;
    const { indices, vectors } = this;
    for (let list = 0; list < 2; list++) {
      const index = (indices[list] = lowestIndex(cursor, picture.motion[list]));
      vectors[list] = index < 0 ? 0 : predictVector(cursor, picture.motion[list], index, 0, 0, 4, 4);
    }
    if (indices[0] < 0 && indices[1] < 0) indices.fill(0);
  }

  /** Predicts the square of blocks at `corner` from the co-located block `model`. */
  private follow(model: number, corner: number, size: number): void {
    const source = this.colocated?.[this.colocated[0].indices[model] < 0 ? 1 : 0];
    const index = source ? source.indices[model] : -1;
    const vector = source ? source.vectors[model] : 0;
    const x = xOf(vector);
    const y = yOf(vector);
    if (this.slice.header.spatialDirect) {
      const rests = this.mayRest && index === 0 && Math.abs(x) <= 1 && Math.abs(y) <= 1;
      for (let list = 0; list < 2; list++) {
        this.set(list, corner, size, rests && this.indices[list] === 0 ? 0 : this.vectors[list], this.indices[list]);
      }
      return;
    }
    const first = source && index >= 0 ? this.indexOf(source.ids[model]) : 0;
    const scale = this.scales[first] ?? WHOLE;
    const forward = vectorOf((scale * x + 128) >> 8, (scale * y + 128) >> 8);
    this.set(0, corner, size, forward, first);
    this.set(1, corner, size, vectorOf(xOf(forward) - x, yOf(forward) - y), 0);
  }

  private indexOf(id: number): number {
    return Math.max(
      0,
      this.slice.lists[0].findIndex((frame) => frame?.id === id),
    );
  }

  private set(list: number, corner: number, size: number, vector: number, index: number): void {
    this.slice.picture.motion[list].set(corner, size, size, vector, index, idOf(this.slice, list, index));
  }
}
