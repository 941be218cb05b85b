/**
 * Times the accesses of external memory. A wait freezes a whole context and changes nothing in it, so an engine only
 * records what each cycle asks for, and this replays that tape.
 */
import { WORD_BYTES, type Architecture } from '../architecture.js';
import { demandedWords, stallCycles, TAPE_ENABLED, wordsTouched } from '../bus.js';
import { EXTERNAL_BYTES } from '../storage.js';
import { BlockCache } from './block-cache.js';
import { BurstBus } from './burst-bus.js';
import type { Cache, Port } from './cache.js';
import { MemoryCounts } from './counts.js';
import { PairCache } from './pair-cache.js';
import { areasOf } from './regions.js';
import type { Region, System } from './system.js';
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

const WORD_MASK = EXTERNAL_BYTES - WORD_BYTES;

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

/** Visits the aligned words that some records of a tape ask for, in order. */
export function forEachWord(
  tape: Int32Array,
  from: number,
  to: number,
  ports: readonly Port[],
  visit: (address: number, port: number) => void,
): void {
  for (let record = from; record < to; record += 1 + ports.length) {
    for (let port = 0; port < ports.length; port++) {
      const entry = tape[record + 1 + port];
      if ((entry & TAPE_ENABLED) === 0) continue;
      visit(entry & WORD_MASK, port);
      if (wordsTouched(entry, ports[port].bytes) > 1) visit((entry + WORD_BYTES) & WORD_MASK, port);
    }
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

  /**
   * Replays records of a context that has the buses to itself. `now` is the cycle of the first, and this gives the
   * cycle after the last. The host bus works meanwhile, so a cycle ends when the slower of the two is done.
   */
  replay(
    now: number,
    tape: Int32Array,
    from: number,
    to: number,
    ports: readonly Port[],
    buses: Architecture['buses'],
  ): number {
    const { memoryWords } = buses;
    let streams = 0;
    let streamStall = 0;
    for (let record = from; record < to; record += 1 + ports.length) {
      const words = demandedWords(tape[record]);
      if (tape[record] - words !== streams) streamStall = stallCycles((streams = tape[record] - words), buses);
      let time = now;
      for (let index = 0, left = words, room = memoryWords; left > 0; index++) {
        const entry = tape[record + 1 + index];
        if ((entry & TAPE_ENABLED) === 0) continue;
        const port = ports[index];
        for (let at = entry & ~3; at < entry + port.bytes; at += WORD_BYTES, left--, room--) {
          if (room === 0) {
            room = memoryWords;
            time++;
          }
          time = this.word(time, at & WORD_MASK, port);
        }
      }
      now = Math.max(time, now + streamStall) + 1;
    }
    return now;
  }

  private watchedWord(time: number, address: number, port: Port): number {
    const { hits, misses } = this.counts;
    const done = this.cache.word(time, address, port);
    const outcome = this.counts.hits > hits ? 'hit' : this.counts.misses > misses ? 'miss' : 'direct';
    this.onEvent!({ kind: 'word', time, address, isWrite: port.isWrite, outcome, wait: done - time });
    return done;
  }
}
