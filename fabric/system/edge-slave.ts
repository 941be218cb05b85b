/** A memory board on the burst bus. It knows only what the wires show it, so noise on them can mislead it. */
import { GROUP_WORDS, type BusShape, type Lines } from './edge-master.js';

export interface WordMemory {
  read(address: number): number;
  write(address: number, word: number): void;
}

type Stage = 'address' | 'turnaround' | 'data' | 'unselected';

export class Slave {
  /** What it puts on AD. */
  drives?: number;
  /** The address that it presents to its memory, from an accepted fall to the rise. */
  presents?: number;
  private stage: Stage = 'address';
  private awaitsRise = false;
  private phaseAtFall = 1;
  /** From the start of its range. */
  private counter = 0;

  constructor(
    private readonly first: number,
    private readonly shape: BusShape,
    private readonly memory: WordMemory,
  ) {}

  /** One step. The guard takes a fall only once PHASE has changed, and a rise only while it has not changed again. */
  see(lines: Lines, ad: number): void {
    if (lines.frame === 1) return this.reset();
    if (lines.trg !== Number(this.awaitsRise)) return;
    if (this.shape.variant === 'guarded' && (lines.phase === this.phaseAtFall) !== this.awaitsRise) return;
    if (this.awaitsRise) this.rise(lines, ad);
    else this.fall(lines, ad);
    this.awaitsRise = !this.awaitsRise;
  }

  private reset(): void {
    this.drives = this.presents = undefined;
    this.stage = 'address';
    this.awaitsRise = false;
    this.phaseAtFall = 1;
  }

  private fall({ rdl, phase, lowAddress }: Lines, ad: number): void {
    const { variant, slaveWords } = this.shape;
    this.phaseAtFall = phase;
    if (this.stage === 'address') {
      this.counter = ad - this.first;
      if (this.counter < 0 || this.counter >= slaveWords) this.stage = 'unselected';
    } else if (this.stage === 'data') {
      const counted = this.first + this.counter;
      this.presents = variant === 'four-word' ? counted - (counted % GROUP_WORDS) + lowAddress : counted;
      if (rdl === 0) this.drives = this.memory.read(this.presents);
    }
  }

  private rise({ rdl, wrl }: Lines, ad: number): void {
    const { variant, slaveWords } = this.shape;
    if (this.stage === 'address') this.stage = rdl === 0 ? 'turnaround' : 'data';
    else if (this.stage === 'turnaround') this.stage = 'data';
    else if (this.stage === 'data') {
      if (wrl === 0) this.memory.write(this.presents!, ad);
      if (variant !== 'four-word') this.counter = (this.counter + 1) % slaveWords;
      this.drives = this.presents = undefined;
    }
  }
}
