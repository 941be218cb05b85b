import { expect, it } from 'vitest';
import { range } from '../../fabric/index.js';
import { externalMemoriesAgree, observeBoth } from './compare-engines.js';

it('step and jit agree on random contexts', () => {
  for (const seed of range(60)) {
    const { step, jit } = observeBoth(seed);
    expect(jit, `seed ${seed}`).toEqual(step);
  }
  expect(externalMemoriesAgree()).toBe(true);
});
