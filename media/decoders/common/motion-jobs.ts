/**
 * Turns macroblocks into jobs for `mc.ara`. A job predicts a strip that is 8 pixels wide, has one vector, and lies in
 * one block. Most blocks are one strip; they are cut up where prediction and transform group lines differently.
 */
import { ByteQueue } from './byte-queue.js';
import { CB, CR, frameBytes, type FrameStore, LUMA, planeAddress, STRIDE } from './frame-store.js';
import { type Macroblock, type Structure, type Vector, WHOLE_FRAME } from './macroblock.js';

export const JOB_BYTES = 8;
/** Eight strips of one line, each with two predictions. */
export const MAX_JOBS_PER_BLOCK = 16;
/** In place of a slot, for a block that has no residual. */
export const UNCODED = -1;

/** The `job` record of `mc.ara`: the byte that follows `source`, and the byte that follows `destination`. */
const CODED = 1 << 6;
const ALTERNATE_RESIDUAL = 1 << 7;
const [INTRA, ONLY, FIRST, SECOND] = [0, 1, 2, 3];
const HALF_X_BIT = 2;
const HALF_Y_BIT = 3;
const ALTERNATE_LINES = 1 << 4;
const LAST_ROW_BIT = 5;

/** From the block before to each block of a uniform macroblock, in bytes; 0 where the vector changes too. */
const STEPS = [0, 8, 8 * STRIDE - 8, 8, 0, STRIDE / 2];
const ADDRESS_MASK = 0xffffff;

export class MotionJobs {
  readonly queue = new ByteQueue();
  private readonly frameBytes: number;
  /** By plane, where it starts in frame 0. */
  private readonly origins: readonly number[];
  private target = 0;
  private structure: Structure = WHOLE_FRAME;
  /** The macroblock being cut up. */
  private row = 0;
  private column = 0;
  /** Each of its blocks is one strip, and those of a plane differ only in their places. Most macroblocks are so. */
  private isUniform = false;
  /** Its block: the plane, the left edge, and the place in the batch's residual. */
  private plane = LUMA;
  private x = 0;
  private slot = UNCODED;

  constructor(private readonly store: FrameStore) {
    this.frameBytes = frameBytes(store);
    this.origins = [LUMA, CB, CR].map((plane) => planeAddress(store, 0, plane));
  }

  get count(): number {
    return this.queue.length / JOB_BYTES;
  }

  begin(target: number, structure: Structure): void {
    this.target = target;
    this.structure = structure;
  }

  moveTo(macroblock: Macroblock): void {
    this.row = (macroblock.address / this.store.columns) | 0;
    this.column = macroblock.address - this.row * this.store.columns;
    this.isUniform = this.structure === WHOLE_FRAME && macroblock.partition === 'whole' && !macroblock.fieldDct;
    for (let k = 0; k < macroblock.predictions; k++) this.isUniform &&= this.staysInside(macroblock.vectors[k][0]);
  }

  /** Queues the jobs that reconstruct block 0 to 5 of the macroblock that it has moved to. Blocks come in order. */
  addBlock(macroblock: Macroblock, block: number, slot: number): void {
    if (this.isUniform && STEPS[block] !== 0) return this.repeatBlock(macroblock.predictions, STEPS[block], slot);
    const { row, column } = this;
    this.slot = slot;
    this.plane = block < 4 ? LUMA : block - 3;
    this.x = block < 4 ? 16 * column + 8 * (block & 1) : 8 * column;
    if (block < 4) this.addLuma(macroblock, block, 16 * row);
    else this.addChroma(macroblock, 8 * row);
  }

  /** Whether no luma block's prediction needs moving back inside the border. */
  private staysInside({ field, x, y }: Vector): boolean {
    const { columns, rows, border } = this.store;
    const left = 32 * this.column + x;
    const top = 32 * this.row + y;
    const isAcross = left >= -2 * border && left <= 32 * (columns - 1) + 2 * border;
    return field === WHOLE_FRAME && isAcross && top >= -2 * border && top <= 32 * (rows - 1) + 2 * border;
  }

  /** Queues the jobs of the block before again, `step` bytes further on. The last of them has the residual. */
  private repeatBlock(predictions: number, step: number, slot: number): void {
    const { queue } = this;
    const count = Math.max(1, predictions);
    for (let k = 1; k <= count; k++) {
      const earlier = queue.length - count * JOB_BYTES;
      const source = (queue.wordAt(earlier) + step) & ADDRESS_MASK;
      queue.appendPair(
        k === count ? source | (residualByteOf(slot, 0) << 24) : source,
        queue.wordAt(earlier + 4) + step,
      );
    }
  }

  private addLuma(macroblock: Macroblock, block: number, top: number): void {
    const { partition } = macroblock;
    const half = block >> 1;
    const columnCoded = (macroblock.pattern & (0b101000 >> (block & 1))) !== 0;
    const byField = columnCoded ? macroblock.fieldDct : partition === 'fields';
    if (!byField) {
      const part = partition === 'quarters' ? block : partition === 'halves' ? half : 0;
      if (partition === 'fields') this.addBothFields(macroblock, top + 8 * half);
      else this.addAdjacentLines(macroblock, part, top + 8 * half, 8, 0);
    } else if (partition === 'fields') {
      this.addStrip(macroblock, half, top + half, 8, ALTERNATE_LINES, 0);
    } else if (interpolatesVertically(macroblock)) {
      for (let row = 0; row < 8; row++) this.addStrip(macroblock, 0, top + half + 2 * row, 1, 0, row);
    } else {
      this.addStrip(macroblock, 0, top + half, 8, ALTERNATE_LINES, 0);
    }
  }

  private addChroma(macroblock: Macroblock, top: number): void {
    if (macroblock.partition === 'fields') {
      this.addBothFields(macroblock, top);
    } else if (macroblock.partition === 'halves') {
      for (let half = 0; half < 2; half++) this.addAdjacentLines(macroblock, half, top + 4 * half, 4, 4 * half);
    } else {
      this.addAdjacentLines(macroblock, 0, top, 8, 0);
    }
  }

  private addBothFields(macroblock: Macroblock, top: number): void {
    for (let field = 0; field < 2; field++) {
      this.addStrip(macroblock, field, top + field, 4, ALTERNATE_LINES, ALTERNATE_RESIDUAL | field);
    }
  }

  /** Lines that are adjacent in the picture, and so alternate in the frame if the picture is a field. */
  private addAdjacentLines(macroblock: Macroblock, part: number, top: number, rows: number, residual: number): void {
    if (this.structure === WHOLE_FRAME) this.addStrip(macroblock, part, top, rows, 0, residual);
    else this.addStrip(macroblock, part, 2 * top + this.structure, rows, ALTERNATE_LINES, residual);
  }

  /** `line` counts lines of the frame, and `residual` lines of the block. */
  private addStrip(
    macroblock: Macroblock,
    part: number,
    line: number,
    rows: number,
    spacing: number,
    residual: number,
  ): void {
    const { queue, plane } = this;
    const { predictions } = macroblock;
    const destination = this.address(this.target, this.x, line);
    const shape = spacing | ((rows - 1) << LAST_ROW_BIT);
    const residualByte = residualByteOf(this.slot, residual);
    if (predictions === 0) {
      queue.appendPair(destination | (residualByte << 24), destination | ((shape | INTRA) << 24));
    }
    for (let k = 0; k < predictions; k++) {
      const vector = macroblock.vectors[k][part];
      const dx = plane === LUMA ? vector.x : vector.chromaX;
      const dy = plane === LUMA ? vector.y : vector.chromaY;
      const role = predictions === 1 ? ONLY : FIRST + k;
      const source = this.sourceAddress(vector, dx, dy, line, spacing === 0 ? rows : 2 * rows - 1);
      const control = shape | role | ((dx & 1) << HALF_X_BIT) | ((dy & 1) << HALF_Y_BIT);
      queue.appendPair(
        source | (role === ONLY || role === SECOND ? residualByte << 24 : 0),
        destination | (control << 24),
      );
    }
  }

  /** Where a strip that spans `lines` lines of the frame is read from. It is kept inside the reference's border. */
  private sourceAddress(vector: Vector, dx: number, dy: number, line: number, lines: number): number {
    const { store, plane } = this;
    const size = plane === LUMA ? 16 : 8;
    const bottom = size * store.rows + store.border;
    const x = clamp(this.x + (dx >> 1), -store.border, size * store.columns + store.border - 8 - (dx & 1));
    const y =
      vector.field === WHOLE_FRAME
        ? clamp(line + (dy >> 1), -store.border, bottom - lines - (dy & 1))
        : 2 * clamp((line >> 1) + (dy >> 1), 0, ((bottom - lines) >> 1) - (dy & 1)) + vector.field;
    return this.address(vector.frame, x, y);
  }

  private address(frame: number, x: number, y: number): number {
    return frame * this.frameBytes + this.origins[this.plane] + y * STRIDE + x;
  }
}

function residualByteOf(slot: number, residual: number): number {
  return slot === UNCODED ? 0 : CODED | (8 * slot + residual);
}

/** A half-pixel step between lines of the frame cannot be made while reading the lines of one field. */
function interpolatesVertically({ predictions, vectors }: Macroblock): boolean {
  return (predictions > 0 && (vectors[0][0].y & 1) === 1) || (predictions > 1 && (vectors[1][0].y & 1) === 1);
}

function clamp(value: number, lowest: number, highest: number): number {
  return Math.max(lowest, Math.min(value, highest));
}
