/**
 * A set-associative cache of boxes of an array, after Azevedo and Juurlink's multidimensional software cache. A block's
 * set is the sum of the Gray codes of its coordinates. It writes back, and fetches a block for a write as for a read.
 */
import { demandedWords, TAPE_ENABLED } from '../bus.js';
import { EXTERNAL_BYTES } from '../storage.js';
import { BlockShape, log2, Runs } from './block-shape.js';
import type { BurstBus } from './burst-bus.js';
import type { Cache } from './cache.js';
import type { MemoryCounts } from './counts.js';
import { NONE, Refiller } from './refill.js';
import type { Area } from './regions.js';
import { LOOKUP_CYCLES, type CacheSettings } from './system.js';
import { WORD_MASK, type Playhead, type Port } from './tape.js';

const gray = (coordinate: number): number => coordinate ^ (coordinate >> 1);

export class BlockCache implements Cache {
  protected readonly shape: BlockShape;
  protected readonly sets: number;
  protected readonly ways: number;
  /** By slot: its block, that block's words, the user that last wrote to it if it is dirty, and its age. */
  protected readonly tags: Int32Array;
  private readonly runs: (Runs | undefined)[];
  private readonly writers: Int32Array;
  private readonly stamps: Float64Array;
  /** The slots that hold a block, so that a large cache is not searched after each short launch. */
  private readonly filled: number[] = [];
  /**
   * A hit finds its word here, with no division and no search. For each piece of memory that the cache holds, it has
   * the slot plus one, above the place of the piece's first word in its block.
   */
  private places = new Int32Array(0);
  private pieceShift = 0;
  private readonly slotShift: number;
  private readonly isLru: boolean;
  private readonly lookupCycles: number;
  private readonly refiller: Refiller;
  private spareRuns: Runs;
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
    this.slotShift = log2(this.shape.words);
    this.isLru = replacement === 'lru';
    this.lookupCycles = typeof lookup === 'number' ? lookup : LOOKUP_CYCLES[lookup];
    this.refiller = new Refiller(settings, this.shape.words, bus, counts);
    this.tags = new Int32Array(sets * ways).fill(NONE);
    this.runs = Array.from(this.tags, () => undefined);
    this.spareRuns = new Runs(this.shape.rows);
    this.writers = new Int32Array(sets * ways).fill(NONE);
    this.stamps = new Float64Array(sets * ways);
  }

  word(now: number, address: number, port: Port): number {
    const piece = address >> this.pieceShift;
    const place = this.places[piece];
    if (place === 0) return this.missAt(now, address, port);
    const slot = (place >> this.slotShift) - 1;
    const word = place - ((slot + 1) << this.slotShift) + ((address - (piece << this.pieceShift)) >> 2);
    return this.hit(now, slot, word, port);
  }

  /** The hits of `word` that cost nothing, in a loop with no calls. A record that it leaves half done can be played again. */
  skim(head: Playhead): void {
    if (this.lookupCycles > 0) return;
    const { tape, to, ports, wordStalls } = head;
    const { places, writers, stamps, isLru } = this;
    const { buffered, arrivals, arrayFreeAt, quietAt } = this.refiller;
    const pieceShift = this.pieceShift | 0;
    const slotShift = this.slotShift | 0;
    const inBlock = (1 << slotShift) - 1;
    const inPiece = (1 << pieceShift) - 1;
    const enabled = TAPE_ENABLED | 0;
    const wordMask = WORD_MASK | 0;
    const wordsMask = demandedWords(-1);
    const count = ports.length;
    let { record, now } = head;
    let { stamp } = this;
    let hits = 0;
    records: for (; record < to; record += 1 + count) {
      for (let index = 0; index < count; index++) {
        const entry = tape[record + 1 + index];
        if (entry < enabled) continue;
        const port = ports[index];
        let at = entry & ~3;
        do {
          const place = places[(at & wordMask) >> pieceShift];
          const slot = (place >> slotShift) - 1;
          if (place === 0 || (port.isWrite && writers[slot] !== port.user)) break records;
          const word = (place & inBlock) + ((at & inPiece) >> 2);
          if (now < quietAt && now < (slot === buffered ? arrivals[word] : arrayFreeAt)) break records;
          if (isLru) stamps[slot] = ++stamp;
        } while ((at += 4) < entry + port.bytes);
      }
      const demand = tape[record];
      const words = demand & wordsMask;
      hits += words;
      now += 1 + (demand === words ? wordStalls[words] : Math.max(wordStalls[words], head.streamStall(demand)));
    }
    head.record = record;
    head.now = now;
    this.stamp = stamp;
    this.counts.hits += hits;
  }

  end(now: number, user: number): number {
    const { filled, writers, refiller } = this;
    let time = refiller.settle(now);
    for (let at = 0; at < filled.length && this.dirty > 0; at++) {
      const slot = filled[at];
      if (writers[slot] === NONE || (writers[slot] !== user && user !== NONE)) continue;
      time = this.counts.writeBack.wait(time, refiller.writeBack(time, this.runs[slot]!));
      writers[slot] = NONE;
      this.dirty--;
    }
    return time;
  }

  empty(now: number, areas: readonly Area[]): number {
    const time = this.dirty > 0 ? this.end(now, NONE) : now;
    for (const slot of this.filled) {
      this.mark(this.runs[slot]!, NONE);
      this.tags[slot] = NONE;
      this.stamps[slot] = 0;
    }
    this.filled.length = 0;
    this.refiller.empty();
    this.pieceShift = this.shape.map(areas);
    const pieces = EXTERNAL_BYTES >> this.pieceShift;
    if (pieces > this.places.length) this.places = new Int32Array(pieces);
    return time;
  }

  reset(): void {
    this.refiller.reset();
  }

  protected hit(now: number, slot: number, word: number, port: Port): number {
    const { counts, refiller } = this;
    const time = this.lookupCycles > 0 ? this.lookUp(now, this.tags[slot], port) : now;
    counts.hits++;
    if (this.isLru) this.stamps[slot] = ++this.stamp;
    if (port.isWrite) this.soil(slot, port);
    return refiller.hit(time, slot, word);
  }

  /** Brings the block that `shape` has found into a set, and gives the slot to the port. */
  protected miss(now: number, set: number, port: Port): number {
    const { shape, tags, stamps, writers, counts } = this;
    let slot = set * this.ways;
    for (let way = slot + 1, end = slot + this.ways; way < end; way++) if (stamps[way] < stamps[slot]) slot = way;
    const runs = this.spareRuns;
    const victim = this.runs[slot] ?? new Runs(shape.rows);
    const isDirty = writers[slot] !== NONE;
    if (isDirty) this.dirty--;
    if (tags[slot] === NONE) this.filled.push(slot);
    else this.mark(victim, NONE);
    shape.list(runs);
    this.mark(runs, slot);
    this.runs[slot] = runs;
    this.spareRuns = victim;
    port.tag = tags[slot] = shape.tag;
    port.slot = slot;
    stamps[slot] = ++this.stamp;
    writers[slot] = NONE;
    if (port.isWrite) this.soil(slot, port);
    counts.misses++;
    return this.refiller.miss(
      counts.lookup.wait(now, now + this.lookupCycles),
      slot,
      runs,
      shape.word,
      isDirty ? victim : undefined,
    );
  }

  private lookUp(now: number, tag: number, port: Port): number {
    if (tag === port.tag) return now;
    port.tag = tag;
    return this.counts.lookup.wait(now, now + this.lookupCycles);
  }

  private missAt(now: number, address: number, port: Port): number {
    const { shape } = this;
    shape.find(address);
    return this.miss(now, (gray(shape.x) + gray(shape.y) + gray(shape.z) + gray(shape.w)) & (this.sets - 1), port);
  }

  /** Notes in `places` that a block lies in a slot, or in `NONE`. */
  private mark({ count, addresses, lengths, places }: Runs, slot: number): void {
    const { pieceShift, places: table } = this;
    const step = 1 << (pieceShift - 2);
    const base = (slot + 1) << this.slotShift;
    for (let run = 0; run < count; run++) {
      const length = lengths[run];
      for (let word = 0, piece = addresses[run] >> pieceShift; word < length; word += step) {
        table[piece++] = slot === NONE ? 0 : base + places[run] + word;
      }
    }
  }

  private soil(slot: number, { user }: Port): void {
    if (this.writers[slot] === NONE) this.dirty++;
    this.writers[slot] = user;
  }
}
