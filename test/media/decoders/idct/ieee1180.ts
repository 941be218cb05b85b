/** The accuracy procedure of IEEE 1180-1990, with the compiled IDCT as the transform under test. */
import { expect } from 'vitest';
import type { Machine } from '../../../../contexts/index.js';
import { clamp, forwardDct, inverseDct } from '../../../support/dct.js';

const BLOCKS = 10_000;
const BATCH = 8;

/** Pixels lie from -`low` to `high`, and are then multiplied by `sign`. */
export const RUNS = [1, -1].flatMap((sign) => [
  { low: 256, high: 255, sign },
  { low: 5, high: 5, sign },
  { low: 300, high: 300, sign },
]);

/** The standard's own generator. */
function generator(low: number, high: number): () => number {
  let state = 1;
  return () => {
    state = (Math.imul(state, 1103515245) + 12345) | 0;
    return Math.floor(((state & 0x7ffffffe) / 0x7fffffff) * (low + high + 1)) - low;
  };
}

export function transformOnArray(machine: Machine, blocks: readonly (readonly number[])[]): number[] {
  const buffer = machine.buffer('coefficients');
  buffer.write(blocks.flat());
  for (const kernel of machine.kernels) kernel.launch({ params: { blocks: blocks.length } });
  return buffer.read(0, 64 * blocks.length).map(Number);
}

export function expectAccuracy(machine: Machine, { low, high, sign }: (typeof RUNS)[number]): void {
  const random = generator(low, high);
  const sums = new Float64Array(64);
  const squares = new Float64Array(64);
  let peak = 0;
  for (let done = 0; done < BLOCKS; done += BATCH) {
    const inputs = Array.from({ length: BATCH }, () => {
      const pixels = Array.from({ length: 64 }, () => sign * random());
      return Array.from(forwardDct(pixels), (value) => clamp(Math.round(value), -2048, 2047));
    });
    const wanted = inputs.flatMap((input) => Array.from(inverseDct(input), Math.round));
    transformOnArray(machine, inputs).forEach((value, index) => {
      const error = clamp(value, -256, 255) - clamp(wanted[index], -256, 255);
      sums[index % 64] += error / BLOCKS;
      squares[index % 64] += (error * error) / BLOCKS;
      peak = Math.max(peak, Math.abs(error));
    });
  }
  const mean = (values: Float64Array): number => values.reduce((total, value) => total + value) / 64;
  expect(peak, 'peak error').toBeLessThanOrEqual(1);
  expect(Math.max(...squares), 'mean square error of a pixel').toBeLessThanOrEqual(0.06);
  expect(mean(squares), 'mean square error').toBeLessThanOrEqual(0.02);
  expect(Math.max(...sums.map(Math.abs)), 'mean error of a pixel').toBeLessThanOrEqual(0.015);
  expect(Math.abs(mean(sums)), 'mean error').toBeLessThanOrEqual(0.0015);
}
