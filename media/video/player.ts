/** Carries out a codec's steps, one picture behind the codec, so that threads have work while it parses. */
import type { Step } from './codec.js';
import type { Assignment } from './crew-member.js';
import type { Crew } from './crew.js';
import { FrameReader, type FrameStore } from './frame-store.js';
import type { Frame } from './frame.js';
import { JOB_BYTES } from './motion-jobs.js';
import type { PictureWork } from './picture-builder.js';

/** Steps that may wait behind a picture. It bounds the frames held when a stream repeats one picture. */
const MAX_WAITING = 16;

export class Player {
  macroblocks = 0;
  concealedMacroblocks = 0;
  private store?: FrameStore;
  private running?: Assignment;
  private readonly waiting: Exclude<Step, PictureWork>[] = [];
  private latestTarget = 0;
  /** By frame, the cycles of each macroblock that has been decoded into it since it was last shown. */
  private readonly cycleMaps = new Map<number, Float32Array>();
  private readonly readers: (FrameReader | undefined)[] = [];

  constructor(
    readonly crew: Crew,
    private readonly mapsCycles: boolean,
  ) {
    crew.machine.overlap();
  }

  /** Takes the next step, and gives the frames that earlier steps have made ready. */
  async play(step: Step): Promise<Frame[]> {
    if (step.kind !== 'picture') return this.waiting.push(step) === MAX_WAITING ? this.catchUp() : [];
    const { machine } = this.crew;
    const frames = await this.catchUp();

    this.running = this.crew.start(this.currentStore(), step);
    if (machine.sideBySide) {
      // Each batch follows the reading of its bits through the array, and the array drains between pictures.
      await this.finishPicture();
      machine.overlap();
    }
    return frames;
  }

  /** Carries out every step so far, and gives the frames that they show. */
  async catchUp(): Promise<Frame[]> {
    await this.finishPicture();

    this.crew.machine.unload();
    const frames: Frame[] = [];
    for (const step of this.waiting.splice(0)) {
      if (step.kind === 'store') this.setStore(step.store);
      if (step.kind === 'launch') this.launch(step);
      if (step.kind === 'show') frames.push(this.show(step));
    }
    return frames;
  }

  private async finishPicture(): Promise<void> {
    const { running } = this;
    if (!running) return;
    this.running = undefined;
    await this.crew.finish(running);
    this.latestTarget = running.work.target;
    this.macroblocks += running.work.macroblocks;
    this.concealedMacroblocks += running.work.concealed;
    if (this.mapsCycles) addCycles(this.cycleMap(running.work.target), running);
  }

  private setStore(store: FrameStore): void {
    this.store = store;
    this.cycleMaps.clear();
    this.readers.length = 0;
    this.crew.clear(store);
  }

  private launch({ context, params }: Extract<Step, { kind: 'launch' }>): void {
    this.crew.borrow(this.currentStore(), this.latestTarget);
    const kernel = this.crew.machine.kernel(context);
    for (const name in params) kernel.param(name).set(params[name]);
    kernel.run();
  }

  private show({ frame, format, type }: Extract<Step, { kind: 'show' }>): Frame {
    const planes = this.readerOf(frame).read();
    if (!this.mapsCycles) return { planes, format, type };
    const macroblockCycles = this.cycleMap(frame);
    this.cycleMaps.delete(frame);
    return { planes, format, type, macroblockCycles };
  }

  private readerOf(frame: number): FrameReader {
    const memory = this.crew.memoryOf(frame);
    const reader = this.readers[frame];
    return reader?.memory === memory
      ? reader
      : (this.readers[frame] = new FrameReader(this.currentStore(), frame, memory));
  }

  private cycleMap(frame: number): Float32Array {
    const { columns, rows } = this.currentStore();
    const map = this.cycleMaps.get(frame) ?? new Float32Array(columns * rows);
    this.cycleMaps.set(frame, map);
    return map;
  }

  private currentStore(): FrameStore {
    if (!this.store) throw new Error('a codec used frames before it laid them out');
    return this.store;
  }
}

/** The jobs of a batch share its cycles evenly. */
function addCycles(map: Float32Array, { work, batchCycles }: Assignment): void {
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
