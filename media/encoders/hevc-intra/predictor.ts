/** The launches of `hevc-intra.ara` on one picture, a batch of blocks at a time. References are the picture's own. */
import { InputError, type Machine } from '../../../contexts/index.js';
import { batchesOf, launch, range } from '../../hosts/launch.js';
import { arenaFor, fetched, padded, roundUp, type BytePlane } from '../../hosts/planes.js';
import type { Plane } from '../../hosts/signals.js';
import { availableChain, DC, directionOf, hasEdgeFilter, isSmoothed, MODES, PLANAR } from './modes.js';

export interface Block {
  readonly x: number;
  readonly y: number;
}

export interface Choice {
  readonly mode: number;
  readonly sad: number;
}

/** A block whose references are ready. */
export interface Prepared extends Block {
  /** The corner's place in its plain chain. */
  readonly origin: number;
  readonly anchors: Readonly<Record<string, number>>;
}

/** A block in one mode. */
export interface Job {
  readonly block: Prepared;
  readonly mode: number;
}

const LANES = 4;
const SMOOTHED = 256;
const MAX_SIDE = 4096;
/** So at most 33 times as many bytes of predictions wait in the host. */
const BATCH_PIXELS = 4096;
const MODES_BY_KERNEL = [[PLANAR], [DC], range(MODES).slice(DC + 1)];

export class IntraPredictor {
  readonly batches: readonly Block[][];
  /** Of whole blocks. */
  private readonly plane: BytePlane;
  private readonly at: Readonly<Record<'source' | 'transposed' | 'prediction' | 'chains', number>>;

  constructor(
    private readonly machine: Machine,
    private readonly picture: Plane,
    private readonly n: number,
  ) {
    const [width, height] = [roundUp(picture.width, n), roundUp(picture.height, n)];
    if (Math.max(width, height) > MAX_SIDE) throw new InputError(`a side of the picture is over ${MAX_SIDE} pixels`);
    this.plane = padded(machine, picture, width, height);
    const [arena, perBatch] = [arenaFor(machine, picture), BATCH_PIXELS / n ** 2];
    const [source, transposed, prediction] = [
      arena.load(this.plane.pixels),
      arena.take(width * height),
      arena.take(width * height),
    ];
    this.at = { source, transposed, prediction, chains: arena.take(2 * SMOOTHED * perBatch) };
    const jobs = [{ start: transposed, across: height, down: 1 }];
    launch(machine.kernel('place'), { jobs, pixels: this.plane.pixels }, { strips: 1, rows: height, lanes: width });
    const blocks = range(height / n).flatMap((row) =>
      range(width / n).map((column) => ({ x: n * column, y: n * row })),
    );
    this.batches = batchesOf(blocks, perBatch);
  }

  /** What it gives holds until the next batch is prepared. */
  prepare(batch: readonly Block[]): Prepared[] {
    const { machine, plane, n, at } = this;
    const chainOf = (index: number): number => at.chains + 2 * SMOOTHED * index;
    const blocks = batch.map(({ x, y }, index) => {
      const corner = (at.source + (y - 1) * plane.width + x - 1) & 0xffffff;
      return { corner, chain: chainOf(index), ...availableChain(x, y, n, plane) };
    });
    const anchors = launch(machine.kernel('references'), { blocks }, { n, scale: 32 / n, stride: plane.width }).items(
      'anchors',
    );
    return batch.map((block, index) => ({ ...block, origin: chainOf(index) + 2 * n, anchors: anchors[index] }));
  }

  /** The best of `modes` for each block. */
  choose(blocks: readonly Prepared[], modes: readonly number[]): Choice[] {
    const kernel = this.machine.kernel('choose');
    let rivals: Uint8Array = new Uint8Array(0);
    let choices: Choice[] = [];
    for (const group of MODES_BY_KERNEL.map((own) => own.filter((mode) => modes.includes(mode)))) {
      if (group.length === 0) continue;
      const tried = blocks.flatMap((block) => group.map((mode) => ({ block, mode })));
      const jobs = tried.map((job) => ({
        ...this.sourceWalk(job),
        mode: job.mode,
        first: job.mode === group[0],
        last: job.mode === group.at(-1),
      }));
      const { bytes, items } = launch(
        kernel,
        { jobs, pixels: this.predict(tried), rivals },
        { n: this.n, rivalled: Number(rivals.length > 0) },
      );
      [rivals, choices] = [bytes('choices'), items<Choice>('choices')];
    }
    return choices;
  }

  /** Puts each block's prediction in its place. */
  paint(chosen: readonly Job[]): void {
    const { machine, n } = this;
    for (const modes of MODES_BY_KERNEL) {
      const own = chosen.filter(({ mode }) => modes.includes(mode));
      if (own.length === 0) continue;
      const jobs = own.map((job) => this.predictionWalk(job));
      launch(
        machine.kernel('place'),
        { jobs, pixels: this.predict(own) },
        { strips: n / LANES, rows: n, lanes: LANES },
      );
    }
  }

  painted(): BytePlane {
    return fetched(this.machine, this.at.prediction, this.plane.width, this.picture);
  }

  /** The modes of all the jobs are one kernel's. */
  private predict(jobs: readonly Job[]): Uint8Array {
    const { machine, n } = this;
    const records = jobs.map(({ block: { origin, anchors }, mode }) => ({
      ...anchors,
      ...directionOf(mode),
      origin: origin + (isSmoothed(mode, n) ? SMOOTHED : 0),
      edge_filter: hasEdgeFilter(mode, n),
    }));
    const [{ mode }] = jobs;
    const kernel = machine.kernel(mode === PLANAR ? 'planar' : mode === DC ? 'flat' : 'angular');
    return launch(kernel, { jobs: records }, mode === PLANAR ? { n, scale: 32 / n } : { n }).bytes('pixels');
  }

  private sourceWalk({ block: { x, y }, mode }: Job): { start: number; down: number } {
    const { at, plane } = this;
    if (directionOf(mode).horizontal) return this.walk(at.transposed + x * plane.height + y, plane.height, mode);
    return this.walk(at.source + y * plane.width + x, plane.width, mode);
  }

  private predictionWalk({ block: { x, y }, mode }: Job): { start: number; down: number; across: number } {
    const { width } = this.plane;
    const [across, down] = directionOf(mode).horizontal ? [width, 1] : [1, width];
    return { across, ...this.walk(this.at.prediction + y * width + x, down, mode) };
  }

  /** A negative angle's rows come from the bottom up. */
  private walk(start: number, down: number, mode: number): { start: number; down: number } {
    return directionOf(mode).angle < 0 ? { start: start + (this.n - 1) * down, down: -down } : { start, down };
  }
}
