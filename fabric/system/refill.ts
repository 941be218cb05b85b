/**
 * When a cache's blocks come and go, under the five policies of Matick's functional cache chip (1989).
 *
 *     blocking            victim out, block in, and then the port goes on
 *     missed-word-first   the port goes on with its word, but the array is busy until the block is in
 *     reload-buffer       the block arrives in a buffer, which is copied to the array during the next miss
 *     both-buffers        the victim waits in a second buffer, and leaves after the block is in
 *     dual-port           the same, with no copies
 */
import { WORD_BYTES } from '../architecture.js';
import type { Runs } from './block-shape.js';
import type { BurstBus } from './burst-bus.js';
import type { MemoryCounts } from './counts.js';
import type { CacheSettings } from './system.js';

/** In place of a tag, a slot or a user. */
export const NONE = -1;

export class Refiller {
  private readonly forwards: boolean;
  private readonly hasReloadBuffer: boolean;
  private readonly hasStoreBackBuffer: boolean;
  private readonly copyCycles: number;
  /** The slot whose block is in the reload buffer. */
  buffered = NONE;
  /** Of each word of the latest block. */
  readonly arrivals: Float64Array;
  /** By slot, of the last word. A context side by side may want a block whose refill still waits for the bus. */
  private readonly filledAt: Float64Array;
  private arrayBusyFrom = 0;
  arrayFreeAt = 0;
  /** From this cycle, no hit waits. */
  quietAt = 0;
  private refillEnd = 0;
  private drainEnd = 0;

  constructor(
    { refill, copyCycles, block }: CacheSettings,
    blockWords: number,
    private readonly bus: BurstBus,
    private readonly counts: MemoryCounts,
  ) {
    this.forwards = refill !== 'blocking';
    this.hasStoreBackBuffer = refill === 'both-buffers' || refill === 'dual-port';
    this.hasReloadBuffer = this.hasStoreBackBuffer || refill === 'reload-buffer';
    this.copyCycles = refill === 'dual-port' ? 0 : copyCycles;
    this.filledAt = new Float64Array(block.sets * block.ways);
    this.arrivals = new Float64Array(blockWords);
  }

  hit(now: number, slot: number, word: number): number {
    if (slot === this.buffered) return this.counts.wordNotReady.wait(now, this.arrivals[word]);
    const time = now < this.arrayBusyFrom ? now : this.counts.arrayConflict.wait(now, this.arrayFreeAt);
    return this.counts.wordNotReady.wait(time, this.filledAt[slot]);
  }

  /** Brings a block into a slot, and gives the cycle in which the port has its word. Only a dirty `victim` is given. */
  miss(now: number, slot: number, block: Runs, word: number, victim: Runs | undefined): number {
    const { counts, bus, copyCycles } = this;
    let time = counts.busBusy.wait(now, this.refillEnd);
    time = counts.writeBack.wait(time, this.drainEnd);
    time = counts.busBusy.wait(time, bus.freeAt);
    if (this.hasReloadBuffer || now >= this.arrayFreeAt) this.arrayBusyFrom = time;
    // The reload buffer goes first, as its block may be the victim.
    const committed = time + (this.buffered === NONE ? 0 : copyCycles);
    const drainsLater = victim !== undefined && this.hasStoreBackBuffer;
    if (victim && !drainsLater) {
      time = counts.arrayConflict.wait(time, committed);
      this.writeBack(time, victim);
      time = counts.writeBack.wait(time, bus.freeAt);
    }
    time = counts.arrayConflict.wait(time, committed - bus.readLead);

    const from = this.forwards ? word : block.places[0];
    const last = this.fetch(time, block, from);
    this.filledAt[slot] = last;
    this.refillEnd = bus.freeAt;
    this.buffered = this.hasReloadBuffer ? slot : NONE;
    this.arrayFreeAt = this.hasReloadBuffer ? committed + (drainsLater ? copyCycles : 0) : last + 1;
    this.quietAt = Math.max(last, this.arrayFreeAt);
    if (drainsLater) {
      this.writeBack(this.arrayFreeAt, victim);
      this.drainEnd = bus.freeAt;
    }
    time = counts.latency.wait(time, this.arrivals[from]);
    return this.forwards ? time : counts.wordNotReady.wait(time, last);
  }

  /** Sends a block to memory as soon as the bus is free, and gives the first cycle after its last word. */
  writeBack(now: number, { count, addresses, lengths }: Runs): number {
    const { bus } = this;
    this.counts.writeBacks++;
    bus.close();
    for (let run = 0; run < count; run++) bus.moveRun(now, addresses[run], lengths[run]);
    bus.close();
    return bus.dataEnd;
  }

  /** Waits for the store-back buffer to drain. */
  settle(now: number): number {
    return this.counts.writeBack.wait(now, this.drainEnd);
  }

  empty(): void {
    this.buffered = NONE;
  }

  reset(): void {
    this.quietAt = this.arrayFreeAt = this.refillEnd = this.drainEnd = 0;
  }

  /** Reads a block from one word round to the one before, and gives the cycle in which that arrives. */
  private fetch(now: number, { count, addresses, lengths, places }: Runs, from: number): number {
    const { arrivals, bus } = this;
    let first = 0;
    while (places[first] + lengths[first] <= from) first++;
    const skipped = from - places[first];
    bus.close();
    let last = bus.moveRun(now, addresses[first] + WORD_BYTES * skipped, lengths[first] - skipped, arrivals, from);
    for (let later = first + 1; later < first + count; later++) {
      const run = later < count ? later : later - count;
      last = bus.moveRun(now, addresses[run], lengths[run], arrivals, places[run]);
    }
    if (skipped > 0) last = bus.moveRun(now, addresses[first], skipped, arrivals, places[first]);
    bus.close();
    return last;
  }
}
