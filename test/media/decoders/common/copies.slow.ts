/** The MPEG-2 decoder in the four quarters of `aram-x6`, against the one of `aram`. */
import { expect, it } from 'vitest';
import type { LaunchEvent } from '../../../../contexts/index.js';
import { decodeAll, pixelsOf, sample } from '../../../support/video.js';
import { damagedStream } from './damage.js';

const arch = 'aram-x6';
const endOf = (launch: LaunchEvent) => launch.start + launch.overheadCycles + launch.activeCycles + launch.stallCycles;

function mostAtOnce(launches: readonly LaunchEvent[]): number {
  const changes = launches.flatMap((launch) => [
    [launch.start, 1],
    [endOf(launch), -1],
  ]);
  let running = 0;
  changes.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  return changes.reduce((most, [, change]) => Math.max(most, (running += change)), 0);
}

it('gives the same pictures in well under half the cycles, with four launches at a time and no more', async () => {
  const launches: LaunchEvent[] = [];
  const one = await decodeAll(sample('mpeg2.m2v'));
  const four = await decodeAll(sample('mpeg2.m2v'), { arch, onLaunch: (launch) => launches.push(launch) });
  expect(pixelsOf(four.frames).equals(pixelsOf(one.frames))).toBe(true);
  expect(four.report.cycles).toBeLessThan(0.4 * one.report.cycles);
  expect(four.report.waitingTokenBytes).toBeLessThanOrEqual(16_000);
  expect(launches.reduce((last, launch) => Math.max(last, endOf(launch)), 0)).toBe(four.report.cycles);
  expect([launches, launches.filter(({ context }) => context === 'vld')].map(mostAtOnce)).toEqual([4, 4]);
});

it('conceals damage and warns of it alike, though it reads the rows in another order', async () => {
  let concealing = 0;
  for (let seed = 0; seed < 12; seed++) {
    const stream = damagedStream(seed, [sample('mpeg2.m2v').subarray(0, 30_000)]);
    const decode = (options = {}) =>
      decodeAll(stream, { frames: 3, ...options }).then(
        ({ frames, warnings }) => ({ pixels: pixelsOf(frames).toString('base64'), warnings }),
        (error: Error) => ({ warnings: [error.message] }),
      );
    const wanted = await decode();
    expect(await decode({ arch }), `seed ${seed}`).toEqual(wanted);
    if (wanted.warnings.some((warning) => warning.includes('concealed'))) concealing++;
  }
  expect(concealing).toBeGreaterThan(4);
});
