/** Hands a codec's steps to a crew, and makes frames and counts of what comes back. */
import { y4mPlaneSizes } from '../../formats/y4m.js';
import { aligned, BufferPool } from './buffer-pool.js';
import type { PictureEnd, Show, Work } from './codec.js';
import type { Crew, Task } from './crew/crew.js';
import type { TimedFrame } from './frame.js';

export interface FrameOptions {
  /** Gives each frame its `macroblockCycles`. */
  readonly macroblockCycles?: boolean;
  /** A frame's planes hold only until the next frame is asked for, which saves making new ones. */
  readonly reusePlanes?: boolean;
}

export class Player {
  readonly counts = {
    macroblocks: 0,
    concealedMacroblocks: 0,
    worstPictureCyclesPerMacroblock: 0,
    waitingTokenBytes: 0,
  };
  private readonly pool = new BufferPool();
  /** When the last picture ended. */
  private cycles = 0;
  /** The copy of the program that is reading bits, and will then do the work that they give. */
  private copy = 0;

  constructor(
    readonly crew: Crew,
    private readonly options: FrameOptions,
  ) {}

  /** Takes the next step, and gives the frames that are ready. A `Show` has the frame's own time and format. */
  async *play(step: Work | PictureEnd | Show): AsyncGenerator<TimedFrame> {
    const { crew } = this;
    if (step.kind === 'work') yield* this.framesOf(crew.add({ kind: 'works', works: [{ ...step, copy: this.copy }] }));
    else yield* this.framesOf(crew.add(step.kind === 'show' ? { ...step, planes: this.planesFor(step) } : step));
    if (step.kind !== 'work') return;
    // With any crew, the next bits are read on an empty array, or on the next part of one.
    this.copy = (this.copy + 1) % crew.machine.copies;
    crew.machine.unload();
    crew.machine.useCopy(this.copy);
  }

  /** Carries out every step so far, and gives the frames that are left. */
  finish(): AsyncGenerator<TimedFrame> {
    return this.framesOf(this.crew.finish());
  }

  private planesFor({ format }: Show): Uint8Array<SharedArrayBuffer>[] {
    const sizes = y4mPlaneSizes(format);
    const [luma, chroma] = sizes.map(aligned);
    const buffer = this.pool.take(luma + 2 * chroma);
    return [0, luma, luma + chroma].map((start, plane) => new Uint8Array(buffer, start, sizes[plane]));
  }

  private async *framesOf(tasks: Iterable<Task> | AsyncIterable<Task>): AsyncGenerator<TimedFrame> {
    const { counts } = this;
    for await (const task of tasks) {
      if (task.kind === 'picture') this.count(task);
      if (task.kind === 'works') {
        for (const { tokenBytes = 0 } of task.works) {
          counts.waitingTokenBytes = Math.max(counts.waitingTokenBytes, tokenBytes);
        }
      }
      if (task.kind !== 'show') continue;
      const { planes, format, type, time = 0, macroblockCycles } = task;
      const frame = { planes: this.options.reusePlanes ? planes : planes.map((plane) => plane.slice()), format, type };
      yield macroblockCycles ? { ...frame, time, macroblockCycles: macroblockCycles.slice() } : { ...frame, time };
      this.pool.giveBack(planes[0].buffer);
    }
  }

  private count({ macroblocks, concealed }: PictureEnd): void {
    const { counts } = this;
    const { cycles } = this.crew;
    const each = macroblocks > 0 ? (cycles - this.cycles) / macroblocks : 0;
    counts.macroblocks += macroblocks;
    counts.concealedMacroblocks += concealed;
    counts.worstPictureCyclesPerMacroblock = Math.max(counts.worstPictureCyclesPerMacroblock, each);
    this.cycles = cycles;
  }
}
