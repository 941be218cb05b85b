/**
 * A crew of several threads, whose machines share one external memory. Workers go through the tasks without waiting
 * for the main thread, which parses a few pictures ahead of them and helps with the oldest in the time that is left.
 */
import { setImmediate } from 'node:timers/promises';
import type { Machine, RunReport, Tally } from '../../../../contexts/index.js';
import { BufferPool } from '../buffer-pool.js';
import { pooledCopy } from '../picture-work.js';
import { type Assignment, Board, endOf, type Reply } from './board.js';
import type { Crew, Task } from './crew.js';
import { Performer } from './performer.js';
import type { WorkerThread } from './worker-thread.js';

/** The main thread helps while more tasks than this are queued. A picture is two or three. */
const LEAD = 9;
/** Past this many it also waits, which bounds the memory in use. */
const MAX_QUEUED = 15;
/** After this long without progress, it looks whether a worker has failed. */
const PATIENCE_MS = 50;

/** Tallies go by machine: the codec's, the main thread's other one, and then the workers'. */
const [CODEC, MAIN, FIRST_WORKER] = [0, 1, 2];

interface Queued {
  readonly assignment: Assignment;
  /** Of the machines that have worked on it, as they stood afterwards. */
  readonly tallies: Map<number, Tally>;
  /** Holds a picture's arrays, since the codec uses its own again. */
  readonly buffer?: SharedArrayBuffer;
}

export class Team implements Crew {
  private readonly performer: Performer;
  private readonly queue: Queued[] = [];
  private readonly tallies = new Map<number, Tally>();
  private readonly pool = new BufferPool();
  private shares = 0;

  /** `helper` is the main thread's machine in the shared memory. */
  constructor(
    readonly machine: Machine,
    helper: Machine,
    private readonly workers: readonly WorkerThread[],
    private readonly board: Board,
  ) {
    this.performer = new Performer(helper);
  }

  get threads(): number {
    const hasWorked = (tally: Tally): boolean => this.machine.report([tally]).cycles > 0;
    return 1 + [...this.tallies].filter(([machine, tally]) => machine >= FIRST_WORKER && hasWorked(tally)).length;
  }

  add(task: Task): AsyncGenerator<Task> {
    const copy = task.step.kind === 'picture' ? pooledCopy(task.step, this.pool) : undefined;
    const assignment = { ...task, step: copy?.work ?? task.step, first: this.shares };
    this.shares = endOf(assignment);
    this.queue.push({ assignment, tallies: new Map([[CODEC, this.machine.tally()]]), buffer: copy?.buffer });
    for (const worker of this.workers) worker.assign(assignment);
    return this.shortenTo(LEAD, this.queue.length > MAX_QUEUED || this.board.workers === 0);
  }

  finish(): AsyncGenerator<Task> {
    return this.shortenTo(0, true);
  }

  report(): RunReport {
    return this.machine.report([...this.tallies.values()]);
  }

  async close(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.close()));
  }

  /** Unless it `insists`, it goes back to parsing where it would have to wait. */
  private async *shortenTo(length: number, insists: boolean): AsyncGenerator<Task> {
    const { board, queue } = this;
    while (queue.length > 0) {
      const { assignment, buffer } = queue[0];
      const isDone = (): boolean => board.done >= endOf(assignment);
      if (!isDone() && queue.length > length) {
        board.workOn(assignment, this.performer, (reply) => this.note(MAIN, reply));
        if (insists) await this.waitFor(endOf(assignment));
      }
      if (!isDone()) return;
      this.retire();
      yield assignment;
      if (buffer) this.pool.giveBack(buffer);
    }
  }

  private async waitFor(shares: number): Promise<void> {
    while (!this.board.waitFor(shares, PATIENCE_MS)) {
      await setImmediate();
      for (const { fault } of this.workers) if (fault) throw fault;
    }
  }

  private retire(): void {
    this.workers.forEach((worker, index) => {
      for (let reply; (reply = worker.nextReply());) this.note(FIRST_WORKER + index, reply);
    });
    for (const [machine, tally] of this.queue.shift()!.tallies) this.tallies.set(machine, tally);
  }

  /** A picture with no shares has the same `first` as the task after it. */
  private note(machine: number, { first, tally }: Reply): void {
    this.queue.findLast(({ assignment }) => assignment.first === first)!.tallies.set(machine, tally);
  }
}
