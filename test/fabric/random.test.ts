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

it('works out the initial values where one shares a node with the work of a cycle', () => {
  const { step, jit } = observeBoth(40089, ROOMY, 'pipeline');
  expect(jit).toEqual(step);
});
