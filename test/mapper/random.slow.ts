import { it } from 'vitest';
import { randomKernel } from '../support/random-kernel.js';
import { checkMapping } from './helpers.js';

it.each([80, 130, 220])('maps random kernels for %i MHz', { timeout: 300_000 }, (clockMHz) => {
  for (let seed = 1000 * clockMHz; seed < 1000 * clockMHz + 60; seed++) {
    const kernel = randomKernel(seed, { size: [3, 8, 20][seed % 3] });
    checkMapping(kernel.source, kernel, { clockMHz });
  }
});
