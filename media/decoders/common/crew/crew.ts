/** What carries out a codec's steps: one thread, or several. */
import type { Machine, RunReport } from '../../../../contexts/index.js';
import type { Step } from '../codec.js';
import type { FrameStore } from '../frame-store.js';

/** A step with all that a thread needs for it. It is plain data. */
export interface Task {
  readonly step: Step;
  readonly store: FrameStore;
  /** Share `i` has a picture's batches from `bounds[i]` up to `bounds[i + 1]`. Any other step is one share. */
  readonly bounds: readonly number[];
  /** Receives what each batch of a picture cost. Threads share it. */
  readonly batchCycles?: Float32Array;
  /** Receive what a `show` reads. Threads share them. */
  readonly planes?: readonly Uint8Array<SharedArrayBuffer>[];
}

export interface Crew {
  /** The machine on which the codec reads its bits. */
  readonly machine: Machine;
  /** The threads that have done any work. */
  readonly threads: number;
  /** Takes the next task, and gives those that are now finished, in order. */
  add(task: Task): Iterable<Task> | AsyncIterable<Task>;
  /** Gives all the rest. */
  finish(): Iterable<Task> | AsyncIterable<Task>;
  /** The work up to the last task that was given back, whatever has been done beyond it. */
  report(): RunReport;
  close(): Promise<void>;
}

export function shareCount({ bounds }: Task): number {
  return bounds.length - 1;
}
