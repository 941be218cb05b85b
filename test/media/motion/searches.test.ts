import { describe, expect, test } from 'vitest';
import { loadArchitecture, openMachine } from '../../../contexts/index.js';
import { MOTION_BENCHMARKS } from '../../../media/motion/benchmarks.js';
import { FrameStore } from '../../../media/motion/frame-store.js';
import { type MotionOptions, openMotionEstimator, PATTERNS, SEARCH_NAMES } from '../../../media/motion/index.js';
import { blockSad } from '../../../media/motion/probe.js';
import { arrayMotion, CASES, clipOf, noise } from './clips.js';
import { referenceMotion, sadOf } from './reference.js';

const engine = 'dataflow';

test.each(CASES)('%s equals the scalar reference', async (_, clip, options) => {
  expect((await arrayMotion(clip, { ...options, engine })).found).toEqual(referenceMotion(clip, options));
});

test('the diamond stops after 64 rounds', async () => {
  const slope = clipOf(100, 4, 2, (x, y, time) => (time === 0 ? x : 255));
  const { found } = await arrayMotion(slope, { search: 'diamond', block: 4, range: 64, engine });
  expect(found[0][0]).toMatchObject({ dx: 64, dy: 0, points: 2 + 64 * 4 });
});

test.each([
  // The centre's 16 tiles; then each of 32 rows has a whole pass, and 13 steps of the next.
  ['full', 16 * 8 + 32 * (39 + 13)],
  // The first point's 16 rows of 5 words; then two rows of each of 5 more. Eight idle steps follow every point.
  ['diamond', 16 * 5 + 5 * 2 * 5 + 6 * 8],
] as const)('%s cuts short whatever follows an exact match', async (search, steps) => {
  const [picture] = noise(16, 16, 1, 256);
  const { report } = await arrayMotion([picture, picture], { search, engine });
  expect(report.contexts[0].activeCycles).toBe(steps);
});

test('the size-independent SAD serves every HEVC shape, at every alignment', async () => {
  const machine = await openMachine('builtin:resident-sad', { engine });
  const shapes = [64, 32, 16, 8].flatMap((side) =>
    (side > 8 ? [4, 3, 2, 1] : [4, 2]).flatMap((quarters) => [
      [side, (side * quarters) / 4],
      ...(quarters < 4 ? [[(side * quarters) / 4, side]] : []),
    ]),
  );
  expect(shapes).toHaveLength(24);
  const [reference, current] = noise(70, 70, 2, 256);
  const store = new FrameStore(machine);
  for (const picture of [reference, current]) store.add(picture);
  const [part] = store.parts(64, { margin: 0, bytesPerPixel: 1 });
  for (const [width, height] of shapes) {
    for (let alignment = 0; alignment < 16; alignment++) {
      const [dx, dy, skipRows] = [alignment % 4, alignment >> 2, alignment % 3 > 0];
      const sad = blockSad(machine, part, { x: 1, y: 2, width, height }, { dx, dy }, skipRows);
      expect(sad).toBe(sadOf(current, reference, [1, 2, width, height], [dx, dy], { skipRows }));
    }
  }
});

test('the report counts blocks and points, and rates the prediction', async () => {
  const brightening = clipOf(20, 9, 3, (x, y, time) => [10, 13, 17][time]);
  const { report } = await arrayMotion(brightening, { search: 'full', block: 8, range: 2, engine });
  expect(report).toMatchObject({ frames: 3, blocks: 12, pointsSearched: 12 * 16, cyclesPerBlock: report.cycles / 12 });
  expect(report.psnr).toBeCloseTo(10 * Math.log10(255 ** 2 / 12.5));
});

test('a benchmark has a name and a figure', async () => {
  const { report, ...rest } = await MOTION_BENCHMARKS.at(-1)!.run({ engine });
  expect(rest).toEqual({ name: 'motion-zero', figure: report.cycles / 48, unit: 'cycles a block' });
});

describe('refusals', () => {
  test.each<[MotionOptions, string]>([
    [{ search: 'full', block: 65 }, 'block must be a whole number from 4 to 64, not 65'],
    [{ search: 'epzs', range: 1.5 }, 'range must be a whole number from 1 to 64, not 1.5'],
    [{ search: 'epzs', pattern: PATTERNS.circle }, 'pattern is for pattern, and not for epzs'],
    [{ search: 'toString' as 'full' }, `there is no search \`toString\`; choose from ${SEARCH_NAMES.join(', ')}`],
  ])('%j', async (options, message) => {
    await expect(openMotionEstimator(options)).rejects.toThrow(message);
  });

  test('frames must be whole, alike, and at least two', async () => {
    const estimator = await openMotionEstimator({ search: 'zero', engine });
    const [picture] = noise(8, 8, 1, 2);
    expect(() => estimator.add({ ...picture, width: 9 })).toThrow('frame 0 is 9 × 8, but has 64 pixels');
    estimator.add(picture);
    expect(() => estimator.add({ ...picture, width: 16, height: 4 })).toThrow('but those before are 8 × 8');
    expect(() => estimator.report()).toThrow('motion needs two frames or more, and the clip has 1');
  });
});

test.each(['full', 'epzs'] as const)(
  '%s finds the same on a smaller array, where it cuts nothing short',
  async (search) => {
    const arch = { ...loadArchitecture('aram'), name: 'smaller', repeats: { x: 4, y: 3, mirror: true } };
    const [clip, options] = [noise(11, 9, 2, 256), { search, block: 8, range: 4 }];
    expect((await arrayMotion(clip, { ...options, arch, engine })).found).toEqual(referenceMotion(clip, options));
  },
);
