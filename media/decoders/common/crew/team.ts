/**
 * A crew of several threads, whose machines share one external memory. Workers go through the tasks without waiting
 * for the main thread, which parses a few pictures ahead of them and helps with the oldest in the time that is left.
 */
import { setImmediate } from 'node:timers/promises';
import type { Launches, Machine, RunReport, Tally } from '../../../../contexts/index.js';
import { BufferPool } from '../buffer-pool.js';
import { type Assignment, Board, endOf, type Reply } from './board.js';
import type { Crew, SeatedWork, Task } from './crew.js';
import type { Performer } from './performer.js';
import { pooledCopy } from './pooled-work.js';
import { Timekeeper } from './timekeeper.js';
import type { WorkerThread } from './worker-thread.js';

/** The main thread helps while more tasks than this are queued. A picture is three or more. */
const LEAD = 12;
/** Past this many it also waits, which bounds the memory in use. */
const MAX_QUEUED = 20;
/** After this long without progress, it looks whether a worker has failed. */
const PATIENCE_MS = 50;

/** Tallies go by machine: the codec's, the main thread's other one, and then the workers'. */
const [CODEC, MAIN, FIRST_WORKER] = [0, 1, 2];

interface Queued {
  readonly assignment: Assignment;
  /** Of the machines that have worked on it, as they stood afterwards. */
  readonly tallies: Map<number, Tally>;
  /** They hold the works' arrays, since the codec uses its own again. */
  readonly buffers: readonly SharedArrayBuffer[];
  /** By share, the launches of the front end and of the back end. A picture's end has the front end's last. */
  readonly readings: readonly Launches[];
  readonly performings: (Launches | undefined)[];
}

interface OpenWork {
  readonly work: SeatedWork;
  readonly buffer: SharedArrayBuffer;
  readonly reading: Launches;
}

export class Team implements Crew {
  private readonly queue: Queued[] = [];
  private readonly tallies = new Map<number, Tally>();
  private readonly pool = new BufferPool();
  private shares = 0;
  /** Works that may run at the same time. They become one task when a step comes that must wait for them. */
  private readonly open: OpenWork[] = [];
  /** Workers that have failed as they started. */
  private readonly lost = new Set<WorkerThread>();
  private readonly timekeeper: Timekeeper;

  /** `performer` has the main thread's machine in the shared memory. */
  constructor(
    readonly machine: Machine,
    private readonly performer: Performer,
    private readonly workers: readonly WorkerThread[],
    private readonly board: Board,
    private readonly warn: (message: string) => void,
  ) {
    this.timekeeper = new Timekeeper(performer.machine);
    machine.overlap();
  }

  get isBusy(): boolean {
    return this.queue.length > 0;
  }

  get threads(): number {
    const hasWorked = (tally: Tally): boolean => this.machine.report([tally]).emulator.steppedCycles > 0;
    return 1 + [...this.tallies].filter(([machine, tally]) => machine >= FIRST_WORKER && hasWorked(tally)).length;
  }

  add(task: Task): AsyncGenerator<Task> {
    if (task.kind !== 'works' || !task.works[0].alongside) this.assignOpenWorks();
    if (task.kind !== 'works') this.assign(task, task.kind === 'picture' ? [this.machine.handOver()] : []);
    for (const work of task.kind === 'works' ? task.works : []) {
      this.open.push({ ...pooledCopy(work, this.pool), reading: this.machine.handOver() });
    }
    return this.shortenTo(LEAD, this.queue.length > MAX_QUEUED || this.board.workers === 0);
  }

  finish(): AsyncGenerator<Task> {
    this.assignOpenWorks();
    return this.shortenTo(0, true);
  }

  get cycles(): number {
    return this.report().cycles;
  }

  report(): RunReport {
    return this.machine.report([...this.tallies.values()]);
  }

  async close(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.close()));
    this.checkWorkers(false);
  }

  private assignOpenWorks(): void {
    const copies = this.open.splice(0);
    const buffers = copies.map(({ buffer }) => buffer);
    const readings = copies.map(({ reading }) => reading);
    if (copies.length > 0) this.assign({ kind: 'works', works: copies.map(({ work }) => work) }, readings, buffers);
  }

  private assign(task: Task, readings: readonly Launches[], buffers: readonly SharedArrayBuffer[] = []): void {
    const assignment = { ...task, first: this.shares };
    this.shares = endOf(assignment);
    this.queue.push({
      assignment,
      tallies: new Map([[CODEC, this.machine.tally()]]),
      buffers,
      readings,
      performings: [],
    });
    if (this.shares > assignment.first) for (const worker of this.workers) worker.assign(assignment);
  }

  /** One that never joined has taken no share, so the others can do without it. */
  private checkWorkers(needsThem = true): void {
    this.workers.forEach((worker, index) => {
      if (!worker.fault || this.lost.has(worker)) return;
      const hasJoined = (this.board.workers & (1 << index)) !== 0;
      if (hasJoined && needsThem) throw worker.fault;
      if (hasJoined) return;
      this.lost.add(worker);
      this.warn(`a thread could not start, so the others do its work: ${worker.fault.message}`);
    });
  }

  /** Unless it `insists`, it goes back to parsing where it would have to wait. */
  private async *shortenTo(length: number, insists: boolean): AsyncGenerator<Task> {
    const { board, queue } = this;
    while (queue.length > 0) {
      const { assignment, buffers } = queue[0];
      const isDone = (): boolean => board.done >= endOf(assignment);
      if (!isDone() && queue.length > length) {
        board.workOn(assignment, this.performer, (reply) => this.note(MAIN, reply));
        if (insists) await this.waitFor(endOf(assignment));
      }
      if (!isDone()) return;
      this.retire();
      yield assignment;
      for (const buffer of buffers) this.pool.giveBack(buffer);
    }
  }

  private async waitFor(shares: number): Promise<void> {
    while (!this.board.waitFor(shares, PATIENCE_MS)) {
      await setImmediate();
      this.checkWorkers();
    }
  }

  private retire(): void {
    this.workers.forEach((worker, index) => {
      for (let reply; (reply = worker.nextReply());) this.note(FIRST_WORKER + index, reply);
    });
    const { assignment, tallies, readings, performings } = this.queue.shift()!;
    for (const [machine, tally] of tallies) this.tallies.set(machine, tally);
    if (assignment.kind === 'works') {
      assignment.works.forEach(({ alongside, strand }, share) => {
        this.timekeeper.add({ reading: readings[share], performing: performings[share], alongside, strand });
      });
    } else if (assignment.kind === 'picture') {
      // The main thread works only on the oldest task, so its tally has nothing of later pictures.
      this.timekeeper.endPicture(readings[0]);
      this.tallies.set(MAIN, this.performer.machine.tally());
    }
  }

  /** A picture's end has no shares, and so the same `first` as the task after it. */
  private note(machine: number, { first, tally, launches }: Reply): void {
    const { tallies, performings } = this.queue.findLast(({ assignment }) => assignment.first === first)!;
    tallies.set(machine, tally);
    for (const [share, performing] of launches) performings[share] = performing;
  }
}
