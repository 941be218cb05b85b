/**
 * The two search caches of Chang's predictive EPZS (2012). A line's set is its row, and the oldest in use is replaced.
 * One cache serves the points near a search's start, and the other those far from it, so that neither evicts the other's.
 */
import type { BlockShape } from './block-shape.js';
import { BlockCache } from './block-cache.js';
import type { BurstBus } from './burst-bus.js';
import type { MemoryCounts } from './counts.js';
import type { Area } from './regions.js';
import type { CacheSettings, PairSettings } from './system.js';
import type { Port } from './tape.js';

export class PairCache extends BlockCache {
  private readonly pair: PairSettings;
  /** In each picture, the pixel that the launch read first. */
  private readonly starts = new Map<Area, { readonly x: number; readonly y: number }>();

  constructor(settings: CacheSettings, bus: BurstBus, counts: MemoryCounts) {
    const { sets, ways, line } = settings.epzs;
    const block = { x: line, y: 1, z: 1, w: 1, sets: 2 * sets, ways, replacement: 'lru', lookup: 0 } as const;
    super({ ...settings, block }, bus, counts);
    this.pair = settings.epzs;
  }

  begin(): void {
    this.starts.clear();
  }

  /** A line may be in the wrong one of the two, so every word needs a search. */
  override skim(): void {}

  override word(now: number, address: number, port: Port): number {
    const { shape, tags, ways } = this;
    const area = shape.areaOf(address);
    if (port.isWrite || area.dimensions < 2) return this.bus.serve(now, address, port.isWrite);
    shape.find(address);
    if (!this.starts.has(area)) this.starts.set(area, { x: (address - area.origin) % area.rowBytes, y: shape.y });
    if (port.tag === shape.tag && tags[port.slot] === shape.tag) return this.hit(now, port.slot, shape.word, port);
    const set = this.setOf(shape);
    port.tag = shape.tag;
    for (port.slot = set * ways; port.slot < (set + 1) * ways; port.slot++) {
      if (tags[port.slot] === shape.tag) return this.hit(now, port.slot, shape.word, port);
    }
    return this.miss(now, set, port);
  }

  private setOf({ area, x, y }: BlockShape): number {
    const { sets, line, size, margin } = this.pair;
    const start = this.starts.get(area)!;
    const overlaps = (from: number, length: number): boolean => from + length > -margin && from < size + margin;
    const isNear = overlaps(x * line - start.x, line) && overlaps(y - start.y, 1);
    return (y & (sets - 1)) + (isNear ? 0 : sets);
  }
}
