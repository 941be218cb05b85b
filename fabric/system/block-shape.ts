/** How blocks of one shape tile the areas of external memory. A word belongs where its first byte lies. */
import { WORD_BYTES } from '../architecture.js';
import { areaAt, type Area } from './regions.js';

/** The words of a block that lie in its area, as one run of addresses for each row. */
export class Runs {
  count = 0;
  /** For each run: its first address, its words, and the place of the first among the block's words. */
  readonly addresses: Int32Array;
  readonly lengths: Int32Array;
  readonly places: Int32Array;

  constructor(rows: number) {
    [this.addresses, this.lengths, this.places] = [0, 1, 2].map(() => new Int32Array(rows));
  }
}

export function log2(power: number): number {
  return 31 - Math.clz32(power);
}

export class BlockShape {
  readonly words: number;
  readonly rows: number;
  /** What `find` found: the area, the block's coordinates, its first address in the area, and the word's place in it. */
  area!: Area;
  x = 0;
  y = 0;
  z = 0;
  w = 0;
  tag = 0;
  word = 0;
  private areas: readonly Area[] = [];
  /** The logarithms of a block's extents in that area. */
  private xShift = 0;
  private yShift = 0;
  private zShift = 0;
  private wShift = 0;
  /** By an area's dimensions. Extents that it has no dimension for multiply its outermost. */
  private readonly shiftsBy: readonly (readonly number[])[];

  /** `extents` are powers of two, innermost first, and the first is in bytes. */
  constructor(private readonly extents: readonly number[]) {
    const shifts = extents.map(log2);
    const sumFrom = (first: number): number => shifts.slice(first).reduce((sum, shift) => sum + shift, 0);
    this.words = (1 << sumFrom(0)) / WORD_BYTES;
    this.rows = 1 << sumFrom(1);
    this.shiftsBy = shifts.map((_, last) => shifts.map((shift, d) => (d < last ? shift : d === last ? sumFrom(d) : 0)));
  }

  /** Gives the logarithm of the largest aligned piece of memory that never lies in two runs. */
  map(areas: readonly Area[]): number {
    this.areas = areas;
    this.enter(0);
    const edges = areas.reduce((bits, { start, rowBytes }) => bits | start | rowBytes, this.extents[0]);
    return log2(Math.max(WORD_BYTES, edges & -edges));
  }

  areaOf(address: number): Area {
    if (address < this.area.start || address >= this.area.end) this.enter(address);
    return this.area;
  }

  find(address: number): void {
    const { origin, start, rowBytes, height, depth, dimensions } = this.areaOf(address);
    const { xShift, yShift, zShift, wShift } = this;
    const row = ((address - origin) / rowBytes) | 0;
    const plane = dimensions > 2 ? (row / height) | 0 : 0;
    const w = dimensions > 3 ? (plane / depth) | 0 : 0;
    const x = address - origin - row * rowBytes;
    const y = row - plane * height;
    const z = plane - w * depth;
    this.x = x >> xShift;
    this.y = y >> yShift;
    this.z = z >> zShift;
    this.w = w >> wShift;
    const inX = x - (this.x << xShift);
    const inY = y - (this.y << yShift);
    const inZ = z - (this.z << zShift);
    const inW = w - (this.w << wShift);
    this.tag = Math.max(start, address - inX - ((inW * depth + inZ) * height + inY) * rowBytes);
    this.word = (((((inW << zShift) + inZ) << yShift) + inY) << (xShift - 2)) + (inX >> 2);
  }

  /** Of the block that was last found. */
  list(runs: Runs): void {
    const { origin, start, end, rowBytes, height, depth, volumes } = this.area;
    const { xShift, yShift, zShift, wShift } = this;
    const { addresses, lengths, places } = runs;
    let count = 0;
    for (let row = 0; row < 1 << (yShift + zShift + wShift); row++) {
      const y = (this.y << yShift) + (row & ((1 << yShift) - 1));
      const z = (this.z << zShift) + ((row >> yShift) & ((1 << zShift) - 1));
      const w = (this.w << wShift) + (row >> (yShift + zShift));
      if (y >= height || z >= depth || w >= volumes) continue;
      const rowStart = origin + ((w * depth + z) * height + y) * rowBytes;
      const left = rowStart + (this.x << xShift);
      const first = (Math.max(start, left) + 3) & ~3;
      const stop = Math.min(end, rowStart + rowBytes, left + (1 << xShift));
      if (first >= stop) continue;
      addresses[count] = first;
      lengths[count] = (stop - first + 3) >> 2;
      places[count++] = (row << (xShift - 2)) + ((first - left) >> 2);
    }
    runs.count = count;
  }

  private enter(address: number): void {
    this.area = areaAt(this.areas, address);
    [this.xShift, this.yShift, this.zShift, this.wShift] = this.shiftsBy[this.area.dimensions - 1];
  }
}
