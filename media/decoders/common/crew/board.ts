/**
 * How threads agree on who does what. The shares of all tasks are numbered in one series, and two shared counts say
 * how many have been taken and how many are done. A task may begin when all the shares before it are done.
 */
import type { Launches, Tally } from '../../../../contexts/index.js';
import { shareCount, type Task } from './crew.js';
import type { Performer } from './performer.js';

export type Assignment = Task & {
  /** The number of its first share. */
  readonly first: number;
};

/** What a thread says after its part in an assignment that may have cost cycles. */
export interface Reply {
  /** That of the assignment. */
  readonly first: number;
  /** Its machine's accounts so far. */
  readonly tally: Tally;
  /** Of the shares that it took, by their place in the assignment. */
  readonly launches: ReadonlyMap<number, Launches | undefined>;
}

const [TAKEN, DONE, WORKERS] = [0, 1, 2];

export function endOf(assignment: Assignment): number {
  return assignment.first + shareCount(assignment);
}

export class Board {
  private readonly counts: Int32Array;

  constructor(readonly buffer = new SharedArrayBuffer(3 * Int32Array.BYTES_PER_ELEMENT)) {
    this.counts = new Int32Array(buffer);
  }

  get done(): number {
    return Atomics.load(this.counts, DONE);
  }

  /** A bit for each worker that has started up. */
  get workers(): number {
    return Atomics.load(this.counts, WORKERS);
  }

  join(worker: number): void {
    Atomics.or(this.counts, WORKERS, 1 << worker);
  }

  /** Blocks until `count` shares are done. It gives false if none was finished for that long. */
  waitFor(count: number, milliseconds?: number): boolean {
    for (let done; (done = this.done) < count;) {
      if (Atomics.wait(this.counts, DONE, done, milliseconds) === 'timed-out') return false;
    }
    return true;
  }

  /**
   * Takes shares of an assignment that may begin, until none is left. They count as done only after `send`, so
   * whoever sees an assignment done can find all the replies to it.
   */
  workOn(assignment: Assignment, performer: Performer, send: (reply: Reply) => void): void {
    const { first, kind } = assignment;
    const launches = new Map<number, Launches | undefined>();
    for (let share; (share = this.takeBelow(endOf(assignment))) !== undefined;) {
      launches.set(share - first, performer.perform(assignment, share - first));
    }
    if (launches.size === 0) return;
    if (kind !== 'show') send({ first, tally: performer.machine.tally(), launches });
    Atomics.add(this.counts, DONE, launches.size);
    Atomics.notify(this.counts, DONE);
  }

  private takeBelow(end: number): number | undefined {
    for (let share; (share = Atomics.load(this.counts, TAKEN)) < end;) {
      if (Atomics.compareExchange(this.counts, TAKEN, share, share + 1) === share) return share;
    }
    return undefined;
  }
}
