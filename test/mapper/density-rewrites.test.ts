import { expect, it } from 'vitest';
import { REWRITES } from '../../mapper/rewrite/rewrite.js';
import { checkRewrites, familyKernel } from './density-kernels.js';
import { cellsOf, mapSource } from './helpers.js';

it.each(['unroll', ...Object.keys(REWRITES)])('%s keeps the meaning and the ranges of random kernels', (pass) => {
  const outcomes = [1, 2, 3, 4].map((seed) => checkRewrites(familyKernel(pass, seed)));
  expect(outcomes.some(({ active }) => active.has(pass))).toBe(true);
});

it.each([
  ['a count of 32 bits', 'emit y = sum([for k in 0..32: bit(x, k)])', { basic: 13, register: 9 }],
  ['a window on a buffer', 'emit y = held[i] + held[i + 1] + held[i + 2]', { memory: 1 }],
  ['a choice of products', 'emit y = x < 9 ? byte(x, 0) * byte(x, 1) : byte(x, 2) * byte(x, 3)', { multiplier: 1 }],
])('keeps the cheaper form of %s', (_, body, cells) => {
  const { netlist } = mapSource(
    `buffer held: u8[256] kernel k(in x: u32, out y: u16) { loop i in 0..200 { ${body} } }`,
  );
  expect(netlist.interval).toBe(1);
  for (const [kind, most] of Object.entries(cells)) expect(cellsOf(netlist)[kind]).toBeLessThanOrEqual(most);
});
