import { expect, it } from 'vitest';
import { range } from '../../fabric/index.js';
import { externalMemoriesAgree, observeBoth } from './compare-engines.js';

it.each(range(8, 1))('step and jit agree on random contexts, batch %i', (batch) => {
  for (const seed of range(100, 1000 * batch)) {
    const { step, jit } = observeBoth(seed);
    expect(jit, `seed ${seed}`).toEqual(step);
  }
  expect(externalMemoriesAgree()).toBe(true);
});
