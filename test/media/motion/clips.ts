/** Clips that try a search's corners, and a run of the array over a clip. */
import { type MotionOptions, openMotionEstimator, PATTERNS, type Luma } from '../../../media/motion/index.js';
import { syntheticClip } from '../../../media/motion/synthetic-clip.js';
import type { Found } from './reference.js';

export function clipOf(
  width: number,
  height: number,
  frames: number,
  pixel: (x: number, y: number, time: number) => number,
): Luma[] {
  return Array.from({ length: frames }, (_, time) => {
    const pixels = new Uint8Array(width * height).map((_, i) => pixel(i % width, Math.floor(i / width), time));
    return { width, height, pixels };
  });
}

/** Seeded noise of a few levels. The fewer the levels, the more candidates tie. */
export function noise(width: number, height: number, frames: number, levels: number): Luma[] {
  let seed = levels;
  return clipOf(width, height, frames, () => {
    seed = (seed * 48271) % 0x7fffffff;
    return Math.round((((seed >> 8) % levels) * 255) / (levels - 1));
  });
}

export async function arrayMotion(clip: readonly Luma[], options: MotionOptions) {
  const estimator = await openMotionEstimator(options);
  const fields = clip.flatMap((picture) => estimator.add(picture) ?? []);
  const found: Found[][] = fields.map(({ blocks }) =>
    blocks.map(({ x, y, dx, dy, sad, points }) => ({ x, y, dx, dy, sad, points })),
  );
  return { found, report: estimator.report() };
}

const CLIPS = {
  moving: syntheticClip(39, 27, 3),
  ties: noise(22, 13, 3, 2),
  stripes: clipOf(24, 12, 2, (x, y, time) => ((x + y + time) % 2) * 90),
  flash: clipOf(65, 64, 2, (x, y, time) => 255 * time),
  square: noise(32, 32, 2, 256),
  speck: noise(1, 2, 2, 256),
};

/** Offsets beyond any window, a mask with gaps and a sixteenth bit, and a header whose offset is not zero. */
const FAR_OFFSETS = [
  { row: 3, dx: 9, dy: 9, jump: 32, mask: 0x8005 },
  { row: 4, dx: 255, dy: -256, jump: 3, mask: 4 },
  { row: 6, dx: -130, dy: 2, jump: 41, mask: 0xff },
  { row: 19, dx: 1, dy: 128, jump: 0, mask: 0 },
];

type Case = readonly [keyof typeof CLIPS, MotionOptions];

const gridCases = (['full', 'hier-pixel', 'hier-block', 'hier-mean'] as const).flatMap((search): Case[] => [
  ['moving', { search, range: search === 'full' ? 5 : 9 }],
  ['ties', { search, block: 5, range: 7 }],
]);

const walkingCases = (['pattern', 'diamond', 'epzs'] as const).flatMap((search): Case[] => [
  ['moving', { search }],
  ['moving', { search, block: 12, range: 4, skipRows: true }],
  ['ties', { search, block: 8, range: 2 }],
  ['flash', { search, block: 64, skipRows: true }],
]);

const otherCases: Case[] = [
  ['stripes', { search: 'hier-pixel', block: 8, range: 4 }],
  ['flash', { search: 'full', block: 64, range: 1 }],
  ['speck', { search: 'hier-mean', block: 4, range: 4 }],
  ['moving', { search: 'pattern', block: 8, pattern: PATTERNS.circle, threshold: 150 }],
  ['moving', { search: 'pattern', block: 8, pattern: PATTERNS['diamond-printed'] }],
  ['ties', { search: 'pattern', block: 4, range: 64, pattern: FAR_OFFSETS }],
  ['stripes', { search: 'diamond', block: 4 }],
  ['moving', { search: 'diamond', block: 8, lambda: 9 }],
  ['ties', { search: 'diamond', block: 32, lambda: 255 }],
  ['moving', { search: 'epzs', defines: { HALF_DIAGONALS_FROM: 2 } }],
  ['square', { search: 'pattern', block: 32, range: 3 }],
  ['moving', { search: 'zero', block: 10, skipRows: true }],
];

export const CASES = [...gridCases, ...walkingCases, ...otherCases].map(([clip, options]) => {
  const { search, pattern, ...settings } = options;
  const name = `${search} on ${clip} with ${JSON.stringify({ ...settings, rows: pattern?.length })}`;
  return [name, CLIPS[clip], options] as const;
});
