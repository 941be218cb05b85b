/** The host's side of resident-strips.ara: it says which columns and rows of a picture in memory each strip has. */
import type { Machine } from '../../contexts/index.js';
import { launch, range } from '../hosts/launch.js';
import { roundUp } from '../hosts/planes.js';
import type { Plane } from '../hosts/signals.js';
import type { StripOptions } from './strips.js';

const WORD_BYTES = 4;
const LEAD_IN = 2;

/** Where a picture's packed rows lie, and the bytes of each pixel. */
export interface Stored {
  readonly address: number;
  readonly bytes: number;
}

/** A strip's results end on a word, so the last row's may overrun by almost that. */
export function storedSize({ width, height }: Plane, bytes: number): number {
  return roundUp(width * height * bytes, WORD_BYTES) + WORD_BYTES;
}

/** The strips go from right to left, so that what the rightmost spills into the next row is then replaced. */
export function filterResident(
  machine: Machine,
  name: string,
  { width, height }: Plane,
  [from, to]: readonly Stored[],
  { reach, border, params }: StripOptions,
): void {
  const kernel = machine.kernel(name);
  const [lanes, lost] = [WORD_BYTES / to.bytes, LEAD_IN + 2 * reach];
  const widest = Number(kernel.param('width').declaration.type.range.hi) - lost;

  for (const strip of range(Math.ceil(width / widest)).reverse()) {
    const left = strip * widest;
    const columns = range(lost + roundUp(Math.min(widest, width - left), lanes)).map((column) =>
      border(left + column - LEAD_IN - reach, width),
    );
    const first = Math.min(...columns);
    const rows = range(height + 2 * reach).map((row, _, all) => ({
      from: from.address + from.bytes * (border(row - reach, height) * width + first),
      to:
        (to.address + to.bytes * ((row - 2 * reach) * width + left - lost - (lanes - 1))) & (machine.memory.length - 1),
      kept: row >= 2 * reach,
      more: row < all.length - 1,
    }));
    machine.buffer('source_columns').write(columns.map((column) => column - first));
    machine.charge('job', rows.length);
    launch(kernel, { rows }, { ...params, width: columns.length });
  }
}
