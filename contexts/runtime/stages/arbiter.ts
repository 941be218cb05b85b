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
  packDemand,
  WORD_BYTES,
  type Architecture,
} from '../../../fabric/index.js';
import { coast, inWholeWords, type Progress } from './coast.js';

/** A launch's side of the memory model. Each method takes a cycle of the machine, and gives the one that it waits until. */
export interface LaunchTraffic {
  begin(now: number): number;
  /** Moves the next word that the launch asked for. */
  word(now: number): number;
  end(now: number): number;
}

const NEVER = 2 ** 30 - 1;
const NO_DEMAND = new Uint32Array(0);

/** What the stages share. */
interface Resources {
  /** The words of memory, and the bytes of the host's bus, that are left in this cycle. */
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
    free.input = free.output = WORD_BYTES * buses.hostWords;
    first = first + 1 < stages.length ? first + 1 : 0;
    let finished = -1;
    for (let turn = 0, at = first; turn < stages.length; turn++, at = at + 1 < stages.length ? at + 1 : 0) {
      if (!stages[at].work(now, free)) finished = at;
    }
    if (finished >= 0) stages.splice(finished, 1);
    let span = NEVER;
    for (let at = 0; at < stages.length && span > 0; at++) span = Math.min(span, stages[at].uneventfulCycles(now + 1));
    if (span === 0 || span === NEVER) continue;
    first = coast(
      stages.map((stage) => (stage.isAwake(now + 1) ? stage : undefined)),
      first,
      span,
      buses,
    );
    now += span;
  }
  return launches.reduce((last, { end }) => Math.max(last, end!), 0);
}

class Stage implements Progress {
  demand: Uint32Array = NO_DEMAND;
  cycle = 0;
  pending = 0;
  stallCycles = 0;
  private next = 0;
  private running?: QueuedLaunch;
  /** The first cycle in which it has anything to do. */
  private wakes = 0;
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
    if (this.pending !== 0 || now < this.movedAt) {
      const memory = now > this.movedAt ? Math.min(demandedWords(this.pending), free.memory) : 0;
      if (memory > 0 && launch.traffic) this.move(now, memory, launch.traffic);
      const input = Math.min(demandedBytesIn(this.pending), free.input);
      const output = Math.min(demandedBytesOut(this.pending), free.output);
      free.memory -= memory;
      free.input -= input;
      free.output -= output;
      this.pending -= packDemand(memory, input, output);
      if (this.pending !== 0 || now < this.movedAt) {
        // With nothing left to ask of the host's bus, it can sleep until memory answers.
        const sleeps = now < this.movedAt && this.pending === demandedWords(this.pending);
        this.wakes = sleeps ? this.movedAt : now + 1;
        this.stallCycles += this.wakes - now;
        return true;
      }
    }
    if (++this.cycle < this.demand.length) this.pending = inWholeWords(this.demand[this.cycle]);
    else {
      const written = launch.traffic ? launch.traffic.end(this.base + now + 1) - this.base : now + 1;
      launch.stallCycles += this.stallCycles + written - now - 1;
      this.wakes = launch.end = written + launch.tail;
      this.running = undefined;
    }
    return true;
  }

  isAwake(now: number): boolean {
    return this.running !== undefined && now >= this.wakes;
  }

  /** From `now`, how long it will surely just sleep, wait, or run on ideal memory. What holds it wakes at its own end. */
  uneventfulCycles(now: number): number {
    if (now < this.wakes) return this.wakes - now;
    if (this.running) return this.running.traffic ? 0 : this.demand.length - 1 - this.cycle;
    return this.next < this.queue.length && this.isHeld(now) ? NEVER : 0;
  }

  private move(now: number, words: number, traffic: LaunchTraffic): void {
    let time = this.base + now;
    for (let word = 0; word < words; word++) time = traffic.word(time);
    this.movedAt = time - this.base;
  }

  private begin(now: number, free: Resources): boolean {
    if (this.isHeld(now)) return false;
    const launch = this.queue[this.next++];
    this.running = launch;
    if (launch.hostWork) free.hostFreeAt = Math.max(now, free.hostFreeAt) + launch.hostWork;
    launch.start = launch.hostWork ? free.hostFreeAt : now;
    if (launch.traffic) launch.stallCycles += launch.traffic.begin(this.base + now) - this.base - now;
    this.wakes = launch.start + launch.lead + launch.stallCycles;
    this.demand = launch.demand;
    this.cycle = this.stallCycles = 0;
    this.pending = inWholeWords(launch.demand[0]);
    return true;
  }

  private isHeld(now: number): boolean {
    for (const { end } of this.queue[this.next].after) if (end === undefined || end > now) return true;
    return false;
  }
}
