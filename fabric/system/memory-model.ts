/**
 * Times the accesses of external memory. A wait freezes a whole context and changes nothing in it, so an engine only
 * records what each cycle asks for, and this replays that tape.
 */
import { WORD_BYTES } from '../architecture.js';
import { TAPE_ENABLED } from '../bus.js';
import { BlockCache } from './block-cache.js';
import { BurstBus } from './burst-bus.js';
import type { Cache } from './cache.js';
import { MemoryCounts } from './counts.js';
import { PairCache } from './pair-cache.js';
import { areasOf } from './regions.js';
import type { Region, System } from './system.js';
import { WORD_MASK, type Playhead, type Port } from './tape.js';
import { WindowCache } from './window-cache.js';

/** What a run did to external memory, in order. */
export type MemoryEvent =
  /** The cache was emptied, and these regions hold from now on. */
  | { readonly kind: 'empty'; readonly regions: readonly Region[] }
  /** A launch that has ports began. At its end, its dirty blocks are written back and stay in the cache. */
  | { readonly kind: 'begin' | 'end' }
  | {
      readonly kind: 'word';
      /** The machine's cycle in which the port asked for it. */
      readonly time: number;
      /** A multiple of 4. An access that straddles two words is two events. */
      readonly address: number;
      readonly isWrite: boolean;
      /** A word that no cache serves goes `direct`. */
      readonly outcome: 'hit' | 'miss' | 'direct';
      readonly wait: number;
    };

function cacheOf({ cache }: System, bus: BurstBus, counts: MemoryCounts): Cache {
  switch (cache.kind) {
    case 'block':
      return new BlockCache(cache, bus, counts);
    case 'window':
      return new WindowCache(cache.window, bus, counts);
    case 'epzs':
      return new PairCache(cache, bus, counts);
    case 'none':
      return { word: (now, address, port) => bus.serve(now, address, port.isWrite), empty: (now) => now };
  }
}

/** Times are cycles of the machine. Each method that takes one gives the cycle in which the context may go on. */
export class MemoryModel {
  readonly counts = new MemoryCounts();
  private readonly bus: BurstBus;
  private readonly cache: Cache;
  /** Those in force. */
  regions: readonly Region[];
  private areas: ReturnType<typeof areasOf>;

  constructor(
    system: System,
    private readonly onEvent?: (event: MemoryEvent) => void,
  ) {
    this.bus = new BurstBus(system.bus, this.counts);
    this.cache = cacheOf(system, this.bus, this.counts);
    this.regions = system.regions;
    this.areas = areasOf(system.regions);
    this.cache.empty(0, this.areas);
  }

  empty(now: number, regions = this.regions): number {
    if (regions !== this.regions) [this.regions, this.areas] = [regions, areasOf(regions)];
    this.onEvent?.({ kind: 'empty', regions });
    return this.cache.empty(now, this.areas);
  }

  /** Nothing is left on its way, so that what follows costs what it would on a new machine. */
  reset(): void {
    this.bus.reset();
    this.cache.reset?.();
  }

  begin(ports: readonly Port[]): void {
    this.onEvent?.({ kind: 'begin' });
    for (const port of ports) port.tag = -1;
    this.bus.close();
    this.cache.begin?.();
  }

  /** `now` is the first cycle after the launch's last. */
  end(now: number, user = 0): number {
    this.onEvent?.({ kind: 'end' });
    return this.cache.end?.(now, user) ?? now;
  }

  /** Moves the aligned word at `address`. */
  word(now: number, address: number, port: Port): number {
    return this.onEvent ? this.watchedWord(now, address, port) : this.cache.word(now, address, port);
  }

  /** Plays the records of a context that has the buses to itself. */
  play(head: Playhead): void {
    while (head.record < head.to) {
      if (!this.onEvent) this.cache.skim?.(head);
      if (head.record < head.to) this.playRecord(head);
    }
  }

  /** The host bus works meanwhile, so a cycle ends when the slower of the two is done. */
  private playRecord(head: Playhead): void {
    const { tape, record, ports, now, buses } = head;
    let time = now;
    for (let index = 0, room = buses.memoryWords; index < ports.length; index++) {
      const entry = tape[record + 1 + index];
      if ((entry & TAPE_ENABLED) === 0) continue;
      for (let at = entry & -WORD_BYTES; at < entry + ports[index].bytes; at += WORD_BYTES, room--) {
        if (room === 0) {
          room = buses.memoryWords;
          time++;
        }
        time = this.word(time, at & WORD_MASK, ports[index]);
      }
    }
    head.now = Math.max(time, now + head.streamStall(tape[record])) + 1;
    head.record += 1 + ports.length;
  }

  private watchedWord(time: number, address: number, port: Port): number {
    const { hits, misses } = this.counts;
    const done = this.cache.word(time, address, port);
    const outcome = this.counts.hits > hits ? 'hit' : this.counts.misses > misses ? 'miss' : 'direct';
    this.onEvent!({ kind: 'word', time, address, isWrite: port.isWrite, outcome, wait: done - time });
    return done;
  }
}
