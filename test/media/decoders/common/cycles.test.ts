/** The cycles of a small clip, worked out from the kernels' schedules and the fabric's prices. */
import { expect, it } from 'vitest';
import { decodeVideo } from '../../../../media/decoders/common/index.js';
import { decodeAll } from '../../../support/video.js';
import { grey, list, type Picture, SKIPPED } from '../h263/clip.js';
import { writeH263 } from '../h263/writer.js';

const MACROBLOCKS = 48;
const BATCHES = (6 * MACROBLOCKS) / 8;

/** Every block has one coefficient. The second picture copies the first, and the third has nothing to do. */
const pictures = [grey('h263'), SKIPPED, SKIPPED].map((macroblock, index): Picture => {
  return { type: index === 0 ? 'I' : 'P', quantiser: 1, macroblocks: list(MACROBLOCKS, () => macroblock) };
});
const stream = writeH263({ width: 128, height: 96, pictures });
const { report } = await decodeAll(stream);
const contextOf = (name: string) => report.contexts.find((context) => context.name === name)!;

it.each([
  ['h263_vld', MACROBLOCKS, 2, 6],
  ['iq', BATCHES, 1, 8],
  ['idct_rows', BATCHES, 1, 8 * (8 + 1)],
  ['idct_columns', BATCHES, 1, 8 * 64 + 8 + 32],
  ['mc', 1, 1, MACROBLOCKS * (16 * 5 + 2 * 8 * 3)],
])('launches %s %i times, at %i cycles a step, for %i steps', (name, launches, interval, steps) => {
  const activeCycles = launches * ((steps - 1) * interval + contextOf(name).latency + 1);
  expect(contextOf(name)).toMatchObject({ launches, interval, activeCycles });
});

it('pays for each switch and launch, and does no work on the host', () => {
  const table = 64 / 4; // `strip_order` is loaded once
  expect(['idct_columns', 'mc'].map((name) => contextOf(name).overheadCycles)).toEqual([BATCHES * 122 + table, 122]);
  expect([report.hostWorkCycles, report.waitingTokenBytes]).toEqual([0, 3 * 6 * MACROBLOCKS]);
});

it('reports the dearest picture', async () => {
  const video = decodeVideo(stream);
  const totals = [];
  for await (const { time } of video) totals.push([time > 0, video.report().cycles]);
  const { activeCycles, stallCycles, overheadCycles } = contextOf('mc');
  const first = report.cycles - activeCycles - stallCycles - overheadCycles;
  expect(totals).toEqual([first, report.cycles, report.cycles].map((cycles, index) => [index > 0, cycles]));
  expect(report.worstPictureCyclesPerMacroblock).toBe(first / MACROBLOCKS);
});
