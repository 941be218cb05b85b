/** Motion vectors: their syntax, their prediction from one macroblock to the next, and dual prime (clause 7.6.3). */
import type { BitReader } from '../common/bit-reader.js';
import { DamageError } from '../common/errors.js';
import {
  BOTTOM_FIELD,
  type Macroblock,
  type Structure,
  TOP_FIELD,
  type Vector,
  WHOLE_FRAME,
} from '../common/macroblock.js';
import { BACKWARD, DMVECTOR, FORWARD, MOTION_CODE } from './header-codes.js';
import type { Picture } from './picture.js';

/** `whole` is frame prediction in a frame picture, and field prediction in a field picture. */
export type MotionType = 'whole' | 'fields' | 'halves' | 'dual-prime';

/** The frames that vectors point into, by direction and then by `Structure`. */
export type References = readonly (readonly number[])[];

const FRAME_MOTION_TYPES = [undefined, 'fields', 'whole', 'dual-prime'] as const;
const FIELD_MOTION_TYPES = [undefined, 'whole', 'halves', 'dual-prime'] as const;

export class MotionVectors {
  /** PMV[r][s][t], at 4r + 2s + t. */
  private readonly predictors = new Int32Array(8);
  private readonly isFrame: boolean;

  constructor(
    private readonly picture: Picture,
    private readonly references: References,
  ) {
    this.isFrame = picture.structure === WHOLE_FRAME;
  }

  reset(): void {
    for (let at = 0; at < this.predictors.length; at++) this.predictors[at] = 0;
  }

  readType(reader: BitReader): MotionType {
    if (this.isFrame && this.picture.framePredFrameDct) return 'whole';
    const type = (this.isFrame ? FRAME_MOTION_TYPES : FIELD_MOTION_TYPES)[reader.read(2)];
    if (!type || (type === 'dual-prime' && this.picture.type !== 'P')) throw new DamageError('invalid motion type');
    return type;
  }

  /** Reads the vectors of the directions that `flags` has, and makes them the macroblock's predictions. */
  read(reader: BitReader, flags: number, type: MotionType, macroblock: Macroblock): void {
    if (type === 'dual-prime') return this.readDualPrime(reader, macroblock);
    macroblock.partition = type;
    macroblock.predictions = 0;
    for (let s = 0; s < 2; s++) {
      if (!hasDirection(flags, s)) continue;
      const vectors = macroblock.vectors[macroblock.predictions++];
      for (let r = 0; r < (type === 'whole' ? 1 : 2); r++) {
        const field = this.isFrame && type === 'whole' ? WHOLE_FRAME : reader.flag() ? BOTTOM_FIELD : TOP_FIELD;
        const x = this.readComponent(reader, r, s, 0, false);
        this.point(vectors[r], s, field, x, this.readComponent(reader, r, s, 1, type === 'fields'));
      }
      if (type === 'whole') this.shareFirstPredictor(s);
    }
  }

  /** Predicts a macroblock that has no vectors of its own, with the predictors as they stand. */
  repeat(flags: number, macroblock: Macroblock): void {
    macroblock.partition = 'whole';
    macroblock.predictions = 0;
    for (let s = 0; s < 2; s++) {
      if (!hasDirection(flags, s)) continue;
      const vector = macroblock.vectors[macroblock.predictions++][0];
      this.point(vector, s, this.picture.structure, this.predictors[2 * s], this.predictors[2 * s + 1]);
    }
  }

  /** Each field averages the field of its own parity with the other, whose vector is scaled by its distance in time. */
  private readDualPrime(reader: BitReader, macroblock: Macroblock): void {
    const x = this.readComponent(reader, 0, 0, 0, false);
    const dx = DMVECTOR.read(reader);
    const y = this.readComponent(reader, 0, 0, 1, this.isFrame);
    const dy = DMVECTOR.read(reader);
    this.shareFirstPredictor(0);
    macroblock.partition = this.isFrame ? 'fields' : 'whole';
    macroblock.predictions = 2;
    for (let part = 0; part < (this.isFrame ? 2 : 1); part++) {
      const top = (this.isFrame ? part : this.picture.structure) === TOP_FIELD;
      const distance = this.isFrame && top !== this.picture.topFieldFirst ? 3 : 1;
      const otherX = halveAwayFromZero(x * distance) + dx;
      const otherY = halveAwayFromZero(y * distance) + dy + (top ? -1 : 1);
      this.point(macroblock.vectors[0][part], 0, top ? TOP_FIELD : BOTTOM_FIELD, x, y);
      this.point(macroblock.vectors[1][part], 0, top ? BOTTOM_FIELD : TOP_FIELD, otherX, otherY);
    }
  }

  /** A frame picture keeps its predictors in lines of the frame, so `inFieldLines` converts from and to them. */
  private readComponent(reader: BitReader, r: number, s: number, t: number, inFieldLines: boolean): number {
    const index = 4 * r + 2 * s + t;
    const scale = inFieldLines ? 1 : 0;
    const residualBits = this.picture.fCode[s][t] - 1;
    const unusedBits = 32 - (5 + residualBits);
    const vector = (((this.predictors[index] >> scale) + readDelta(reader, residualBits)) << unusedBits) >> unusedBits;
    this.predictors[index] = vector << scale;
    return vector;
  }

  private shareFirstPredictor(s: number): void {
    for (let t = 0; t < 2; t++) this.predictors[4 + 2 * s + t] = this.predictors[2 * s + t];
  }

  private point(vector: Vector, s: number, field: Structure, x: number, y: number): void {
    const scale = this.picture.fullPel[s] ? 2 : 1;
    vector.frame = this.references[s][field];
    vector.field = field;
    vector.x = scale * x;
    vector.y = scale * y;
    vector.chromaX = (vector.x / 2) | 0;
    vector.chromaY = (vector.y / 2) | 0;
  }
}

function hasDirection(flags: number, s: number): boolean {
  return (flags & (s === 0 ? FORWARD : BACKWARD)) !== 0;
}

function readDelta(reader: BitReader, residualBits: number): number {
  const motionCode = MOTION_CODE.read(reader);
  if (motionCode === 0) return 0;
  const negative = reader.flag();
  const magnitude = ((motionCode - 1) << residualBits) + reader.read(residualBits) + 1;
  return negative ? -magnitude : magnitude;
}

function halveAwayFromZero(value: number): number {
  return (value + (value > 0 ? 1 : 0)) >> 1;
}
