/** What carries out a codec's steps: one thread, or several. */
import type { Machine, RunReport } from '../../../../contexts/index.js';
import type { PictureEnd, Show, Work } from '../codec.js';

/** `copy` is that of the program, on which its bits were read. */
export type SeatedWork = Work & { readonly copy: number };

/** A step with all that a thread needs for it. It is plain data. */
export type Task =
  /** Each is a share, which any thread may take while others have the rest. */
  | { readonly kind: 'works'; readonly works: readonly SeatedWork[] }
  | PictureEnd
  /** The planes receive the frame. Threads share them. */
  | (Show & { readonly planes: readonly Uint8Array<SharedArrayBuffer>[] });

export interface Crew {
  /** The machine on which the codec reads its bits. */
  readonly machine: Machine;
  /** The threads that have done any work. */
  readonly threads: number;
  /** It has tasks that it has not given back. */
  readonly isBusy: boolean;
  /** Takes the next task, and gives those that are now finished, in order. */
  add(task: Task): Iterable<Task> | AsyncIterable<Task>;
  /** Gives all the rest. */
  finish(): Iterable<Task> | AsyncIterable<Task>;
  /** The work up to the last task that was given back, whatever has been done beyond it. */
  report(): RunReport;
  /** The cycles of that report, which is slow to make. */
  readonly cycles: number;
  close(): Promise<void>;
}

export function shareCount(task: Task): number {
  return task.kind === 'works' ? task.works.length : task.kind === 'show' ? 1 : 0;
}
