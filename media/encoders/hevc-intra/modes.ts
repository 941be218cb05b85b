/** What HEVC says of each intra mode, and of which neighbours a block has. */

export const PLANAR = 0;
export const DC = 1;
export const MODES = 35;

const [HORIZONTAL, DIAGONAL, VERTICAL] = [10, 18, 26];
/** By a mode's distance from the horizontal or the vertical, in 32nds of a pixel a row. */
const ANGLES = [0, 2, 5, 9, 13, 17, 21, 26, 32];
/** A mode is smoothed if it lies further than this from both. */
const SMOOTHING_THRESHOLDS: Readonly<Record<number, number>> = { 4: 10, 8: 7, 16: 1, 32: 0 };
const CODING_TREE = 64;

export const SIZES = Object.keys(SMOOTHING_THRESHOLDS).map(Number);

export interface Direction {
  readonly angle: number;
  readonly inverse: number;
  readonly horizontal: boolean;
}

/** Planar and DC count as straight down. */
export function directionOf(mode: number): Direction {
  const horizontal = mode > DC && mode < DIAGONAL;
  const turn = mode <= DC ? 0 : horizontal ? HORIZONTAL - mode : mode - VERTICAL;
  const size = ANGLES[Math.abs(turn)];
  return { angle: turn < 0 ? -size : size, inverse: turn < 0 ? Math.round((256 * 32) / size) : 0, horizontal };
}

export function isSmoothed(mode: number, size: number): boolean {
  return mode !== DC && Math.min(Math.abs(mode - HORIZONTAL), Math.abs(mode - VERTICAL)) > SMOOTHING_THRESHOLDS[size];
}

export function hasEdgeFilter(mode: number, size: number): boolean {
  return size < 32 && (mode === HORIZONTAL || mode === VERTICAL);
}

/**
 * The part of a block's chain of references that a decoder would have, with blocks of one size in Z order within coding
 * trees in raster order. The first block has none.
 */
export function availableChain(
  x: number,
  y: number,
  size: number,
  { width, height }: { width: number; height: number },
): { first: number; last: number; alone: boolean } {
  const has = (across: number, down: number): boolean => {
    const [u, v] = [x + across * size, y + down * size];
    return u >= 0 && v >= 0 && u < width && v < height && orderOf(u, v, width) < orderOf(x, y, width);
  };
  const first = has(-1, 1) ? 0 : has(-1, 0) ? size : 2 * size + 1;
  const last = has(1, -1) ? 4 * size : has(0, -1) ? 3 * size : 2 * size - 1;
  return { first, last, alone: first > last };
}

function orderOf(x: number, y: number, width: number): number {
  let order = Math.floor(y / CODING_TREE) * Math.ceil(width / CODING_TREE) + Math.floor(x / CODING_TREE);
  for (let bit = CODING_TREE / 2; bit >= 1; bit /= 2) order = 4 * order + (y & bit ? 2 : 0) + (x & bit ? 1 : 0);
  return order;
}
