import { bytesFor, shiftedRight, wantedByte, type Value } from './bits.js';
import type { Builder } from './builder.js';
import { isAtHand } from './bytes.js';

/** A shift after a cell often joins that cell, and so is priced below one. */
const SHIFT_COST = 0.6;

/**
 * How many low bits to leave out of an operation on the low `width` bits of some values, for the fewest cells.
 * Up to `byBytes` may be left out in whole bytes, and up to `byBits` singly.
 *
 *     (x << 3) + (y << 3)   →   (x + y) << 3
 */
export function bestAlignment(
  builder: Builder,
  values: readonly Value[],
  width: number,
  byBytes: number,
  byBits: number,
): number {
  if (byBytes >= width) return width;
  const cost = (skip: number): number => {
    const bytes = Array.from({ length: bytesFor(width - skip) }, (_, index) => index);
    const wanted = values.flatMap((value) =>
      bytes.map((index) => wantedByte(shiftedRight(value, skip), index, width - skip)),
    );
    const missing = wanted.filter((byte) => !isAtHand(builder, byte)).length;
    return bytes.length + SHIFT_COST * (missing + (skip % 8 === 0 ? 0 : bytes.length));
  };
  let best = byBytes - (byBytes % 8);
  for (let skip = Math.max(1, byBits - 7); skip <= byBits; skip++) if (cost(skip) < cost(best)) best = skip;
  return best;
}
