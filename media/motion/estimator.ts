/** Block-matching motion estimation on the array, a frame at a time. */
import {
  type CompileOptions,
  InputError,
  type Machine,
  type MachineOptions,
  openMachine,
  type RunReport,
} from '../../contexts/index.js';
import { FrameStore } from './frame-store.js';
import { type BlockMotion, type Luma, squaredError } from './picture.js';
import type { PartSearch, SearchSettings } from './search.js';
import { SEARCHES, type SearchName, settingsOf } from './settings.js';

export interface MotionOptions extends CompileOptions, MachineOptions, Partial<SearchSettings> {
  readonly search: SearchName;
}

/** How a frame is predicted from the one before. */
export interface MotionField {
  /** The first frame of a clip is 0, and has no field. */
  readonly frame: number;
  readonly picture: Luma;
  /** In raster order. */
  readonly blocks: readonly BlockMotion[];
  /** Of the predicted luma, in dB; infinite if the prediction is exact. */
  readonly psnr: number;
}

export interface MotionReport extends RunReport {
  readonly search: SearchName;
  readonly block: number;
  /** 0 for the search `zero`. */
  readonly range: number;
  readonly width: number;
  readonly height: number;
  /** All frames, the first too. */
  readonly frames: number;
  readonly blocks: number;
  readonly cyclesPerBlock: number;
  readonly pointsSearched: number;
  readonly pointsPerBlock: number;
  /** From the mean squared error of all predicted luma, in dB; infinite if the prediction is exact. */
  readonly psnr: number;
}

export interface MotionEstimator {
  /** Takes a clip's next frame, and gives its motion from the one before, if there was one. */
  add(picture: Luma): MotionField | undefined;
  /** The work so far. There is none before the second frame. */
  report(): MotionReport;
}

export async function openMotionEstimator(options: MotionOptions): Promise<MotionEstimator> {
  const settings = settingsOf(options.search, options);
  const search = SEARCHES[options.search];
  const defines = { ...search.defines?.(settings), ...options.defines };
  const machine = await openMachine(search.program, { checks: false, ...options, defines });
  return new Estimator(options.search, settings, machine);
}

function psnrOf(error: number, pixels: number): number {
  return 10 * Math.log10((255 ** 2 * pixels) / error);
}

class Estimator implements MotionEstimator {
  private readonly searchPart: PartSearch;
  private readonly store: FrameStore;
  private readonly totals = { frames: 0, blocks: 0, points: 0, squaredError: 0 };
  private reference?: Luma;
  private previous: readonly BlockMotion[] = [];

  constructor(
    private readonly search: SearchName,
    private readonly settings: SearchSettings,
    private readonly machine: Machine,
  ) {
    this.searchPart = SEARCHES[search].start(machine, settings);
    this.store = new FrameStore(machine);
  }

  add(given: Luma): MotionField | undefined {
    this.checkSize(given);
    const picture = { width: given.width, height: given.height, pixels: Uint8Array.from(given.pixels) };
    this.store.add(picture);
    const field = this.reference && this.estimate(picture, this.reference);
    this.reference = picture;
    this.totals.frames++;
    return field;
  }

  report(): MotionReport {
    const { search, settings, reference, totals } = this;
    const { frames, blocks, points } = totals;
    if (!reference || frames < 2) throw new InputError(`motion needs two frames or more, and the clip has ${frames}`);
    const { width, height } = reference;
    const run = this.machine.report();
    return {
      ...run,
      search,
      block: settings.block,
      range: SEARCHES[search].settings.includes('range') ? settings.range : 0,
      width,
      height,
      frames,
      blocks,
      cyclesPerBlock: run.cycles / blocks,
      pointsSearched: points,
      pointsPerBlock: points / blocks,
      psnr: psnrOf(totals.squaredError, (frames - 1) * width * height),
    };
  }

  private estimate(current: Luma, reference: Luma): MotionField {
    const { totals } = this;
    const found = this.searchFrame(current.width);
    const error = found.reduce((sum, motion) => sum + squaredError(current, reference, motion), 0);
    totals.points += found.reduce((sum, { points }) => sum + points, 0);
    totals.blocks += found.length;
    totals.squaredError += error;
    this.previous = found;
    return { frame: totals.frames, picture: current, blocks: found, psnr: psnrOf(error, current.pixels.length) };
  }

  private searchFrame(width: number): BlockMotion[] {
    const { search, settings, previous } = this;
    const found: BlockMotion[] = [];
    for (const part of this.store.parts(settings.block, SEARCHES[search].needs(settings))) {
      let index = 0;
      for (const match of this.searchPart(part, { width, found, previous }))
        found.push({ ...part.blocks[index++], ...match });
    }
    return found;
  }

  private checkSize({ width, height, pixels }: Luma): void {
    const frame = `frame ${this.totals.frames} is ${width} × ${height}`;
    if (![width, height].every((side) => Number.isInteger(side) && side > 0) || pixels.length !== width * height) {
      throw new InputError(`${frame}, but has ${pixels.length} pixels`);
    }
    const first = this.reference ?? { width, height };
    if (width !== first.width || height !== first.height) {
      throw new InputError(`${frame}, but those before are ${first.width} × ${first.height}`);
    }
  }
}
