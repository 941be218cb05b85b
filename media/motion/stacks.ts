/** The planes that `scan` reads. Each pixel has a word, which holds its sample and the three below it. */
import type { Machine } from '../../contexts/index.js';
import { frameParams, type Surface, WORKSPACE } from './frame-store.js';
import type { Block } from './picture.js';

export const WORD_BYTES = 4;
/** A stage's two planes, and the two that means are made from. */
export const PLANES = 4;
/** A square reaches this many columns beyond the one in which it starts. */
export const SQUARE_REACH = 3;

export interface Stacking {
  /** The distance between a word's samples. */
  readonly spacing: number;
  /** The samples are the means of the squares between them. They are made from a plane whose spacing is 1. */
  readonly means?: boolean;
  /** Only every so many rows need their words. It divides `spacing`. */
  readonly rowStride?: number;
}

/** The place of one of the workspace's planes, which all cover the same area. */
export function planeOf(index: number, area: Block): Surface {
  const pitch = WORD_BYTES * area.width;
  return { ...area, pitch, address: WORKSPACE.address + index * pitch * area.height };
}

export function wordAt({ address, pitch, ...corner }: Surface, x: number, y: number): number {
  return address + (y - corner.y) * pitch + WORD_BYTES * (x - corner.x);
}

/** Has the array fill an area of the plane `to`. A launch makes a strip's rows that lie `spacing` apart. */
export function stack(machine: Machine, from: Surface, to: Surface, area: Block, stacking: Stacking): void {
  const { spacing, means, rowStride = 1 } = stacking;
  const kernel = machine.kernel(means ? 'box_mean' : 'stack');
  const lost = means ? SQUARE_REACH : 0;
  const widest = Number(kernel.param('columns').declaration.type.range.hi) - lost;
  const shared = { ...frameParams(from), spacing, to_pitch: spacing * to.pitch };

  for (let phase = 0; phase < Math.min(spacing, area.height); phase += rowStride) {
    const [y, rows] = [area.y + phase, Math.ceil((area.height - phase) / spacing)];
    for (let x = area.x; x < area.x + area.width; x += widest) {
      const columns = Math.min(widest, area.x + area.width - x) + lost;
      kernel.launch({ params: { ...shared, left: x - from.x, top: y - from.y, columns, rows, to: wordAt(to, x, y) } });
    }
  }
}
