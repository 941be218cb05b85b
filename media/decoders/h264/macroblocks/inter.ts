/** The partitions, reference indices and vectors of inter macroblocks (7.3.5.1, 7.3.5.2, 8.4.1). */
import { DirectPrediction } from './direct.js';
import { vectorOf, xOf, yOf } from './picture.js';
import { idOf, type Slice } from './slice.js';
import { predictVector, skipVector } from './vector-prediction.js';

/** A partition's size in blocks, and for each partition a bit for each list that it uses. Direct prediction has none. */
interface Shape {
  readonly width: number;
  readonly height: number;
  readonly lists: readonly number[];
}

const [DIRECT, L0, L1, BI] = [0, 1, 2, 3];

function shape(width: number, height: number, ...lists: number[]): Shape {
  return { width, height, lists };
}

/** Tables 7-13 and 7-14, up to the types with sub-macroblocks. */
const P_TYPES = [shape(4, 4, L0), shape(4, 2, L0, L0), shape(2, 4, L0, L0)];
const B_PAIRS = [
  [L0, L0],
  [L1, L1],
  [L0, L1],
  [L1, L0],
  [L0, BI],
  [L1, BI],
  [BI, L0],
  [BI, L1],
  [BI, BI],
];
const B_TYPES = [
  ...[DIRECT, L0, L1, BI].map((lists) => shape(4, 4, lists)),
  ...B_PAIRS.flatMap((pair) => [shape(4, 2, ...pair), shape(2, 4, ...pair)]),
];
const P_8X8_REF0 = 4;

/** Tables 7-17 and 7-18. */
const P_SUB_TYPES = [shape(2, 2, L0), shape(2, 1, L0), shape(1, 2, L0), shape(1, 1, L0)];
const B_SUB_TYPES = [
  ...[DIRECT, L0, L1, BI].map((lists) => shape(2, 2, lists)),
  ...[L0, L1, BI].flatMap((lists) => [shape(2, 1, lists), shape(1, 2, lists)]),
  ...[L0, L1, BI].map((lists) => shape(1, 1, lists)),
];

const ALL_QUARTERS = 15;

/** A part of the macroblock with one reference index in each list, and the size of its pieces with one vector. */
class Partition {
  x = 0;
  y = 0;
  width = 0;
  height = 0;
  lists = DIRECT;
  pieces: Shape = P_TYPES[0];
}

export class InterReader {
  private readonly direct: DirectPrediction;
  private readonly partitions = [0, 1, 2, 3].map(() => new Partition());
  private count = 0;

  constructor(private readonly slice: Slice) {
    this.direct = new DirectPrediction(slice);
  }

  skip(): void {
    const { header, cursor, picture } = this.slice;
    if (header.type === 'B') return this.direct.predict(ALL_QUARTERS);
    const [motion] = picture.motion;
    motion.set(16 * cursor.address, 4, 4, skipVector(cursor, motion), 0, idOf(this.slice, 0, 0));
  }

  /** Gives whether the macroblock may use the 8 × 8 transform. */
  read(type: number): boolean {
    const { header, elements } = this.slice;
    const isB = header.type === 'B';
    const whole = (isB ? B_TYPES : P_TYPES).at(type);
    let directQuarters = 0;
    let hasSmallPieces = false;
    this.count = whole ? whole.lists.length : 4;
    for (let k = 0; k < this.count; k++) {
      const part = this.partitions[k];
      part.pieces = whole ?? (isB ? B_SUB_TYPES : P_SUB_TYPES)[elements.subMacroblockType()];
      part.lists = part.pieces.lists[whole ? k : 0];
      part.width = whole ? whole.width : 2;
      part.height = whole ? whole.height : 2;
      part.x = (k * part.width) & 3;
      part.y = ((k * part.width) >> 2) * part.height;
      if (part.lists === DIRECT) directQuarters |= whole ? ALL_QUARTERS : 1 << k;
      hasSmallPieces ||= part.pieces.width * part.pieces.height < 4;
    }
    if (directQuarters !== 0) this.direct.predict(directQuarters);
    const lists = header.referenceCounts.length;
    for (let list = 0; list < lists; list++)
      this.readIndices(list, !isB && type === P_8X8_REF0 ? 1 : header.referenceCounts[list]);
    for (let list = 0; list < lists; list++) this.readVectors(list);
    return !hasSmallPieces && (directQuarters === 0 || header.parameters.sequence.direct8x8Inference);
  }

  private readIndices(list: number, choices: number): void {
    const { cursor, elements, picture } = this.slice;
    for (let k = 0; k < this.count && choices > 1; k++) {
      const { x, y, width, height, lists } = this.partitions[k];
      if (!((lists >> list) & 1)) continue;
      picture.motion[list].set(cursor.block(x, y), width, height, 0, elements.referenceIndex(list, x, y, choices), -1);
    }
  }

  private readVectors(list: number): void {
    const { cursor, elements, picture } = this.slice;
    const motion = picture.motion[list];
    for (let k = 0; k < this.count; k++) {
      const part = this.partitions[k];
      if (!((part.lists >> list) & 1)) continue;
      const { width, height } = part.pieces;
      const index = Math.max(0, motion.indices[cursor.block(part.x, part.y)]);
      for (let y = part.y; y < part.y + part.height; y += height) {
        for (let x = part.x; x < part.x + part.width; x += width) {
          const predicted = predictVector(cursor, motion, index, x, y, width, height);
          const difference = elements.vectorDifference(list, x, y, width, height);
          const vector = vectorOf(xOf(predicted) + xOf(difference), yOf(predicted) + yOf(difference));
          motion.set(cursor.block(x, y), width, height, vector, index, idOf(this.slice, list, index));
        }
      }
    }
  }
}
