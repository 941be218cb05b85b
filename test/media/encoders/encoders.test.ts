import { expect, test } from 'vitest';
import { listOf, noise, runOn } from '../hosted.js';
import { checkIntra } from './intra-checks.js';
import { checkRdoq } from './rdoq-checks.js';
import { checkSplits } from './split-checks.js';

checkIntra('dataflow', 2);
checkRdoq('dataflow');
checkSplits('dataflow');

test.each([
  ['hevc-intra', {}, { size: 12 }, '`size` is 12, and must be one of 4, 8, 16, 32'],
  ['rdoq-avs3', {}, { width: 12 }, "a block's sides are 4, 8, 16 or 32, not 12 × 8"],
  ['rdoq-h264', { prediction: noise(4, 8) }, {}, '`x` is 8 × 8 and `prediction` is 4 × 8'],
  ['cu-split', { weights: listOf([1, 2]) }, {}, '`weights` has 2 numbers, and needs 3432'],
  ['cu-split', { weights: listOf(Array(3432).fill(200)) }, {}, 'number 1 of `weights` is 200'],
])('%s refuses what it cannot take', async (name, inputs, params, message) => {
  await expect(runOn('dataflow', name, { x: noise(8, 8), ...inputs }, params)).rejects.toThrow(message);
});
