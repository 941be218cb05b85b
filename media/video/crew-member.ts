/**
 * One thread's part in reconstructing pictures. Each thread has its own array and its own external memory, so with
 * several threads the frames are kept in a shared copy: a thread fetches those that a picture predicts from, if they
 * have changed, and publishes the pixels that it makes.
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
  workOn({ work, store, versions, nextShare, batchCycles }: Assignment): void {
    versions.forEach((version, frame) => {
      if (work.references & (1 << frame)) this.fetch(store, frame, version);
    });
    const bounds = shareBounds(work, this.machine.sideBySide);
    for (let share; (share = Atomics.add(nextShare, 0, 1)) < bounds.length - 1;) {
      const [first, end] = [bounds[share], bounds[share + 1]];
      this.backEnd.runShare(work, first, end, batchCycles);
      const jobs = work.streams.jobs.subarray(work.bounds.jobs[first], work.bounds.jobs[end]);
      if (this.sharedFrames) copyStrips(jobs, this.machine.memory, this.sharedFrames);
    }
  }

  /** Brings one of this thread's frames up to that version of the shared copy. */
  fetch(store: FrameStore, frame: number, version: number): void {
    if (this.sharedFrames && this.versions[frame] !== version) {
      copyFrame(store, frame, this.sharedFrames, this.machine.memory);
    }
    this.versions[frame] = version;
  }

  /** Makes one of this thread's frames that version of the shared copy. */
  publish(store: FrameStore, frame: number, version: number): void {
    if (this.sharedFrames) copyFrame(store, frame, this.machine.memory, this.sharedFrames);
    this.versions[frame] = version;
  }
}

function copyFrame(store: FrameStore, frame: number, from: Uint8Array, to: Uint8Array): void {
  const size = frameBytes(store);
  to.set(from.subarray(frame * size, (frame + 1) * size), frame * size);
}
