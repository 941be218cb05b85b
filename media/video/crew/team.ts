/**
 * A crew of several threads, whose machines share one external memory. Workers go through the tasks without waiting
 * for the main thread, which parses a few pictures ahead of them and helps with the oldest in the time that is left.
 */
import { setImmediate } from 'node:timers/promises';
import { type Machine, mergeReports, type RunReport } from '../../../contexts/index.js';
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
/** The main thread leaves the last shares of a task to the workers, so that none stands idle while it finishes one. */
const SPARED_SHARES = 2;
/** After this long without progress, it looks whether a worker has failed. */
const PATIENCE_MS = 50;

/** Reports go by machine: the codec's, the main thread's other one, and then the workers'. */
const [CODEC, MAIN, FIRST_WORKER] = [0, 1, 2];

interface Queued {
  readonly assignment: Assignment;
  /** Of the machines that have worked on it, as they stood afterwards. */
  readonly reports: Map<number, RunReport>;
  /** Holds a picture's arrays, since the codec uses its own again. */
  readonly buffer?: SharedArrayBuffer;
}

export class Team implements Crew {
  private readonly performer: Performer;
  private readonly queue: Queued[] = [];
  private readonly reports = new Map<number, RunReport>();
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
    return 1 + [...this.reports].filter(([machine, { cycles }]) => machine >= FIRST_WORKER && cycles > 0).length;
  }

  add(task: Task): AsyncGenerator<Task> {
    const copy = task.step.kind === 'picture' ? pooledCopy(task.step, this.pool) : undefined;
    const assignment = { ...task, step: copy?.work ?? task.step, first: this.shares };
    this.shares = endOf(assignment);
    this.queue.push({ assignment, reports: new Map([[CODEC, this.machine.report()]]), buffer: copy?.buffer });
    for (const worker of this.workers) worker.assign(assignment);
    return this.shortenTo(LEAD, this.queue.length > MAX_QUEUED || this.board.workers === 0);
  }

  finish(): AsyncGenerator<Task> {
    return this.shortenTo(0, true);
  }

  report(): RunReport {
    return mergeReports([...this.reports.values()]);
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
        board.workOn(assignment, this.performer, (reply) => this.note(MAIN, reply), insists ? 0 : SPARED_SHARES);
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
    for (const [machine, report] of this.queue.shift()!.reports) this.reports.set(machine, report);
  }

  /** A picture with no shares has the same `first` as the task after it. */
  private note(machine: number, { first, report }: Reply): void {
    this.queue.findLast(({ assignment }) => assignment.first === first)!.reports.set(machine, report);
  }
}
