import { expect, it } from 'vitest';
import { range } from '../../fabric/index.js';
import { externalMemoriesAgree, observeBoth } from './compare-engines.js';
import { ROOMY } from './random-context.js';

it.each([
  ['any', 30],
  ['pipeline', 20],
  ['machine', 8],
] as const)('step and jit agree on random contexts of the shape "%s"', (shape, count) => {
  for (const seed of range(count)) {
    const { step, jit } = observeBoth(seed, ROOMY, shape);
    expect(jit, `seed ${seed}`).toEqual(step);
  }
  expect(externalMemoriesAgree()).toBe(true);
});

it.each([
  ['an initial value shares a node with the work of a cycle', 40089],
  ['the lowest bit of a 32-bit difference is a condition', 51122],
])('step and jit agree where %s', (_, seed) => {
  const { step, jit } = observeBoth(seed, ROOMY, 'pipeline');
  expect(jit).toEqual(step);
  expect(externalMemoriesAgree()).toBe(true);
});
