/**
 * A set-associative cache of boxes of an array, after Azevedo and Juurlink's multidimensional software cache. A block's
 * set is the sum of the Gray codes of its coordinates. It writes back, and fetches a block for a write as for a read.
 */
import { BlockShape } from './block-shape.js';
import type { BurstBus } from './burst-bus.js';
import type { Cache, Port } from './cache.js';
import type { MemoryCounts } from './counts.js';
import { NONE, Refiller } from './refill.js';
import type { Area } from './regions.js';
import { LOOKUP_CYCLES, type CacheSettings } from './system.js';

const gray = (coordinate: number): number => coordinate ^ (coordinate >> 1);

export class BlockCache implements Cache {
  protected readonly shape: BlockShape;
  protected readonly sets: number;
  private readonly ways: number;
  private readonly isLru: boolean;
  private readonly lookupCycles: number;
  private readonly refiller: Refiller;
  /** By slot: its block, the user that last wrote to it if it is dirty, and when it was filled or last used. */
  private readonly tags: Int32Array;
  private readonly writers: Int32Array;
  private readonly stamps: Float64Array;
  /** The slots that hold a block, so that a large cache is not searched after each short launch. */
  private readonly filled: number[] = [];
  private dirty = 0;
  private stamp = 0;

  constructor(
    settings: CacheSettings,
    protected readonly bus: BurstBus,
    private readonly counts: MemoryCounts,
  ) {
    const { x, y, z, w, sets, ways, replacement, lookup } = settings.block;
    this.shape = new BlockShape([x, y, z, w]);
    this.sets = sets;
    this.ways = ways;
    this.isLru = replacement === 'lru';
    this.lookupCycles = typeof lookup === 'number' ? lookup : LOOKUP_CYCLES[lookup];
    this.refiller = new Refiller(settings, this.shape, bus, counts);
    this.tags = new Int32Array(sets * ways).fill(NONE);
    this.writers = new Int32Array(sets * ways).fill(NONE);
    this.stamps = new Float64Array(sets * ways);
  }

  word(now: number, address: number, port: Port): number {
    if (address >= port.low && address < port.high && this.tags[port.slot] === port.tag) {
      return this.hit(now, address, port);
    }
    const { shape, counts } = this;
    shape.find(address, port);
    if (shape.tag === port.tag && this.tags[port.slot] === port.tag) return this.hit(now, address, port);
    counts.lookups++;
    counts.lookup += this.lookupCycles;
    port.tag = shape.tag;
    const first = this.setOf(shape) * this.ways;
    for (port.slot = first; port.slot < first + this.ways; port.slot++) {
      if (this.tags[port.slot] === port.tag) return this.hit(now + this.lookupCycles, address, port);
    }
    return this.miss(now + this.lookupCycles, address, port, first);
  }

  end(now: number, user: number): number {
    const { filled, writers, refiller } = this;
    let time = refiller.settle(now);
    for (let at = 0; at < filled.length && this.dirty > 0; at++) {
      const slot = filled[at];
      if (writers[slot] === NONE || (writers[slot] !== user && user !== NONE)) continue;
      time = this.counts.wait(time, refiller.writeBack(time, this.tags[slot]), 'writeBack');
      writers[slot] = NONE;
      this.dirty--;
    }
    return time;
  }

  empty(now: number, areas: readonly Area[]): number {
    const time = this.dirty > 0 ? this.end(now, NONE) : now;
    for (const slot of this.filled) {
      this.tags[slot] = NONE;
      this.stamps[slot] = 0;
    }
    this.filled.length = 0;
    this.refiller.empty();
    this.shape.map(areas);
    return time;
  }

  reset(): void {
    this.refiller.reset();
  }

  protected setOf({ x, y, z, w }: BlockShape): number {
    return (gray(x) + gray(y) + gray(z) + gray(w)) & (this.sets - 1);
  }

  private hit(now: number, address: number, port: Port): number {
    this.counts.hits++;
    if (this.isLru) this.stamps[port.slot] = ++this.stamp;
    if (port.isWrite) this.soil(port);
    return now >= this.refiller.quietAt ? now : this.refiller.hit(now, port.slot, wordOf(address, port));
  }

  private miss(now: number, address: number, port: Port, first: number): number {
    const { tags, stamps, writers } = this;
    let slot = first;
    for (let other = first + 1; other < first + this.ways; other++) if (stamps[other] < stamps[slot]) slot = other;
    const victim = writers[slot] === NONE ? NONE : tags[slot];
    if (victim !== NONE) this.dirty--;
    if (tags[slot] === NONE) this.filled.push(slot);
    this.counts.misses++;
    tags[slot] = port.tag;
    stamps[slot] = ++this.stamp;
    writers[slot] = NONE;
    port.slot = slot;
    if (port.isWrite) this.soil(port);
    return this.refiller.miss(now, slot, port.tag, wordOf(address, port), victim);
  }

  private soil({ slot, user }: Port): void {
    if (this.writers[slot] === NONE) this.dirty++;
    this.writers[slot] = user;
  }
}

function wordOf(address: number, { low, firstWord }: Port): number {
  return firstWord + ((address - low) >> 2);
}
