/**
 * One thread's part in reconstructing pictures. Each thread has its own array and its own external memory, so with
 * several threads the frames are also kept in a shared copy: a thread fetches the frames that have changed before it
 * starts on a picture, and publishes the pixels that it makes.
 */
import type { Machine } from '../../contexts/index.js';
import { BackEnd, shareBounds } from './back-end.js';
import { frameBytes, type FrameStore } from './frame-store.js';
import { copyStrips } from './motion-jobs.js';
import type { PictureWork } from './picture-builder.js';

/** A picture that threads work on together. Its typed arrays, but for those of `work`, are shared between them. */
export interface Assignment {
  readonly work: PictureWork;
  readonly store: FrameStore;
  /** By frame, a number that changes whenever the shared copy does. */
  readonly versions: readonly number[];
  /** One counter: the next share that no thread has taken. */
  readonly nextShare: Int32Array;
  readonly batchCycles: Float32Array;
}

export class CrewMember {
  private readonly backEnd: BackEnd;
  private readonly versions: number[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly sharedFrames?: Uint8Array,
  ) {
    this.backEnd = new BackEnd(machine);
  }

  /** Takes shares until none is left. */
  workOn({ work, nextShare, batchCycles }: Assignment): void {
    const bounds = shareBounds(work, this.machine.sideBySide);
    for (let share; (share = Atomics.add(nextShare, 0, 1)) < bounds.length - 1;) {
      const [first, end] = [bounds[share], bounds[share + 1]];
      this.backEnd.runShare(work, first, end, batchCycles);
      const jobs = work.streams.jobs.subarray(work.bounds.jobs[first], work.bounds.jobs[end]);
      if (this.sharedFrames) copyStrips(jobs, this.machine.memory, this.sharedFrames);
    }
  }

  /** Brings this thread's frames up to date with the shared copy. */
  fetch(store: FrameStore, versions: readonly number[]): void {
    const size = frameBytes(store);
    versions.forEach((version, frame) => {
      if (!this.sharedFrames || this.versions[frame] === version) return;
      this.machine.memory.set(this.sharedFrames.subarray(frame * size, (frame + 1) * size), frame * size);
      this.versions[frame] = version;
    });
  }

  /** Replaces a frame of the shared copy with this thread's. */
  publish(store: FrameStore, frame: number): void {
    const size = frameBytes(store);
    this.sharedFrames?.set(this.machine.memory.subarray(frame * size, (frame + 1) * size), frame * size);
  }
}
