/** One context's accesses of external memory, on their way from its engine's tape to the memory model. */
import type { Architecture, Configuration, TapeReader } from '../../../fabric/index.js';
import { forEachWord, Playhead, Port, type MemoryModel } from '../../../fabric/system/index.js';
import { InputError } from '../../errors.js';
import type { LaunchTraffic } from '../stages/arbiter.js';
import type { MemoryView, Surroundings } from './surroundings.js';

/** A word that waits for the arbiter is its address, with the number of its port above that. */
const PORT_SHIFT = 24;
const MAX_KEPT = 2 ** 27;

/** What an overlapping launch asked of memory, as plain data. */
export interface KeptTraffic {
  readonly words: Uint32Array;
  readonly view: MemoryView;
}

export class Traffic {
  private readonly ports: readonly Port[];
  private readonly model: MemoryModel;
  private readonly head: Playhead;
  /** A launch that overlaps others is kept, and timed with them. */
  private isKept = false;
  private readonly demand = new IntBuffer();
  private readonly words = new IntBuffer();

  constructor(
    { reads, writes }: Configuration,
    private readonly stage: number,
    buses: Architecture['buses'],
    private readonly surroundings: Surroundings,
  ) {
    this.ports = [
      ...reads.map(({ data }) => new Port(false, data.length, stage)),
      ...writes.map(({ data }) => new Port(true, data.length, stage)),
    ];
    this.head = new Playhead(this.ports, buses);
    this.model = surroundings.memory!;
  }

  /** `now` is the launch's first active cycle. */
  begin(now: number, isOverlapping: boolean): void {
    this.isKept = isOverlapping;
    this.demand.length = this.words.length = 0;
    if (isOverlapping) return;
    this.head.now = this.surroundings.adopt(now, this.surroundings.takeView());
    this.model.begin(this.ports);
  }

  readonly read: TapeReader = (tape, from, to, idealCycles) => {
    if (this.isKept) return this.keep(tape, from, to);
    const { head } = this;
    const start = head.now;
    head.tape = tape;
    head.record = from;
    head.to = to;
    this.model.play(head);
    return head.now - start - idealCycles;
  };

  /** Gives the cycles that the launch waits after its last active one. */
  end(): number {
    return this.isKept ? 0 : this.model.end(this.head.now, this.stage) - this.head.now;
  }

  /** Of the launch that was kept. */
  keptDemand(): Uint32Array {
    return this.demand.copy();
  }

  keptTraffic(): KeptTraffic {
    return { words: this.words.copy(), view: this.surroundings.takeView() };
  }

  /** For the arbiter. The launch may have run on another machine. */
  replayOf({ words, view }: KeptTraffic): LaunchTraffic {
    const { model, ports, stage, surroundings } = this;
    let next = 0;
    return {
      begin(now) {
        const time = surroundings.adopt(now, view);
        model.begin(ports);
        return time;
      },
      word: (now) => model.word(now, words[next] & ((1 << PORT_SHIFT) - 1), ports[words[next++] >> PORT_SHIFT]),
      end: (now) => model.end(now, stage),
    };
  }

  private keep(tape: Int32Array, from: number, to: number): number {
    for (let record = from; record < to; record += 1 + this.ports.length) this.demand.push(tape[record]);
    forEachWord(tape, from, to, this.ports, this.keepWord);
    return 0;
  }

  private readonly keepWord = (address: number, port: number): void => this.words.push(address | (port << PORT_SHIFT));
}

class IntBuffer {
  length = 0;
  private values = new Uint32Array(0);

  push(value: number): void {
    if (this.length === this.values.length) {
      if (this.length > MAX_KEPT)
        throw new InputError('a launch in an overlap has more than 2^27 cycles or words for the system to time');
      const larger = new Uint32Array(2 * this.length + 1024);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }

  copy(): Uint32Array {
    return this.values.slice(0, this.length);
  }
}
