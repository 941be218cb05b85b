/**
 * Times launches that run together, cycle by cycle.
 *
 * Each launch has already run on the array, in the host's order, and has recorded what every cycle asks of the buses.
 * A stall freezes a whole context and changes nothing in it, so replaying those demands side by side is exact.
 */
import {
  demandedBytesIn,
  demandedBytesOut,
  demandedWords,
  WORD_BYTES,
  type Architecture,
} from '../../../fabric/index.js';

export interface QueuedLaunch {
  /** Launches of one stage run in order. */
  readonly stage: number;
  /** Earlier launches that must end first. */
  readonly after: readonly QueuedLaunch[];
  /** The cycles before its first active one, and after its last. */
  readonly lead: number;
  readonly tail: number;
  readonly demand: Uint32Array;
  /** What the arbiter finds. */
  start?: number;
  end?: number;
  stallCycles: number;
}

/** Sets each launch's times, and returns when the last one ends. The stage that is served first changes every cycle. */
export function arbitrate(launches: readonly QueuedLaunch[], buses: Architecture['buses']): number {
  const stages = [...new Set(launches.map(({ stage }) => stage))].map(
    (stage) => new Stage(launches.filter((launch) => launch.stage === stage)),
  );
  const free = { memory: 0, input: 0, output: 0 };
  for (let now = 0, first = 0; stages.length > 0; now++) {
    free.memory = buses.memoryWords;
    free.input = free.output = buses.hostWords;
    first = first + 1 < stages.length ? first + 1 : 0;
    let finished = -1;
    for (let turn = 0, at = first; turn < stages.length; turn++, at = at + 1 < stages.length ? at + 1 : 0) {
      if (!stages[at].work(now, free)) finished = at;
    }
    if (finished >= 0) stages.splice(finished, 1);
  }
  return launches.reduce((last, { end }) => Math.max(last, end!), 0);
}

class Stage {
  private next = 0;
  private running?: QueuedLaunch;
  /** The first cycle in which it has anything to do. */
  private wakes = 0;
  private cycle = 0;
  /** The words that its present cycle still waits for. */
  private memory = 0;
  private input = 0;
  private output = 0;

  constructor(private readonly queue: readonly QueuedLaunch[]) {}

  /** Takes what it can of the free words. Returns false once it has no launch left. */
  work(now: number, free: { memory: number; input: number; output: number }): boolean {
    if (now < this.wakes) return true;
    if (!this.running) {
      if (this.next === this.queue.length) return false;
      if (!this.begin(now) || now < this.wakes) return true;
    }
    const launch = this.running!;
    if (this.memory + this.input + this.output > 0) {
      const memory = Math.min(this.memory, free.memory);
      const input = Math.min(this.input, free.input);
      const output = Math.min(this.output, free.output);
      free.memory -= memory;
      free.input -= input;
      free.output -= output;
      this.memory -= memory;
      this.input -= input;
      this.output -= output;
      if (this.memory + this.input + this.output > 0) {
        launch.stallCycles++;
        return true;
      }
    }
    if (++this.cycle < launch.demand.length) this.ask(launch.demand[this.cycle]);
    else {
      this.wakes = launch.end = now + 1 + launch.tail;
      this.running = undefined;
    }
    return true;
  }

  private begin(now: number): boolean {
    const launch = this.queue[this.next];
    for (const { end } of launch.after) if (end === undefined || end > now) return false;
    this.next++;
    this.running = launch;
    launch.start = now;
    this.wakes = now + launch.lead;
    this.cycle = 0;
    this.ask(launch.demand[0]);
    return true;
  }

  private ask(demand: number): void {
    this.memory = demandedWords(demand);
    this.input = Math.ceil(demandedBytesIn(demand) / WORD_BYTES);
    this.output = Math.ceil(demandedBytesOut(demand) / WORD_BYTES);
  }
}
