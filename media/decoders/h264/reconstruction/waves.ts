/**
 * Intra blocks need their neighbours finished, and a launch cannot load what it has stored. So blocks are sorted into
 * waves: each comes one after the latest of those that it reads. Wave 0 has what inter prediction and earlier bands left.
 */
import { DirectionalJobs, NeighboursRuns, PlaneCorners } from '../kernels/h264-intra.bindings.js';
import { Items } from './lists.js';
import type { Target } from './target.js';

/** The jobs of one of the three kernels that predict. */
export class Predictor {
  readonly runs = new Items(NeighboursRuns.bytes);
  readonly jobs: Items;
  /** How many samples its runs give. */
  samples = 0;

  constructor(jobBytes: number) {
    this.jobs = new Items(jobBytes);
  }
}

export class Wave {
  /** For 4 × 4 blocks, 8 × 8 blocks and planes. */
  readonly predictors = [DirectionalJobs, DirectionalJobs, PlaneCorners].map(({ bytes }) => new Predictor(bytes));
  /** Where its residual blocks' records start: for 4 × 4, and for 8 × 8. */
  readonly blocks: readonly number[][] = [[], []];

  clear(): void {
    for (const predictor of this.predictors) predictor.runs.length = predictor.jobs.length = predictor.samples = 0;
    for (const blocks of this.blocks) blocks.length = 0;
  }
}

export class Waves {
  private readonly waves: Wave[] = [];
  private count = 0;
  /** The wave of each 4 × 4 block. */
  private numbers = new Uint16Array(0);
  private across = 0;

  begin({ layout }: Target): void {
    this.across = layout.stride / 4;
    if (this.numbers.length < 4 * layout.rows * this.across)
      this.numbers = new Uint16Array(4 * layout.rows * this.across);
    else if (this.count > 1) this.numbers.fill(0);
    for (const wave of this.all()) wave.clear();
    this.count = 0;
  }

  all(): Wave[] {
    return this.waves.slice(0, this.count);
  }

  at(number: number): Wave {
    while (this.waves.length <= number) this.waves.push(new Wave());
    this.count = Math.max(this.count, number + 1);
    return this.waves[number];
  }

  /** The latest wave of the blocks that some samples lie in. */
  latest(x: number, y: number, width: number, height: number): number {
    let latest = 0;
    for (let row = y >> 2; row <= (y + height - 1) >> 2; row++) {
      for (let column = x >> 2; column <= (x + width - 1) >> 2; column++) {
        latest = Math.max(latest, this.numbers[row * this.across + column]);
      }
    }
    return latest;
  }

  /** Puts a square of samples into a wave, and gives that. */
  assign(x: number, y: number, size: number, number: number): Wave {
    for (let row = y >> 2; row < (y + size) >> 2; row++) {
      for (let column = x >> 2; column < (x + size) >> 2; column++) this.numbers[row * this.across + column] = number;
    }
    return this.at(number);
  }
}
