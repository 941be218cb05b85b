/** Feeds a picture to a window kernel in overlapping strips, each as wide as the kernel's line buffers. */
import type { Machine } from '../../contexts/index.js';
import { pipe } from '../hosts/host.js';
import type { Plane } from '../hosts/signals.js';

/** The position, from 0 to `size - 1`, whose value stands at `position`, which may lie outside. */
export type Border = (position: number, size: number) => number;

export interface StripOptions {
  /** The pixels that the kernel loses on each side. */
  readonly reach: number;
  readonly border: Border;
  readonly params?: Readonly<Record<string, number>>;
}

/** a a a | a b c */
export const replicate: Border = (position, size) => Math.min(Math.max(position, 0), size - 1);

/** c b a | a b c. A symmetric filter keeps this mirror, so each stage of a pipeline sees its own edge replicated. */
export const mirror: Border = (position, size) => {
  const folded = (position < 0 ? -1 - position : position) % (2 * size);
  return folded < size ? folded : 2 * size - 1 - folded;
};

/**
 * The kernel has the streams `x` and `y`, and the parameters `width` and `height`, which count the borders. The host
 * pays for copying each row of a strip, for padding it, and for joining the rows of several strips.
 */
export function filterInStrips(
  machine: Machine,
  name: string,
  plane: Plane,
  { reach, border, params }: StripOptions,
): Plane {
  const kernel = machine.kernel(name);
  const [Input, Output] = [kernel.input('x'), kernel.output('y')].map(({ layout }) =>
    layout.bytes === 1 ? Uint8Array : Uint16Array,
  );
  const widest = Number(kernel.param('width').declaration.type.range.hi) - 2 * reach;
  const height = plane.height + 2 * reach;
  const pixels = new Output(plane.pixels.length);

  for (let left = 0; left < plane.width; left += widest) {
    const kept = Math.min(widest, plane.width - left);
    const width = kept + 2 * reach;
    const columns = Int32Array.from({ length: width }, (_, column) => border(left + column - reach, plane.width));
    const inside = Math.min(left + kept + reach, plane.width) - Math.max(left - reach, 0);
    const x = new Input(width * height);
    for (let row = 0; row < height; row++) {
      const start = border(row - reach, plane.height) * plane.width;
      for (let column = 0; column < width; column++) x[row * width + column] = plane.pixels[start + columns[column]];
      machine.charge('copy', inside * x.BYTES_PER_ELEMENT);
      machine.charge('process', (width - inside) * x.BYTES_PER_ELEMENT);
    }
    const y = new Output(pipe(kernel, { x }, { ...params, width, height }));
    for (let row = 0; row < plane.height; row++) {
      pixels.set(y.subarray(row * kept, (row + 1) * kept), row * plane.width + left);
      if (kept < plane.width) machine.charge('copy', kept * y.BYTES_PER_ELEMENT);
    }
  }
  return { width: plane.width, height: plane.height, pixels };
}
