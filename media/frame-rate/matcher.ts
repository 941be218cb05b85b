/** Pictures in external memory, and the launches that compare their blocks. */
import type { Machine } from '../../contexts/index.js';
import { launch, type Launched } from '../hosts/launch.js';
import { type Arena, putInMemory } from '../hosts/planes.js';
import type { Plane } from '../hosts/signals.js';
import type { Point, Size } from './grid.js';

const BOX = 8;

/** Room for one frame and the sums of its luma. */
export class Resident {
  readonly planes: readonly number[];
  readonly sums: number;
  /** The shapes of all those, for a system's cache. */
  readonly regions: readonly { address: number; shape: number[] }[];

  constructor(arena: Arena, shapes: readonly Size[]) {
    this.planes = shapes.map(({ width, height }) => arena.take(width * height));
    const [rows, line] = [shapes[0].height + BOX - 1, 2 * (shapes[0].width + BOX - 1)];
    this.sums = arena.take(rows * line);
    this.regions = [
      ...shapes.map(({ width, height }, index) => ({ address: this.planes[index], shape: [height, width] })),
      { address: this.sums, shape: [rows, line] },
    ];
  }

  /** The sums of rows are left further down, so that those of columns can replace them as they go. */
  load(machine: Machine, planes: readonly Plane[]): void {
    planes.forEach(({ pixels }, index) => putInMemory(machine, this.planes[index], pixels));
    const [{ width, height }] = planes;
    const line = 2 * (width + BOX - 1);
    const lower = this.sums + (BOX - 1) * line;
    const rows = { from: this.planes[0], along: 1, across: width, to: lower, to_along: 2, to_across: line };
    const columns = { from: lower, along: line, across: 2, to: this.sums, to_along: line, to_across: 2 };
    launch(machine.kernel('sum_rows'), {}, { ...rows, length: width, lines: height });
    launch(machine.kernel('sum_columns'), {}, { ...columns, length: height, lines: line / 2 });
  }
}

export interface Winner {
  readonly index: number;
  readonly cost: number;
}

export interface Link {
  readonly own: Point;
  readonly other: Point;
}

/** The MSEA of blocks of `side` pixels, each pair of corners being in the two pictures. Its output is `costs`. */
export function compare(
  machine: Machine,
  size: Size,
  pictures: readonly Resident[],
  side: number,
  pairs: readonly Point[][],
): Launched {
  const planes = { 'planes[0]': pictures[0].sums, 'planes[1]': pictures[1].sums };
  const shape = { boxes: side / BOX, width: size.width + BOX - 1, height: size.height + BOX - 1 };
  machine.charge('job', pairs.length);
  return launch(
    machine.kernel('msea'),
    { pairs: pairs.map((pair) => pair.map(({ x, y }) => ({ x, y }))) },
    { ...planes, ...shape },
  );
}

/** `links` has as many for each cost. */
export function cheapest(machine: Machine, costs: Uint8Array, links: readonly Link[] = [], weight = 0): Winner {
  const kernel = machine.kernel('cheapest');
  const count = costs.length / kernel.input('costs').layout.bytes;
  const neighbours = links.map(({ own, other }) => ({ own: [own.x, own.y], other: [other.x, other.y] }));
  machine.charge('job', links.length);
  const { result } = launch(kernel, { costs, neighbours }, { links: Math.max(1, links.length / count), weight });
  return { index: result('index'), cost: result('lowest') };
}
