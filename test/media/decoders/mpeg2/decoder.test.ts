import '../../../support/reuse-machines.js';
import { describe, expect, it } from 'vitest';
import { decodeAll } from '../../../support/video.js';
import { type Clip, COEFFICIENT_CODES } from './clip.js';
import { CLIPS, randomClip, TABLE_CLIPS } from './clips.js';
import { displayOrder, largestError } from './model.js';
import { writeClip } from './writer.js';

/** Half a level for rounding, and a little for the IDCT's own precision. Prediction alone has to be exact. */
const TOLERANCE = 0.6;

async function expectAgreesWithModel(clip: Clip): Promise<void> {
  const { frames, warnings } = await decodeAll(writeClip(clip));
  const order = displayOrder(clip);
  expect(warnings).toEqual([]);
  expect(frames.map(({ type }) => type)).toEqual(order.map((index) => clip.frames[index][0].type));
  const inCodingOrder = clip.frames.map((_, index) => frames[order.indexOf(index)].planes);
  expect(largestError(clip, inCodingOrder)).toBeLessThan(TOLERANCE);
}

describe("the standard's formulas", () => {
  it.each(Object.keys(CLIPS))('hold for random %s', async (name) => {
    for (const seed of [1, 2]) await expectAgreesWithModel(CLIPS[name](seed));
  });

  it('hold for dual prime in frame pictures of either field order', async () => {
    const clip = randomClip(5, { types: 'IPPPP' });
    const withDualPrime = clip.frames.flat().filter(({ macroblocks }) => macroblocks.some(({ dmv }) => dmv));
    expect(new Set(withDualPrime.map(({ topFieldFirst }) => topFieldFirst))).toEqual(new Set([true, false]));
    await expectAgreesWithModel(clip);
  });
});

describe('code tables', () => {
  it('have 111 pairs of run and level each', () => {
    expect(COEFFICIENT_CODES.map((rows) => new Set(rows.map(({ values }) => values.join())).size)).toEqual([111, 111]);
  });

  it.each(Object.keys(TABLE_CLIPS))('are decoded in every entry: %s', (name) => {
    return expectAgreesWithModel(TABLE_CLIPS[name]());
  });
});
