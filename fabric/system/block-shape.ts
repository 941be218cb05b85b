/** How blocks of one shape tile the areas of external memory. A word belongs where its first byte lies. */
import { WORD_BYTES } from '../architecture.js';
import type { Port } from './cache.js';
import { areaAt, type Area } from './regions.js';

/** For a word of a block that lies outside the area. */
export const ABSENT = -1;

export class BlockShape {
  readonly words: number;
  /** What `find` found: the area, the address of the block's first byte in it, and the block's coordinates. */
  area!: Area;
  tag = 0;
  x = 0;
  y = 0;
  z = 0;
  w = 0;
  private areas: readonly Area[] = [];
  /** The logarithms of a block's extents in that area. */
  private shifts: readonly number[] = [];
  /** By an area's dimensions. Extents that it has no dimension for multiply its outermost. */
  private readonly shiftsBy: readonly (readonly number[])[];

  /** `extents` are powers of two, innermost first, and the first is in bytes. */
  constructor(extents: readonly number[]) {
    const shifts = extents.map((extent) => 31 - Math.clz32(extent));
    const sumFrom = (first: number): number => shifts.slice(first).reduce((sum, shift) => sum + shift, 0);
    this.words = (1 << sumFrom(0)) / WORD_BYTES;
    this.shiftsBy = shifts.map((_, last) => shifts.map((shift, d) => (d < last ? shift : d === last ? sumFrom(d) : 0)));
  }

  map(areas: readonly Area[]): void {
    this.areas = areas;
    this.enter(0);
  }

  areaOf(address: number): Area {
    if (address < this.area.start || address >= this.area.end) this.enter(address);
    return this.area;
  }

  /** Finds the block of an address, and tells the port of that row of it. */
  find(address: number, port: Port): void {
    const { origin, start, end, rowBytes, extents, dimensions } = this.areaOf(address);
    const { shifts } = this;
    const row = ((address - origin) / rowBytes) | 0;
    const rowStart = origin + row * rowBytes;
    const plane = dimensions > 2 ? (row / extents[1]) | 0 : 0;
    const volume = dimensions > 3 ? (plane / extents[2]) | 0 : 0;
    const y = row - plane * extents[1];
    const z = plane - volume * extents[2];
    this.x = (address - rowStart) >> shifts[0];
    this.y = y >> shifts[1];
    this.z = z >> shifts[2];
    this.w = volume >> shifts[3];
    const inY = y - (this.y << shifts[1]);
    const inZ = z - (this.z << shifts[2]);
    const inW = volume - (this.w << shifts[3]);

    const left = rowStart + (this.x << shifts[0]);
    this.tag = Math.max(start, left - ((inW * extents[2] + inZ) * extents[1] + inY) * rowBytes);
    port.low = Math.max(start, left);
    port.high = Math.min(end, left + (1 << shifts[0]), rowStart + rowBytes);
    const rowInBlock = (((inW << shifts[2]) + inZ) << shifts[1]) + inY;
    port.firstWord = (rowInBlock << (shifts[0] - 2)) + ((port.low - left) >> 2);
  }

  /** Lists the addresses of a block's words, row by row. */
  list(tag: number, addresses: Int32Array): void {
    const { origin, start, end, rowBytes, extents } = this.areaOf(tag);
    const { shifts } = this;
    const row = ((tag - origin) / rowBytes) | 0;
    const x = ((tag - origin - row * rowBytes) >> shifts[0]) << shifts[0];
    const plane = (row / extents[1]) | 0;
    const volume = (plane / extents[2]) | 0;
    const rowWords = 1 << (shifts[0] - 2);
    let at = 0;
    for (let w = volume; w < volume + (1 << shifts[3]); w++) {
      for (let z = plane % extents[2], zEnd = z + (1 << shifts[2]); z < zEnd; z++) {
        for (let y = row % extents[1], yEnd = y + (1 << shifts[1]); y < yEnd; y++) {
          const rowStart = origin + ((w * extents[2] + z) * extents[1] + y) * rowBytes;
          const stop = w < extents[3] && z < extents[2] && y < extents[1] ? Math.min(end, rowStart + rowBytes) : 0;
          let address = (rowStart + x + WORD_BYTES - 1) & -WORD_BYTES;
          for (let word = 0; word < rowWords; word++, address += WORD_BYTES) {
            addresses[at++] = address >= start && address < stop ? address : ABSENT;
          }
        }
      }
    }
  }

  private enter(address: number): void {
    this.area = areaAt(this.areas, address);
    this.shifts = this.shiftsBy[this.area.dimensions - 1];
  }
}
