/** Kernels that run in order, on the array. */
import { expect, test } from 'vitest';
import { randomOrdered, runOrdered } from './random-ordered.js';
import { runTextbook, TEXTBOOK } from './textbook.js';

test.each(TEXTBOOK)('$name gives what its model does, at 80 MHz', async (each) => {
  const { found, report } = await runTextbook(each, 'jit');
  expect(found).toEqual(each.expected);
  expect(report.clockMHz).toBe(80);
});

const SEEDS = Array.from({ length: Number(process.env.RANDOM_KERNELS ?? 14) }, (_, seed) => seed);

test.each(SEEDS)('random kernel %i agrees with its model on all three engines', async (seed) => {
  const made = randomOrdered(seed, 4 + (seed % 6));
  for (const engine of ['dataflow', 'jit', 'step'] as const) {
    expect(await runOrdered(made, engine), `${engine}\n${made.source}`).toEqual(made.expected);
  }
});
