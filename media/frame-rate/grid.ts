/** Vectors, and a value for each block of a picture. */
import { range } from '../hosts/launch.js';

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

export const ZERO: Point = { x: 0, y: 0 };

/** Up, down, left and right. */
export const EDGES: readonly Point[] = [
  { x: 0, y: -1 },
  { x: 0, y: 1 },
  { x: -1, y: 0 },
  { x: 1, y: 0 },
];

export function plus(a: Point, b: Point, times = 1): Point {
  return { x: a.x + times * b.x, y: a.y + times * b.y };
}

/** To the nearest whole pixel, with halves upwards. */
export function scaled({ x, y }: Point, across: number, down = across): Point {
  return { x: Math.round(x * across), y: Math.round(y * down) };
}

/** The offsets of up to `reach` steps each way: the centre, and then the others in raster order. */
export function square(step: number, reach = 1): Point[] {
  const offsets = range(2 * reach + 1).map((at) => step * (at - reach));
  return [ZERO, ...offsets.flatMap((y) => offsets.map((x) => ({ x, y }))).filter(({ x, y }) => x !== 0 || y !== 0)];
}

/** Blocks are named by their top left pixels. */
export class Grid<Value> {
  /** In raster order. */
  readonly corners: readonly Point[];
  private readonly values: Value[] = [];
  private readonly columns: number;

  /** `valueAt` is called in raster order, and may read the blocks before. */
  constructor(
    readonly size: Size,
    readonly side: number,
    valueAt: (corner: Point, grid: Grid<Value>) => Value,
  ) {
    this.columns = Math.ceil(size.width / side);
    this.corners = range(Math.ceil(size.height / side)).flatMap((row) =>
      range(this.columns).map((column) => ({ x: side * column, y: side * row })),
    );
    for (const corner of this.corners) this.values.push(valueAt(corner, this));
  }

  /** The value of the block that holds a pixel of the picture. */
  at(pixel: Point): Value {
    return this.values[this.indexOf(pixel)];
  }

  set(pixel: Point, value: Value): void {
    this.values[this.indexOf(pixel)] = value;
  }

  /** The corners of those blocks, some steps away, that lie in the picture. */
  around(corner: Point, steps: readonly Point[]): Point[] {
    const { width, height } = this.size;
    return steps
      .map((step) => plus(corner, step, this.side))
      .filter(({ x, y }) => x >= 0 && y >= 0 && x < width && y < height);
  }

  private indexOf({ x, y }: Point): number {
    return Math.floor(y / this.side) * this.columns + Math.floor(x / this.side);
  }
}
