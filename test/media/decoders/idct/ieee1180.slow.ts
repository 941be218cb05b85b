import { it } from 'vitest';
import { openMachine } from '../../../../contexts/index.js';
import { expectAccuracy, RUNS } from './ieee1180.js';

it.each(RUNS)('builtin:idct meets IEEE 1180 for pixels from -$low to $high, times $sign', async (run) => {
  expectAccuracy(await openMachine('builtin:idct'), run);
});
