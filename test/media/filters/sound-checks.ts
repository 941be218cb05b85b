/** The filters on sound against their oracles, on either engine. */
import { expect, test } from 'vitest';
import { openMachine, type EngineName } from '../../../contexts/index.js';
import { openFilter } from '../../../media/hosts/index.js';
import { Random } from '../../support/random-source.js';
import { channelsOf, largestError, noise } from './inputs.js';
import { analyse, clamp, convolve, range, sumOf, synthesise, toSample } from './sound-oracles.js';

const SYNTHESIS_DELAY = 481;
const FULL_SCALE = new Int16Array(252).fill(-32768);

/** `length` is that of the longest signals, and at least 520. */
export function checkSoundFilters(engine: EngineName, length: number): void {
  test("filterbank follows the standard's analysis, and its synthesis gives the sound back", async () => {
    const x = noise(new Random(1), length);
    const bank = await openFilter('filterbank', { engine });
    const bands = channelsOf(bank.apply({ x: { channels: [x] } }).y);
    const blocks = range(bands[0].length).map((block) => bands.map((band) => band[block]));
    expect(largestError(blocks.flat(), analyse(x).flat())).toBeLessThan(1.5);
    const restored = synthesise(blocks).slice(SYNTHESIS_DELAY, length);
    expect(largestError(restored, x.subarray(0, length - SYNTHESIS_DELAY))).toBeLessThan(10);
  });

  test('dot is exact, and rounds and saturates once', async () => {
    const dot = (await openMachine('builtin:dot', { engine })).kernel('product');
    const random = new Random(2);
    const pairs = [
      [noise(random, length), noise(random, length - 9, 9)],
      [FULL_SCALE, FULL_SCALE],
    ];
    for (const [x, c] of pairs) {
      const sum = sumOf(c.length, (i) => x[i] * c[i]);
      expect(dot.launch({ inputs: { x, c } }).results).toEqual({ sum: BigInt(sum), y: toSample(sum) });
    }
  });

  test('fir equals convolution, and no channel or run leaks into the next', async () => {
    const fir = await openFilter('fir', { engine });
    const random = new Random(3);
    const cases = [
      { x: [noise(random, 21), noise(random, 21)], c: noise(random, 50, 13) },
      { x: [FULL_SCALE.subarray(0, length / 64)], c: FULL_SCALE },
      { x: [noise(random, length)], c: noise(random, 7) },
      { x: [noise(random, 1)], c: noise(random, 1) },
    ];
    for (const { x, c } of cases) {
      const { y } = fir.apply({ x: { channels: x }, c: { channels: [c] } });
      expect(channelsOf(y)).toEqual(x.map((channel) => convolve(channel, c).map(toSample)));
    }
  });

  test('complex-fir equals four real convolutions', async () => {
    const fir = await openFilter('complex-fir', { engine });
    const random = new Random(4);
    for (const [samples, taps, bits] of [
      [length / 128, 252, 11],
      [length / 2, 3, 16],
      [5, 1, 16],
    ]) {
      const x = [noise(random, Math.floor(samples)), noise(random, Math.floor(samples))];
      const c = [noise(random, taps, bits), noise(random, taps, bits)];
      const [[rr, ri], [ir, ii]] = x.map((part) => c.map((weights) => convolve(part, weights)));
      const expected = [rr.map((sum, n) => toSample(sum - ii[n])), ri.map((sum, n) => toSample(sum + ir[n]))];
      expect(channelsOf(fir.apply({ x: { channels: x }, c: { channels: c } }).y)).toEqual(expected);
    }
  });

  test.runIf(engine !== 'dataflow')('filterbank saturates, and keeps channels apart', async () => {
    const square = Int16Array.from({ length }, (_, n) => (n % 128 < 64 ? 32767 : -32768));
    const channels = [square, noise(new Random(5), length)];
    const bands = channelsOf((await openFilter('filterbank', { engine })).apply({ x: { channels } }).y);
    const exact = channels.map(analyse).flatMap((blocks) => range(32).flatMap((k) => blocks.map((block) => block[k])));
    expect(exact.some((value) => value > 32767)).toBe(true);
    const saturated = exact.map((value) => clamp(value, -32768, 32767));
    expect(largestError(bands.flat(), saturated)).toBeLessThan(2);
  });
}
