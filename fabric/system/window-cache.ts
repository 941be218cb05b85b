/**
 * The sliding windows of Braly's MEACC2 (2015). A window holds a rectangle of one picture. On a miss it slides just far
 * enough, and the port waits for the strips that come into view.
 */
import { WORD_BYTES } from '../architecture.js';
import type { BurstBus } from './burst-bus.js';
import type { Cache } from './cache.js';
import type { MemoryCounts } from './counts.js';
import { areaAt, type Area } from './regions.js';
import type { WindowSettings } from './system.js';
import type { Port } from './tape.js';

interface Window {
  area: Area | undefined;
  /** Of its top left corner, in words and rows. */
  column: number;
  row: number;
  lastUse: number;
}

export class WindowCache implements Cache {
  private readonly windows: readonly Window[];
  private readonly columns: number;
  private readonly rows: number;
  private areas: readonly Area[] = [];
  private uses = 0;

  constructor(
    { width, height, count }: WindowSettings,
    private readonly bus: BurstBus,
    private readonly counts: MemoryCounts,
  ) {
    this.windows = Array.from({ length: count }, () => ({ area: undefined, column: 0, row: 0, lastUse: 0 }));
    this.columns = width / WORD_BYTES;
    this.rows = height;
  }

  word(now: number, address: number, port: Port): number {
    const area = areaAt(this.areas, address);
    if (port.isWrite || area.dimensions < 2) return this.bus.serve(now, address, port.isWrite);
    const row = Math.floor((address - area.origin) / area.rowBytes);
    const column = (address - area.origin - row * area.rowBytes) >> 2;
    const window = this.windowFor(area);
    window.lastUse = ++this.uses;
    if (this.holds(window, area, column, row)) {
      this.counts.hits++;
      return now;
    }
    this.counts.misses++;
    if (window.area !== area) return this.slide(now, window, area, column, row);
    const left = Math.max(column + 1 - this.columns, Math.min(column, window.column));
    return this.slide(now, window, area, left, Math.max(row + 1 - this.rows, Math.min(row, window.row)));
  }

  empty(now: number, areas: readonly Area[]): number {
    this.areas = areas;
    for (const window of this.windows) Object.assign(window, { area: undefined, lastUse: 0 });
    return now;
  }

  /** The area's own, or else the one that has been idle for longest. */
  private windowFor(area: Area): Window {
    let idlest = this.windows[0];
    for (const window of this.windows) {
      if (window.area === area) return window;
      if (window.lastUse < idlest.lastUse) idlest = window;
    }
    return idlest;
  }

  private holds(window: Window, area: Area, column: number, row: number): boolean {
    const [x, y] = [column - window.column, row - window.row];
    return window.area === area && x >= 0 && x < this.columns && y >= 0 && y < this.rows;
  }

  private slide(now: number, window: Window, area: Area, left: number, top: number): number {
    const { bus, counts } = this;
    const start = counts.busBusy.wait(now, bus.freeAt);
    let [first, last] = [Infinity, start];
    bus.close();
    for (let row = top; row < Math.min(top + this.rows, area.height * area.depth * area.volumes); row++) {
      const rowStart = area.origin + row * area.rowBytes;
      for (let column = left; column < left + this.columns; column++) {
        const address = (rowStart + WORD_BYTES * (column + 1) - 1) & -WORD_BYTES;
        if (address >= rowStart + area.rowBytes || this.holds(window, area, column, row)) continue;
        last = bus.move(start, address, false);
        first = Math.min(first, last);
      }
    }
    bus.close();
    [window.area, window.column, window.row] = [area, left, top];
    return counts.wordNotReady.wait(counts.latency.wait(start, first), last);
  }
}
