/**
 * The bus to external memory, after Itami (WO 00/73915). Address and data share its wires, and the memory counts
 * onward from a start address, so words that follow one another make one burst.
 *
 *     read:   address  turnaround  (latency)  data … data  release        n + 3 periods
 *     write:  address                         data … data  release        n + 2 periods
 *
 * The `ideal` bus has data periods only.
 */
import { WORD_BYTES } from '../architecture.js';
import { log2 } from './block-shape.js';
import type { MemoryCounts } from './counts.js';
import type { BusSettings } from './system.js';

/** The strobe is low for one clock and high for two. */
const GUARDED_PERIOD = 3;
/** Two wires carry the low bits of the address. */
const SHORT_BURST = 4;
const CLOSED = -2;

export function periodOf({ kind, periodCycles }: BusSettings): number {
  return kind === 'guarded' ? Math.max(GUARDED_PERIOD, periodCycles) : periodCycles;
}

export class BurstBus {
  /** The first cycle after the last data period, and the first in which another burst may begin. */
  dataEnd = 0;
  freeAt = 0;
  /** From the start of a read burst to its first data period. */
  readonly readLead: number;
  private readonly period: number;
  /** An address, turnaround or release period. */
  private readonly overhead: number;
  private readonly isIdeal: boolean;
  /** A beat is the aligned words that one period moves. */
  private readonly beatShift: number;
  private readonly burstMask: number;
  private lastBeat = CLOSED;
  private isWriting = false;

  constructor(
    settings: BusSettings,
    private readonly counts: MemoryCounts,
  ) {
    const { kind, words, latency, boundary } = settings;
    this.isIdeal = kind === 'ideal';
    this.period = periodOf(settings);
    this.overhead = this.isIdeal ? 0 : this.period;
    this.readLead = 2 * this.overhead + latency;
    this.beatShift = log2(WORD_BYTES * words);
    this.burstMask = Math.min(boundary >> this.beatShift, kind === 'four-word' ? SHORT_BURST : boundary) - 1;
  }

  /** Gives the cycle in which a word has crossed. It joins the open burst if it can. */
  move(now: number, address: number, isWrite: boolean): number {
    const beat = address >> this.beatShift;
    if (beat !== this.lastBeat || isWrite !== this.isWriting) {
      this.dataEnd =
        (this.continues(beat, isWrite) ? Math.max(now, this.dataEnd) : this.open(now, isWrite)) + this.period;
      this.freeAt = this.dataEnd + this.overhead;
      this.lastBeat = beat;
      if (isWrite) this.counts.writePeriods++;
      else this.counts.readPeriods++;
    }
    return Math.max(now, this.period > 0 ? this.dataEnd - 1 : this.dataEnd);
  }

  /**
   * Moves words that follow one another, and gives the cycle of the last. A read has `arrivals`, which receive the cycle
   * of each from index `at`.
   */
  moveRun(now: number, address: number, words: number, arrivals?: Float64Array, at = 0): number {
    const { beatShift, period, counts } = this;
    const wordShift = beatShift - 2;
    const end = (address >> 2) + words;
    let time = now;
    for (let word = address >> 2; word < end;) {
      time = this.move(now, word << 2, !arrivals);
      const beat = word >> wordShift;
      const burstEnd = ((beat | this.burstMask) + 1) << wordShift;
      const stop = burstEnd < end ? burstEnd : end;
      const further = ((stop - 1) >> wordShift) - beat;
      if (arrivals) {
        for (; word < stop; word++) arrivals[at++] = time + ((word >> wordShift) - beat) * period;
        counts.readPeriods += further;
      } else counts.writePeriods += further;
      word = stop;
      time += further * period;
      this.lastBeat += further;
      this.dataEnd += further * period;
      this.freeAt += further * period;
    }
    return time;
  }

  /** Moves a word for a port that waits for it, and counts the wait. */
  serve(now: number, address: number, isWrite: boolean): number {
    const { counts, freeAt } = this;
    const bursts = counts.readBursts + counts.writeBursts;
    if (this.isIdeal) this.close();
    const done = this.move(now, address, isWrite);
    if (counts.readBursts + counts.writeBursts === bursts) return counts.wordNotReady.wait(now, done);
    return counts.latency.wait(counts.busBusy.wait(now, freeAt), done);
  }

  /** The next word begins a burst. */
  close(): void {
    this.lastBeat = CLOSED;
  }

  reset(): void {
    this.close();
    this.dataEnd = this.freeAt = 0;
  }

  private continues(beat: number, isWrite: boolean): boolean {
    if (isWrite !== this.isWriting || this.lastBeat === CLOSED) return false;
    return this.isIdeal || (beat === this.lastBeat + 1 && (beat & this.burstMask) !== 0);
  }

  /** Gives the start of the first data period. */
  private open(now: number, isWrite: boolean): number {
    this.isWriting = isWrite;
    if (isWrite) this.counts.writeBursts++;
    else this.counts.readBursts++;
    return Math.max(now, this.freeAt) + (isWrite ? this.overhead : this.readLead);
  }
}
