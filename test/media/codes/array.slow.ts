import { expect, test } from 'vitest';
import { defaultMatrix } from '../../../media/codes/parity-matrix.js';
import { seededRandom } from '../../../media/hosts/random.js';
import { rowsOf, runOn, sum, upTo } from '../hosted.js';
import { checkBlockCodes, checkLdpc, codewordOf, decodeInFloats, inFixedPoint, received } from './checks.js';

checkBlockCodes('jit');
checkLdpc('jit');

test.each([
  ['belief propagation', 0, 1.8],
  ['min-sum', 1, 2.2],
])('%s makes fewer errors than floating point does with 0.15 dB more noise', async (name, min_sum, decibels) => {
  const matrix = defaultMatrix();
  const word = codewordOf(matrix, seededRandom(5));
  const heard = (level: number) => upTo(200).map((seed) => received(word, level, seed));
  const errorsIn = (bits: number[]) => sum(bits.map((bit, at) => bit ^ word[at % word.length]));
  const { outputs } = await runOn('jit', 'ldpc', { x: inFixedPoint(heard(decibels).flat()) }, { min_sum });
  const ours = errorsIn(rowsOf(outputs.y).flat());
  const floats = (level: number) =>
    errorsIn(heard(level).flatMap((ratios) => decodeInFloats(matrix, ratios, min_sum === 1)));
  console.log(`${name} at ${decibels} dB: ${ours} wrong bits of ${200 * 576}; floating point has ${floats(decibels)}`);
  expect(ours).toBeGreaterThan(0);
  expect(ours).toBeLessThan(floats(decibels - 0.15));
});
