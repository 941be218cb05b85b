/** Hands a codec's steps to a crew, and makes frames and counts of what comes back. */
import { y4mPlaneSizes } from '../../formats/y4m.js';
import { batchCount, shareBounds } from './back-end.js';
import { aligned, BufferPool } from './buffer-pool.js';
import type { Step } from './codec.js';
import type { Crew, Task } from './crew/crew.js';
import type { FrameStore } from './frame-store.js';
import type { Frame } from './frame.js';
import { JOB_BYTES } from './motion-jobs.js';
import type { PictureWork } from './picture-work.js';

export interface FrameOptions {
  /** Gives each frame its `macroblockCycles`. */
  readonly macroblockCycles?: boolean;
  /** A frame's planes hold only until the next frame is asked for, which saves making new ones. */
  readonly reusePlanes?: boolean;
}

export class Player {
  macroblocks = 0;
  concealedMacroblocks = 0;
  private store?: FrameStore;
  private readonly pool = new BufferPool();
  /** By frame, the cycles of each macroblock that has been decoded into it since it was last shown. */
  private readonly cycleMaps = new Map<number, Float32Array>();

  constructor(
    readonly crew: Crew,
    private readonly options: FrameOptions,
  ) {}

  /** Takes the next step, and gives the frames that are ready. */
  async *play(step: Step): AsyncGenerator<Frame> {
    yield* this.framesOf(this.crew.add(this.taskFor(step)));
    // With any crew, the next picture's bits are read on an empty array.
    if (step.kind === 'picture') this.crew.machine.unload();
  }

  /** Carries out every step so far, and gives the frames that are left. */
  finish(): AsyncGenerator<Frame> {
    return this.framesOf(this.crew.finish());
  }

  private taskFor(step: Step): Task {
    if (step.kind === 'store') this.store = step.store;
    const { store } = this;
    if (!store) throw new Error('a codec used frames before it laid them out');
    if (step.kind === 'show') return { step, store, bounds: [0, 1], planes: this.planesFor(store) };
    if (step.kind !== 'picture') return { step, store, bounds: [0, 1] };
    const batchCycles = this.options.macroblockCycles ? sharedFloats(batchCount(step)) : undefined;
    return { step, store, bounds: shareBounds(step, this.crew.machine.sideBySide), batchCycles };
  }

  private planesFor(store: FrameStore): Uint8Array<SharedArrayBuffer>[] {
    const sizes = y4mPlaneSizes(store);
    const [luma, chroma] = sizes.map(aligned);
    const buffer = this.pool.take(luma + 2 * chroma);
    return [0, luma, luma + chroma].map((start, plane) => new Uint8Array(buffer, start, sizes[plane]));
  }

  private async *framesOf(tasks: Iterable<Task> | AsyncIterable<Task>): AsyncGenerator<Frame> {
    for await (const { step, store, batchCycles, planes = [] } of tasks) {
      if (step.kind === 'store') this.cycleMaps.clear();
      if (step.kind === 'picture') {
        this.macroblocks += step.macroblocks;
        this.concealedMacroblocks += step.concealed;
        if (batchCycles) addCycles(this.cycleMap(store, step.target), step, batchCycles);
      }
      if (step.kind !== 'show') continue;
      const { macroblockCycles, reusePlanes } = this.options;
      const { format, type } = step;
      const frame = { planes: reusePlanes ? planes : planes.map((plane) => plane.slice()), format, type };
      yield macroblockCycles ? { ...frame, macroblockCycles: this.cycleMap(store, step.frame) } : frame;
      this.cycleMaps.delete(step.frame);
      this.pool.giveBack(planes[0].buffer);
    }
  }

  private cycleMap({ columns, rows }: FrameStore, frame: number): Float32Array {
    const map = this.cycleMaps.get(frame) ?? new Float32Array(columns * rows);
    this.cycleMaps.set(frame, map);
    return map;
  }
}

function sharedFloats(count: number): Float32Array {
  return new Float32Array(new SharedArrayBuffer(count * Float32Array.BYTES_PER_ELEMENT));
}

/** The jobs of a batch share its cycles evenly. */
function addCycles(map: Float32Array, work: PictureWork, batchCycles: Float32Array): void {
  work.parseCycles.forEach((cycles, place) => (map[place] += cycles));
  let owner = 0;
  batchCycles.forEach((cycles, batch) => {
    const [first, end] = [work.bounds.jobs[batch] / JOB_BYTES, work.bounds.jobs[batch + 1] / JOB_BYTES];
    for (let job = first; job < end; job++) {
      while (work.jobEnds[owner] <= job) owner++;
      map[work.places[owner]] += cycles / (end - first);
    }
  });
}
