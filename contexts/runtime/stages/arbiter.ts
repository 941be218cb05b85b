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

/** A launch's side of the memory model. Each method takes a cycle of the machine, and gives the one that it waits until. */
export interface LaunchTraffic {
  begin(now: number): number;
  /** Moves the next word that the launch asked for. */
  word(now: number): number;
  end(now: number): number;
}

/** What the stages share. */
interface Resources {
  /** The words that are left in this cycle. */
  memory: number;
  input: number;
  output: number;
  /** The host prepares one launch at a time. */
  hostFreeAt: number;
}

export interface QueuedLaunch {
  /** Launches of one stage run in order. */
  readonly stage: number;
  /** Earlier launches that must end first. */
  readonly after: readonly QueuedLaunch[];
  /** The cycles before its first active one, and after its last. */
  readonly lead: number;
  readonly tail: number;
  readonly demand: Uint32Array;
  /** The host's cycles for it, which begin once nothing else holds it back. */
  readonly hostWork?: number;
  readonly traffic?: LaunchTraffic;
  /** What the arbiter finds. */
  start?: number;
  end?: number;
  stallCycles: number;
}

/**
 * Sets each launch's times, which count from the machine's cycle `base`, and returns when the last one ends. The stage
 * that is served first changes every cycle.
 */
export function arbitrate(launches: readonly QueuedLaunch[], buses: Architecture['buses'], base = 0): number {
  const stages = [...new Set(launches.map(({ stage }) => stage))].map(
    (stage) =>
      new Stage(
        launches.filter((launch) => launch.stage === stage),
        base,
      ),
  );
  const free = { memory: 0, input: 0, output: 0, hostFreeAt: 0 };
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
  /** The cycle in which the last word that it was granted has moved. */
  private movedAt = -1;

  constructor(
    private readonly queue: readonly QueuedLaunch[],
    private readonly base: number,
  ) {}

  /** Takes what it can of the free words. Returns false once it has no launch left. */
  work(now: number, free: Resources): boolean {
    if (now < this.wakes) return true;
    if (!this.running) {
      if (this.next === this.queue.length) return false;
      if (!this.begin(now, free) || now < this.wakes) return true;
    }
    const launch = this.running!;
    if (this.memory + this.input + this.output > 0 || now < this.movedAt) {
      const memory = now > this.movedAt ? Math.min(this.memory, free.memory) : 0;
      if (memory > 0 && launch.traffic) this.move(now, memory, launch.traffic);
      const input = Math.min(this.input, free.input);
      const output = Math.min(this.output, free.output);
      free.memory -= memory;
      free.input -= input;
      free.output -= output;
      this.memory -= memory;
      this.input -= input;
      this.output -= output;
      if (this.memory + this.input + this.output > 0 || now < this.movedAt) {
        launch.stallCycles++;
        return true;
      }
    }
    if (++this.cycle < launch.demand.length) this.ask(launch.demand[this.cycle]);
    else {
      const written = launch.traffic ? launch.traffic.end(this.base + now + 1) - this.base : now + 1;
      launch.stallCycles += written - now - 1;
      this.wakes = launch.end = written + launch.tail;
      this.running = undefined;
    }
    return true;
  }

  private move(now: number, words: number, traffic: LaunchTraffic): void {
    let time = this.base + now;
    for (let word = 0; word < words; word++) time = traffic.word(time);
    this.movedAt = time - this.base;
  }

  private begin(now: number, free: Resources): boolean {
    const launch = this.queue[this.next];
    for (const { end } of launch.after) if (end === undefined || end > now) return false;
    this.next++;
    this.running = launch;
    if (launch.hostWork) free.hostFreeAt = Math.max(now, free.hostFreeAt) + launch.hostWork;
    launch.start = launch.hostWork ? free.hostFreeAt : now;
    if (launch.traffic) launch.stallCycles += launch.traffic.begin(this.base + now) - this.base - now;
    this.wakes = launch.start + launch.lead + launch.stallCycles;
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
