/** A clip whose motion is known: a disc that crosses a drifting background. */
import type { Luma, Vector } from './picture.js';

/** From each frame to the one before, as a search should find them. */
export const BACKGROUND_MOTION: Vector = { dx: 3, dy: -1 };
export const DISC_MOTION: Vector = { dx: -5, dy: 4 };

/** A number from 0 to 1 for each point of a lattice. */
function scatter(x: number, y: number): number {
  const mixed = Math.imul(Math.imul(x, 0x2c1b3c6d) ^ Math.imul(y, 0x297a2d39) ^ 0x5bd1e995, 0x45d9f3b);
  return (Math.imul(mixed ^ (mixed >>> 15), 0x119de1f3) >>> 24) / 255;
}

/** Hills about `scale` pixels wide, from 0 to 1. */
function hills(x: number, y: number, scale: number): number {
  const [column, row] = [Math.floor(x / scale), Math.floor(y / scale)];
  const between = (from: number, to: number, share: number): number => from + (to - from) * share;
  const along = (line: number): number => between(scatter(column, line), scatter(column + 1, line), x / scale - column);
  return between(along(row), along(row + 1), y / scale - row);
}

function texture(x: number, y: number): number {
  return 120 * hills(x, y, 16) + 40 * hills(x, y, 4);
}

export function syntheticClip(width: number, height: number, frames: number): Luma[] {
  return Array.from({ length: frames }, (_, time) => {
    const pixels = new Uint8Array(width * height).map((_, index) => {
      const [x, y] = [index % width, Math.floor(index / width)];
      const [discX, discY] = [x + time * DISC_MOTION.dx - width / 2, y + time * DISC_MOTION.dy - height / 2];
      const inDisc = Math.hypot(discX, discY) < 0.3 * Math.min(width, height);
      const background = texture(x + time * BACKGROUND_MOTION.dx, y + time * BACKGROUND_MOTION.dy);
      const grain = 3 * scatter(index, time);
      return (inDisc ? 90 + texture(discX, discY) : background) + grain;
    });
    return { width, height, pixels };
  });
}
