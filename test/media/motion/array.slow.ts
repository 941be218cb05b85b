/** Every search on the emulated array, against the scalar reference. */
import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { loadArchitecture } from '../../../contexts/index.js';
import { readY4m } from '../../../media/formats/index.js';
import { type MotionOptions, type Luma, SEARCH_NAMES } from '../../../media/motion/index.js';
import { BACKGROUND_MOTION, DISC_MOTION, syntheticClip } from '../../../media/motion/synthetic-clip.js';
import { arrayMotion, CASES, noise } from './clips.js';
import { referenceMotion } from './reference.js';

const RAW = '../shared/streams/raw';

async function readClip(name: string): Promise<Luma[]> {
  const { format, frames } = await readY4m(readFileSync(`${RAW}/${name}`));
  const clip: Luma[] = [];
  for await (const { planes } of frames) clip.push({ width: format.width, height: format.height, pixels: planes[0] });
  return clip;
}

async function expectReference(clip: readonly Luma[], options: MotionOptions): Promise<void> {
  const { found, report } = await arrayMotion(clip, options);
  expect(found).toEqual(referenceMotion(clip, options));
  expect(report).toMatchObject({ arch: 'aram', clockMHz: 80, hostWorkCycles: 0, emulator: { engine: 'jit' } });
}

test.each(CASES)('%s', (_, clip, options) => expectReference(clip, options));

test('full search on the array finds the true motion, at 8 differences or more a cycle', async () => {
  const clip = syntheticClip(80, 64, 2);
  const { found, report } = await arrayMotion(clip, { search: 'full', block: 16, range: 16 });
  expect(found[0].find(({ x, y }) => x === 0 && y === 48)).toMatchObject(BACKGROUND_MOTION);
  expect(found[0].find(({ x, y }) => x === 32 && y === 16)).toMatchObject(DISC_MOTION);
  expect((80 * 64 * 32 * 32) / report.cycles).toBeGreaterThanOrEqual(8);
});

test.each(['full', 'hier-mean'] as const)('%s reaches the largest range', (search) =>
  expectReference(noise(9, 5, 2, 256), { search, block: 8, range: 64 }),
);

describe.skipIf(!existsSync(RAW)).each(['carphone-qcif.y4m', 'foreman-cif.y4m'])('%s', (name) => {
  test.each(SEARCH_NAMES)('%s', async (search) => expectReference(await readClip(name), { search }));
});

test.skipIf(!existsSync(RAW)).each([
  ['full', 18_500],
  ['pattern', 2_400],
  ['diamond', 1_300],
  ['epzs', 2_000],
] as const)("%s takes at most %i cycles a block on Foreman's first two frames", async (search, most) => {
  const { report } = await arrayMotion((await readClip('foreman-cif.y4m')).slice(0, 2), { search });
  expect(report.cyclesPerBlock).toBeLessThanOrEqual(most);
});

test('a picture whose planes do not all fit in memory is searched in bands', () =>
  expectReference(noise(4100, 131, 2, 256), { search: 'hier-mean', block: 32, range: 2 }));

test.each(['hier-mean', 'epzs'] as const)(
  '%s pays for copying frames that are too long to be resident',
  async (search) => {
    const [clip, options] = [syntheticClip(8300, 19, 2), { search, range: 4 }];
    const { found, report } = await arrayMotion(clip, options);
    expect(found).toEqual(referenceMotion(clip, options));
    expect(report.hostWorkCycles).toBeGreaterThanOrEqual((2 * 8300 * 19) / 4);
  },
);

test('a system with search caches changes the cycles, and no vector', async () => {
  const clip = syntheticClip(64, 48, 2);
  const system = { extends: 'embedded', cache: { kind: 'epzs' } } as const;
  const { found, report } = await arrayMotion(clip, { search: 'epzs', system });
  expect(found).toEqual(referenceMotion(clip, { search: 'epzs' }));
  expect(report.memory.hits).toBeGreaterThan(5 * report.memory.misses);
  expect(report.memory.misses).toBeGreaterThan(0);
});

test('the walking searches still fit three quarters of the array', async () => {
  const arch = { ...loadArchitecture('aram'), name: 'smaller', repeats: { x: 4, y: 3, mirror: true } };
  const clip = syntheticClip(39, 27, 2);
  const { found, report } = await arrayMotion(clip, { search: 'epzs', arch });
  expect(found).toEqual(referenceMotion(clip, { search: 'epzs' }));
  expect(report.splits).toEqual([]);
});
