import { expect, test } from 'vitest';
import { defaultMatrix, readAlist } from '../../../media/codes/parity-matrix.js';
import { listOf, runOn, upTo } from '../hosted.js';
import { checkBlockCodes, checkLdpc, HAMMING_ALIST } from './checks.js';

checkBlockCodes('dataflow');
checkLdpc('dataflow');

test('the default code is (3,6)-regular, and no two of its checks share two bits', () => {
  const { length, checks } = defaultMatrix();
  const pairs = checks.flatMap((bits) => bits.flatMap((a) => bits.filter((b) => a < b).map((b) => `${a} ${b}`)));
  expect([length, checks.length, new Set(pairs).size]).toEqual([576, 288, 288 * 15]);
  expect(checks.flat().sort((a, b) => a - b)).toEqual(upTo(576).flatMap((bit) => [bit, bit, bit]));
});

test('an alist file may lack its padding', () => {
  const [padded, bare] = [HAMMING_ALIST, HAMMING_ALIST.replaceAll(' 0', '')].map((text) =>
    readAlist({ name: 'h', text }),
  );
  expect([bare, padded.checks[2]]).toEqual([padded, [3, 4, 5, 6]]);
});

test.each([
  ['4 5 6 7', '4 5 6 8', 'h:14: a bit of check 3 must be from 1 to 7, not "8"'],
  ['4 5 6 7', '1 5 6 7', 'h:14: check 3 lists bit 1, which does not list it'],
  ['4 5 6 7', '4 5 6 6', 'h:14: a bit of check 3 is listed twice'],
  ['4 5 6 7', '4 5', 'h:14: the file ends before a bit of check 3'],
  ['4 5 6 7', '4 5 6 7\n1', 'h:15: there is more after the last check'],
  ['4 4 4', '4 4 3', 'h:4: the bits have 12 edges, and the checks 11'],
  ['7 3', '7e9 3', 'h:1: the number of bits must be from 1 to 65536, not "7e9"'],
])('an alist file with %j as %j is refused', (sound, faulty, message) => {
  expect(() => readAlist({ name: 'h', text: HAMMING_ALIST.replace(sound, faulty) })).toThrow(message);
});

test('values that are no message, word or whole codeword are refused', async () => {
  await expect(runOn('dataflow', 'hamming-code', { x: listOf([3, 16]) })).rejects.toThrow(
    'x[1]: 16 is outside 0 to 15',
  );
  await expect(runOn('dataflow', 'ldpc', { x: listOf([1, 2]) })).rejects.toThrow(
    'has 2 values, and a codeword has 576',
  );
});
