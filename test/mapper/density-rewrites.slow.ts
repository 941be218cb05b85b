import { it } from 'vitest';
import { checkRewrittenCells, FAMILIES, familyKernel } from './density-kernels.js';

it.each(Object.keys(FAMILIES))(
  'the cells of kernels after %s do what their sources do',
  { timeout: 300_000 },
  (family) => {
    for (let seed = 100; seed < 125; seed++) checkRewrittenCells(familyKernel(family, seed));
  },
);
