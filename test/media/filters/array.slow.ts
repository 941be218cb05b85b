import { expect, test } from 'vitest';
import { FILTER_BENCHMARKS } from '../../../media/filters/benchmarks.js';
import { openFilter } from '../../../media/hosts/index.js';
import { Random } from '../../support/random-source.js';
import { expectAddMultiplyAdd } from './add-multiply-add-checks.js';
import { speckle } from './inputs.js';
import { checkMixers, checkShockFilter, checkWindowFilters } from './picture-checks.js';
import { checkShifter } from './shifter-checks.js';
import { checkSoundFilters } from './sound-checks.js';

const PEAK_MACS = 4;

checkSoundFilters('jit', 20_000);
checkWindowFilters('jit', [
  [1920, 24],
  [1, 1],
  [251, 300],
  [2, 5],
]);
checkShockFilter('jit', [1920, 300]);
checkMixers('jit', [1919, 9]);
checkShifter('jit', 100);

test('add_multiply_add follows its model', () => expectAddMultiplyAdd('jit', [1, 8, 17, 20, 23, 45], 2000));

test.each(FILTER_BENCHMARKS)('$name runs unsplit at 80 MHz, a step a cycle', async ({ name, run }) => {
  const { report, figure } = await run();
  expect(report.fmaxMHz).toBeGreaterThanOrEqual(80);
  expect(report.splits).toEqual([]);
  expect(report.contexts.filter(({ interval }) => interval > 1)).toEqual([]);
  expect(report.hostWorkCycles).toBe(0);
  if (name.endsWith('fir')) expect(figure).toSatisfy((macs: number) => macs >= 0.9 * PEAK_MACS && macs < PEAK_MACS);
});

test("the strips' overlap is paid for", async () => {
  const canny = await openFilter('canny');
  canny.apply({ x: speckle(new Random(1), 1920, 10) });
  const { launches, activeCycles } = canny.machine.report().contexts.find(({ name }) => name === 'resident_edges')!;
  expect(launches).toBe(8);
  expect(activeCycles).toBeGreaterThanOrEqual((1920 + 8 * 6) * (10 + 6));
});
