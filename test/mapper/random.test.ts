import { describe, it } from 'vitest';
import { randomKernel } from '../support/random-kernel.js';
import { checkMapping } from './helpers.js';

describe('the netlists of random kernels do what the interpreter does', () => {
  // 20, 23, 53 and 200 once went wrong: an inverted flag in a register that starts at 0, and a 65-bit comparison.
  it.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 20, 23, 53, 200])('seed %i', (seed) => {
    const kernel = randomKernel(seed, { size: [3, 8, 20][seed % 3] });
    checkMapping(kernel.source, kernel, { clockMHz: [80, 130][(seed >> 2) % 2] });
  });
});
