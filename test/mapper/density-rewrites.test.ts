import { expect, it } from 'vitest';
import { REWRITES } from '../../mapper/rewrite/rewrite.js';
import { checkRewrites, familyKernel } from './density-kernels.js';

it.each(['unroll', ...Object.keys(REWRITES)])('%s keeps the meaning and the ranges of random kernels', (pass) => {
  const outcomes = [1, 2, 3, 4].map((seed) => checkRewrites(familyKernel(pass, seed)));
  expect(outcomes.some(({ active }) => active.has(pass))).toBe(true);
});
