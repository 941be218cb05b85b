/**
 * The threads that reconstruct pictures. Workers start on a picture while the main thread parses the next; the main
 * thread then joins them. Without workers it does the same work in the same order.
 */
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import {
  type CompileOptions,
  type Image,
  loadImage,
  type Machine,
  type MachineOptions,
  mergeReports,
  openMachine,
  type RunReport,
} from '../../contexts/index.js';
import { batchCount } from './back-end.js';
import { type Assignment, CrewMember } from './crew-member.js';
import { clearFrames, FRAMES, type FrameStore } from './frame-store.js';
import type { PictureWork } from './picture-builder.js';
import type { WorkerSetup } from './worker.js';

/** Workers cannot load TypeScript, so a run from the sources stays on one thread. */
const HAS_WORKERS = import.meta.url.endsWith('.js');

/**
 * Hooks and the dataflow engine live on the main thread, so they keep a decode there. So do stages that lie side by
 * side, which share one set of buses.
 */
export async function openCrew(program: string, jobs: number, options: CompileOptions & MachineOptions): Promise<Crew> {
  const { engine, maxCycles, cache, onLaunch, onCycle, wrapEngine } = options;
  if (jobs === 1 || !HAS_WORKERS || engine === 'dataflow' || onLaunch || onCycle || wrapEngine) {
    return new Crew(await openMachine(program, options), []);
  }
  // Workers load their code while this thread loads the program.
  const workers = Array.from({ length: jobs - 1 }, () => new WorkerThread());
  try {
    const image = await loadImage(program, options);
    const machine = await openMachine(image, options);
    if (machine.sideBySide) return new Crew(machine, []);
    const sharedFrames = new Uint8Array(new SharedArrayBuffer(machine.memory.length));
    const setup = { image: withoutDebug(image), options: { engine, maxCycles, cache }, sharedFrames };
    for (const worker of workers) worker.setUp(setup);
    return new Crew(machine, workers.splice(0), sharedFrames);
  } finally {
    await Promise.all(workers.map((unused) => unused.close()));
  }
}

/** Most of an image is debugging information, which is parsed when it is first touched. The array needs none. */
function withoutDebug(image: Image): Image {
  const debug = { value: { sources: {}, contexts: [] }, enumerable: true };
  return Object.defineProperties({} as Image, { ...Object.getOwnPropertyDescriptors(image), debug });
}

export class Crew {
  private readonly main: CrewMember;
  private readonly versions = new Array<number>(FRAMES).fill(0);
  private readonly unpublished = new Set<number>();
  private busy: Promise<void>[] = [];

  constructor(
    /** The main thread's. */
    readonly machine: Machine,
    private readonly workers: readonly WorkerThread[],
    private readonly sharedFrames?: Uint8Array,
  ) {
    this.main = new CrewMember(machine, sharedFrames);
  }

  clear(store: FrameStore): void {
    clearFrames(store, this.sharedFrames ?? this.machine.memory);
    for (let frame = 0; frame < FRAMES; frame++) this.versions[frame]++;
    this.unpublished.clear();
  }

  /** Lets the main thread change a frame by itself, between pictures. The workers get it with the next picture. */
  borrow(store: FrameStore, frame: number): void {
    this.main.fetch(store, frame, this.versions[frame]);
    this.unpublished.add(frame);
  }

  /** The external memory in which a frame is whole, between pictures. */
  memoryOf(frame: number): Uint8Array {
    return this.sharedFrames && !this.unpublished.has(frame) ? this.sharedFrames : this.machine.memory;
  }

  start(store: FrameStore, work: PictureWork): Assignment {
    for (const frame of this.unpublished) this.main.publish(store, frame, ++this.versions[frame]);
    this.unpublished.clear();
    const shared = new SharedArrayBuffer(4 * (1 + batchCount(work)));
    const [nextShare, batchCycles] = [new Int32Array(shared, 0, 1), new Float32Array(shared, 4)];
    const assignment = { work, store, versions: this.versions, nextShare, batchCycles };
    this.busy = this.workers.filter((worker) => worker.report).map((worker) => worker.workOn(assignment));
    return assignment;
  }

  async finish(assignment: Assignment): Promise<void> {
    this.main.workOn(assignment);
    await Promise.all(this.busy);
    // A worker's first message is heard only when the event loop turns.
    if (this.busy.length < this.workers.length) await new Promise(setImmediate);
    this.versions[assignment.work.target]++;
  }

  /** The threads that have done any work. */
  get threads(): number {
    return 1 + this.workers.filter(({ report }) => report && report.cycles > 0).length;
  }

  report(): RunReport {
    return mergeReports([this.machine.report(), ...this.workers.flatMap(({ report }) => report ?? [])]);
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.busy);
    await Promise.all(this.workers.map((worker) => worker.close()));
  }
}

class WorkerThread {
  /** Its accounts so far. Until there are any it is still starting, and pictures do not wait for it. */
  report?: RunReport;
  private readonly worker: Worker;

  constructor() {
    this.worker = new Worker(new URL('./worker.js', import.meta.url));
    this.worker.on('message', (report: RunReport) => (this.report = report));
  }

  setUp(setup: WorkerSetup): void {
    this.worker.postMessage(setup);
  }

  async workOn(assignment: Assignment): Promise<void> {
    this.worker.postMessage(assignment);
    await once(this.worker, 'message');
  }

  async close(): Promise<void> {
    await this.worker.terminate();
  }
}
