/** The error codes, against their definitions and a floating-point decoder. */
import { expect, test } from 'vitest';
import type { EngineName } from '../../../index.js';
import { defaultMatrix, type ParityMatrix } from '../../../media/codes/parity-matrix.js';
import { normal, seededRandom } from '../../../media/hosts/random.js';
import { listOf, rowsOf, runOn, sum, upTo } from '../hosted.js';

/** Each code's generator matrix, with the message's top bit first. */
const GENERATORS = {
  'hamming-code': [0b1110000, 0b1001100, 0b0101010, 0b1101001],
  'cyclic-code': [0b1000101, 0b0100111, 0b0010110, 0b0001011],
};
/** For an error in the word's top bit and so on down: its position; and x^6 to x^0 modulo x^3 + x + 1. */
const SYNDROMES = { 'hamming-code': [1, 2, 3, 4, 5, 6, 7], 'cyclic-code': [5, 7, 6, 3, 4, 2, 1] };

export function checkBlockCodes(engine: EngineName) {
  test.each(['hamming-code', 'cyclic-code'] as const)(
    '%s makes every codeword, and mends every single error',
    async (name) => {
      const words = upTo(16).map((message) =>
        GENERATORS[name].reduce((word, row, k) => (message & (8 >> k) ? word ^ row : word), 0),
      );
      expect(rowsOf((await runOn(engine, name, { x: listOf(upTo(16)) })).outputs.y).flat()).toEqual(words);

      const received = words.flatMap((word) => [word, ...upTo(7).map((k) => word ^ (64 >> k))]);
      const { outputs, results } = await runOn(engine, name, { x: listOf(received) }, { decode: 1 });
      expect(rowsOf(outputs.y).flat()).toEqual(upTo(128).map((at) => at >> 3));
      expect(rowsOf(outputs.syndrome).flat()).toEqual(words.flatMap(() => [0, ...SYNDROMES[name]]));
      expect(results).toEqual({ words: 128, corrected: 112 });
    },
  );
}

/** Flooding by the tanh rule, or by min-sum. */
export function decodeInFloats(
  { checks }: ParityMatrix,
  channel: number[],
  minSum: boolean,
  iterations = 20,
): number[] {
  let replies = checks.map((bits) => bits.map(() => 0));
  for (let iteration = 0; ; iteration++) {
    const beliefs = [...channel];
    checks.forEach((bits, check) => bits.forEach((bit, at) => (beliefs[bit] += replies[check][at])));
    const decided = beliefs.map((belief) => Number(belief < 0));
    if (iteration === iterations || checks.every((bits) => sum(bits.map((bit) => decided[bit])) % 2 === 0))
      return decided;
    replies = checks.map((bits, check) => {
      const heard = bits.map((bit, at) => beliefs[bit] - replies[check][at]);
      return heard.map((_, own) => {
        const others = heard.filter((_, at) => at !== own);
        if (minSum) return others.reduce((a, b) => Math.sign(a * b) * Math.min(Math.abs(a), Math.abs(b)));
        return 2 * Math.atanh(others.reduce((product, q) => product * Math.tanh(q / 2), 1 - 1e-15));
      });
    });
  }
}

/** A random codeword, by Gaussian elimination. */
export function codewordOf({ length, checks }: ParityMatrix, random: () => number): number[] {
  const pivots: bigint[] = [];
  for (const bits of checks) {
    let row = bits.reduce((mask, bit) => mask | (1n << BigInt(bit)), 0n);
    const topOf = (mask: bigint) => mask.toString(2).length - 1;
    while (row !== 0n && pivots[topOf(row)]) row ^= pivots[topOf(row)];
    if (row !== 0n) pivots[topOf(row)] = row;
  }
  let word = 0n;
  for (const bit of upTo(length)) {
    const isSet = pivots[bit] ? (pivots[bit] & word).toString(2).split('1').length % 2 === 0 : random() < 0.5;
    if (isSet) word |= 1n << BigInt(bit);
  }
  return upTo(length).map((bit) => Number((word >> BigInt(bit)) & 1n));
}

/** Log-likelihood ratios of a code of rate one half, at an Eb/N0 in dB. One seed gives the same noise at any strength. */
export function received(word: number[], decibels: number, seed: number): number[] {
  const [random, variance] = [seededRandom(seed), 10 ** (-decibels / 10)];
  return word.map((bit) => (2 * (1 - 2 * bit + Math.sqrt(variance) * normal(random))) / variance);
}

export const inFixedPoint = (ratios: number[]) => listOf(ratios.map((ratio) => Math.round(256 * ratio)));

export const HAMMING_ALIST = `7 3\n3 4\n1 1 2 1 2 2 3\n4 4 4
1 0 0\n2 0 0\n1 2 0\n3 0 0\n1 3 0\n2 3 0\n1 2 3
1 3 5 7\n2 3 6 7\n4 5 6 7\n`;

export function checkLdpc(engine: EngineName) {
  test.each([0, 1])('ldpc finds the codeword that was sent, with min_sum=%i', async (min_sum) => {
    const word = codewordOf(defaultMatrix(), seededRandom(3));
    const ratios = received(word, 3, 1);
    expect(sum(ratios.map((ratio, bit) => Number(ratio < 0) ^ word[bit]))).toBeGreaterThan(30);
    const x = inFixedPoint([...ratios, ...received(word, 30, 2).map((ratio) => ratio / 50), ...received(word, -3, 3)]);
    const { outputs, results } = await runOn(engine, 'ldpc', { x }, { min_sum, iterations: 12 });
    expect(
      rowsOf(outputs.y)
        .flat()
        .slice(0, 2 * 576),
    ).toEqual([...word, ...word]);
    expect(rowsOf(outputs.words).slice(1).join(' ')).toBe('1,0,1 2,12,0');
    expect(results).toMatchObject({ words: 3, failures: 1 });
  });

  test("ldpc takes a user's irregular code", async () => {
    const code = { name: 'h.alist', text: HAMMING_ALIST };
    const { outputs } = await runOn(engine, 'ldpc', { x: inFixedPoint([-3, -3, 1, 3, 3, 3, 3]), code });
    expect(rowsOf(outputs.y).join('')).toBe('1110000');
  });
}
