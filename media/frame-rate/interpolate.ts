/** Stages 4 to 7: compensation, the detection and refinement of doubtful sub-blocks, and overlapped compensation. */
import type { Machine } from '../../contexts/index.js';
import { batchesOf, launch } from '../hosts/launch.js';
import { EDGES, Grid, plus, scaled, square, ZERO, type Point, type Size } from './grid.js';
import { termsOf } from './terms.js';
import { cheapest, compare, type Resident } from './matcher.js';

/** Where a sub-block's pixels come from. */
interface Prediction {
  /** To its place in the earlier picture, and in the later. They may be fractions. */
  readonly offsets: readonly Point[];
  /** The later one's share, from 0 to 1. */
  readonly later: number;
}

export interface Scene {
  readonly machine: Machine;
  /** The luma's first. */
  readonly shapes: readonly Size[];
  /** The earlier and the later. */
  readonly pictures: readonly Resident[];
  /** Where a plane of the new picture is made. */
  readonly canvas: number;
}

const SUB_BLOCK = 16;
const QUARTER = 8;
const MOST_DIFFERENCE = 2;
const TRUSTED = 512;
const REFINEMENTS = square(2, 4);
const BATCH = 256;

export class Interpolation {
  /** The sub-blocks that were refined. */
  readonly flagged: number;
  private readonly predictions: Grid<Prediction>;

  /** `motion` leads from the earlier picture to the later, and the new one lies at `time` between 0 and 1. */
  constructor(
    private readonly scene: Scene,
    motion: Grid<Point>,
    private readonly time: number,
    private readonly later: number,
  ) {
    const vectors = new Grid(motion.size, SUB_BLOCK, (corner) => motion.at(corner));
    this.predictions = new Grid(motion.size, SUB_BLOCK, (corner) => this.along(vectors.at(corner)));
    const doubts = this.detect(vectors);
    if (doubts.length > 0) this.paint(0, false);
    for (const { corner, vector } of doubts) this.predictions.set(corner, this.refine(corner, vector));
    this.flagged = doubts.length;
  }

  /** Makes a plane on the canvas. */
  paint(plane: number, blends = true): void {
    const { machine, shapes, pictures, canvas } = this.scene;
    const { predictions } = this;
    const { width, height } = shapes[plane];
    const [across, down] = [pitchOf(shapes[0].width, width), pitchOf(shapes[0].height, height)];
    const planes = pictures.map((picture) => picture.planes[plane]);
    const quarters = new Grid(shapes[0], QUARTER, () => 0).corners.map((corner) => {
      const at = scaled(corner, 1 / across, 1 / down);
      const shape = {
        width: Math.min(QUARTER / across, width - at.x),
        height: Math.min(QUARTER / down, height - at.y),
      };
      return { corner, at, shape, right: corner.x % SUB_BLOCK > 0, bottom: corner.y % SUB_BLOCK > 0 };
    });

    for (const batch of batchesOf(quarters, BATCH)) {
      const predictedBy = (step: (quarter: (typeof batch)[number]) => Point[]): Uint8Array => {
        const terms = batch.flatMap((quarter) => {
          const home = { x: quarter.corner.x & -SUB_BLOCK, y: quarter.corner.y & -SUB_BLOCK };
          const { offsets, later } = predictions.at(predictions.around(home, step(quarter))[0] ?? home);
          const places = offsets.map(({ x, y }) => plus(quarter.at, { x: x / across, y: y / down }));
          return termsOf(planes, places, later).map((term) => ({ ...term, ...quarter.shape }));
        });
        machine.charge('job', terms.length);
        return launch(machine.kernel('compensate'), { terms }, { width, height }).bytes('pixels');
      };
      const own = predictedBy(() => []);
      const beside = blends ? predictedBy(({ right }) => [EDGES[2 + Number(right)]]) : own;
      const beyond = blends ? predictedBy(({ bottom }) => [EDGES[Number(bottom)]]) : own;
      const records = batch.map(({ at, shape, right, bottom }) => ({
        ...shape,
        right,
        bottom,
        to: canvas + at.y * width + at.x,
      }));
      machine.charge('job', records.length);
      launch(
        machine.kernel('overlap'),
        { quarters: records, own, beside, beyond },
        { stride: width, 'pitch[0]': across, 'pitch[1]': down },
      );
    }
  }

  private along(vector: Point): Prediction {
    return { offsets: [plus(ZERO, vector, -this.time), plus(ZERO, vector, 1 - this.time)], later: this.later };
  }

  /** The sub-blocks beside one that moves differently and matches better, each with the vector to start from. */
  private detect(vectors: Grid<Point>): { corner: Point; vector: Point }[] {
    const { machine, shapes, pictures } = this.scene;
    const bilateral = batchesOf(vectors.corners, BATCH).flatMap((corners) => {
      const pairs = corners.map((corner) =>
        this.predictions.at(corner).offsets.map((offset) => plus(corner, scaled(offset, 1))),
      );
      return compare(machine, shapes[0], pictures, SUB_BLOCK, pairs).items<number>('costs');
    });
    const costs = new Grid(vectors.size, SUB_BLOCK, () => 0);
    costs.corners.forEach((corner, index) => costs.set(corner, bilateral[index]));

    return vectors.corners.flatMap((corner) => {
      const own = vectors.at(corner);
      const differs = ({ x, y }: Point): boolean =>
        Math.max(Math.abs(x - own.x), Math.abs(y - own.y)) > MOST_DIFFERENCE;
      const better = vectors.around(corner, EDGES).filter((other) => costs.at(other) < costs.at(corner));
      const rivals = better.map((other) => vectors.at(other)).filter(differs);
      if (rivals.length === 0) return [];
      return [
        {
          corner,
          vector:
            costs.at(corner) < TRUSTED
              ? own
              : scaled(
                  rivals.reduce((a, b) => plus(a, b)),
                  1 / rivals.length,
                ),
        },
      ];
    });
  }

  /** The place in each picture whose border best continues what lies round the sub-block. If one alone is used, the better. */
  private refine(corner: Point, vector: Point): Prediction {
    const { machine, shapes, pictures, canvas } = this.scene;
    const params = { 'block.x': corner.x, 'block.y': corner.y, picture: canvas, ...shapes[0] };
    const [earlier, later] = this.along(vector).offsets.map((centre, picture) => {
      const offsets = REFINEMENTS.map((step) => plus(centre, step));
      const candidates = offsets.map((offset) => ({
        at: { ...plus(corner, scaled(offset, 1)) },
        plane: pictures[picture].planes[0],
      }));
      machine.charge('job', candidates.length);
      const { index, cost } = cheapest(
        machine,
        launch(machine.kernel('boundary'), { candidates }, params).bytes('costs'),
      );
      return { offset: offsets[index], cost };
    });
    const usesOne = Number.isInteger(this.later);
    return { offsets: [earlier.offset, later.offset], later: usesOne ? Number(later.cost < earlier.cost) : this.later };
  }
}

/** The luma pixels to a plane's one. A smaller plane's size is rounded up. */
function pitchOf(luma: number, own: number): number {
  return [1, 2, 4].find((pitch) => Math.ceil(luma / pitch) === own) ?? 1;
}
