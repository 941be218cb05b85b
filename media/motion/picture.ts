/** Pictures, their blocks, and what a search finds for them. */
import { clamp } from '../arithmetic.js';

/** 8-bit luma, with rows packed. */
export interface Luma {
  readonly width: number;
  readonly height: number;
  readonly pixels: Uint8Array;
}

/** Rightwards and downwards, from a block to its match. */
export interface Vector {
  readonly dx: number;
  readonly dy: number;
}

export interface Block {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export interface Match extends Vector {
  readonly sad: number;
  /** How many points the search measured. */
  readonly points: number;
}

export type BlockMotion = Block & Match;

export const ZERO: Vector = { dx: 0, dy: 0 };

/** In raster order. Those at the right and the bottom are cut to the area. */
export function blocksOf(area: Block, width: number, height = width): Block[] {
  const [right, bottom] = [area.x + area.width, area.y + area.height];
  const blocks: Block[] = [];
  for (let y = area.y; y < bottom; y += height) {
    for (let x = area.x; x < right; x += width) {
      blocks.push({ x, y, width: Math.min(width, right - x), height: Math.min(height, bottom - y) });
    }
  }
  return blocks;
}

export function grown({ x, y, width, height }: Block, margin: number): Block {
  return { x: x - margin, y: y - margin, width: width + 2 * margin, height: height + 2 * margin };
}

/** Beyond the picture, its edges are repeated. */
function pixelAt({ width, height, pixels }: Luma, x: number, y: number): number {
  return pixels[clamp(y, 0, height - 1) * width + clamp(x, 0, width - 1)];
}

/** The sum of squared errors when a block is predicted by its vector. It rates a search, and takes no part in one. */
export function squaredError(current: Luma, reference: Luma, block: Block & Vector): number {
  let sum = 0;
  for (let y = block.y; y < block.y + block.height; y++) {
    for (let x = block.x; x < block.x + block.width; x++) {
      sum += (pixelAt(current, x, y) - pixelAt(reference, x + block.dx, y + block.dy)) ** 2;
    }
  }
  return sum;
}
