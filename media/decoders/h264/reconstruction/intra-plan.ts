/** Turns intra macroblocks into the runs and jobs of `h264-intra.ara`, each block in its wave. */
import { DirectionalJobs, NeighboursRuns, PlaneCorners } from '../kernels/h264-intra.bindings.js';
import { CODED_ORDER } from '../macroblocks/cursor.js';
import { INTRA } from './band.js';
import { AROUND, DC, NEEDED_SIDES, PLANE, SIDE, sidesOfBlock, VERTICAL } from './intra-modes.js';
import { planesAddress, type Target } from './target.js';
import type { Predictor, Wave, Waves } from './waves.js';

const BOTH_SIDES = SIDE.left | SIDE.top;
const DIAGONAL_DOWN_LEFT = 3;
const VERTICAL_LEFT = 7;
/** The weights of a DC block's neighbours add up to this. */
const DC_WEIGHT = 32;
/** The samples that the filter of 8 × 8 blocks takes in before it gives one. */
const FILTER_FILL = 2;

export class IntraPlan {
  private readonly run = NeighboursRuns.blank();
  private readonly job = DirectionalJobs.blank();
  private readonly base: number;
  private readonly stride: number;
  private predictor!: Predictor;
  /** The neighbours of the job that is being made. */
  private count = 0;
  private toSkip = 0;

  constructor(
    private readonly target: Target,
    private readonly waves: Waves,
  ) {
    this.base = planesAddress(target);
    this.stride = target.layout.stride;
  }

  add(records: Int32Array): void {
    for (let at = 0; at < records.length; at += INTRA.size) {
      const x = records[at + INTRA.x];
      const y = records[at + INTRA.y];
      const sides = records[at + INTRA.sides];
      const size = records[at + INTRA.blockSize];
      if (this.target.chroma) {
        for (const left of [x, x + this.stride])
          this.addWhole(left >> 1, y >> 1, 8, records[at + INTRA.chromaMode], sides);
      } else if (size === 16) {
        this.addWhole(x, y, 16, records[at + INTRA.modes], sides);
      } else {
        for (let k = 0; k < 16; k += (size * size) >> 4) {
          const block = CODED_ORDER[k];
          const ofBlock = sidesOfBlock(sides, block & 3, block >> 2, size >> 2);
          this.addBlock(x + 4 * (block & 3), y + (block & 12), size, records[at + INTRA.modes + block], ofBlock);
        }
      }
    }
  }

  /** Intra 4 × 4 or 8 × 8. */
  private addBlock(x: number, y: number, size: number, mode: number, sides: number): void {
    const used = mode === DC ? sides & BOTH_SIDES : NEEDED_SIDES[mode];
    const isLong = mode === DIAGONAL_DOWN_LEFT || mode === VERTICAL_LEFT;
    const smooth = size === 8;
    const usesTopRight = isLong || (smooth && used & SIDE.top);
    const reached = used | (sides & ((usesTopRight ? SIDE.topRight : 0) | (smooth ? SIDE.corner : 0)));
    this.predictor = this.waveOf(x, y, size, reached).predictors[size >> 3];
    const { stride } = this;
    const corner = this.base + y * stride + x;
    const left = corner - 1;
    const top = corner - stride;
    const bottomLeft = left + (size - 1) * stride;
    const hasCorner = (sides & SIDE.corner) !== 0;
    this.run.smooth = Number(smooth);

    // The filter takes a sample more at each end of a line: the next one if it is there, or else the last again.
    if (used & SIDE.left) {
      if (smooth) this.beginLine(bottomLeft);
      this.addRun(bottomLeft, size + Number(used === AROUND), -stride);
      if (smooth && used !== AROUND) this.addRun(hasCorner ? top - 1 : left, 1, 0);
    }
    if (used & SIDE.top) {
      if (smooth && used !== AROUND) this.beginLine(hasCorner ? top - 1 : top);
      const wanted = (isLong ? 2 * size : size) + Number(smooth);
      const present = Math.min(wanted, sides & SIDE.topRight ? 2 * size : size);
      this.addRun(top, present, 1);
      if (present < wanted) this.addRun(top + present - 1, wanted - present, 0);
    }
    this.run.smooth = 0;
    this.addJob(corner, mode);
  }

  /** Intra 16 × 16, or a chroma plane. */
  private addWhole(x: number, y: number, size: number, mode: number, sides: number): void {
    const { stride } = this;
    const wave = this.waveOf(x, y, size, mode === DC ? sides & BOTH_SIDES : NEEDED_SIDES[mode]);
    const corner = this.base + y * stride + x;
    if (mode === PLANE) return this.addPlane(wave, corner, size);
    if (mode === DC && size === 8) return this.addChromaDc(wave, corner, sides);
    this.predictor = wave.predictors[1];
    // A quarter that has the neighbours of the one before takes none.
    for (let first = 0; first < size; first += 8) {
      if (mode === DC ? first === 0 : mode === VERTICAL) {
        if (sides & SIDE.top) this.addRun(corner - stride + first, mode === DC ? 16 : 8, 1);
      }
      if (mode === DC ? first === 0 : mode !== VERTICAL) {
        const length = mode === DC ? 16 : 8;
        if (sides & SIDE.left) this.addRun(corner - 1 + (first + length - 1) * stride, length, -stride);
      }
      for (let second = 0; second < size; second += 8) {
        const offset = mode === VERTICAL ? second * stride + first : first * stride + second;
        this.addJob(corner + offset, mode, first + second > 0);
      }
    }
  }

  /** The blocks off the diagonal use only the side that they touch, if it is there (8.3.4.1 to 8.3.4.3). */
  private addChromaDc(wave: Wave, corner: number, sides: number): void {
    const { stride } = this;
    this.predictor = wave.predictors[0];
    for (let y = 0; y < 8; y += 4) {
      for (let x = 0; x < 8; x += 4) {
        const used = (x === y ? 0 : sides & (x > y ? SIDE.top : SIDE.left)) || sides;
        if (used & SIDE.top) this.addRun(corner - stride + x, 4, 1);
        if (used & SIDE.left) this.addRun(corner - 1 + y * stride, 4, stride);
        this.addJob(corner + y * stride + x, DC);
      }
    }
  }

  private addPlane(wave: Wave, corner: number, size: number): void {
    const { jobs } = (this.predictor = wave.predictors[2]);
    this.addRun(corner - this.stride - 1, size + 1, 1);
    this.addRun(corner - this.stride - 1, size + 1, this.stride);
    this.count = 0;
    const at = jobs.add();
    PlaneCorners.pack(jobs.bytes, at, corner);
  }

  private waveOf(x: number, y: number, size: number, sides: number): Wave {
    const { waves } = this;
    let latest = sides & SIDE.left ? waves.latest(x - 1, y, 1, size) : 0;
    if (sides & SIDE.top) latest = Math.max(latest, waves.latest(x, y - 1, sides & SIDE.topRight ? 2 * size : size, 1));
    if (sides & SIDE.corner) latest = Math.max(latest, waves.latest(x - 1, y - 1, 1, 1));
    return waves.assign(x, y, size, latest + 1);
  }

  private beginLine(start: number): void {
    this.toSkip = FILTER_FILL;
    this.addRun(start, 1, 0);
  }

  private addRun(start: number, length: number, move: number, grey = false): void {
    const { run, predictor } = this;
    run.start = start;
    run.last = length - 1;
    run.skipped = Math.min(this.toSkip, length);
    run.move = move;
    run.grey = Number(grey);
    this.toSkip -= run.skipped;
    this.count += length - run.skipped;
    predictor.samples += length - run.skipped;
    const at = predictor.runs.add();
    NeighboursRuns.pack(predictor.runs.bytes, at, run);
  }

  /** Takes the runs since the last job. A DC block that `repeats` the one before needs none. */
  private addJob(corner: number, mode: number, repeats = false): void {
    const { job, predictor } = this;
    if (mode === DC && this.count === 0 && !repeats) this.addRun(corner, 4, 0, true);
    job.corner = corner;
    job.first_step = -this.count;
    job.pattern = mode > DC ? mode - 1 : mode;
    job.dc_weight = mode === DC ? DC_WEIGHT / (this.count || DC_WEIGHT) : 0;
    this.count = 0;
    const at = predictor.jobs.add();
    DirectionalJobs.pack(predictor.jobs.bytes, at, job);
  }
}
