import { expect, it } from 'vitest';
import { range } from '../../fabric/index.js';
import { externalMemoriesAgree, observeBoth } from './compare-engines.js';
import { ROOMY } from './random-context.js';

const SHAPES = ['any', 'pipeline', 'any', 'machine'] as const;

it.each(range(8, 1))('step and jit agree on random contexts, batch %i', (batch) => {
  for (const seed of range(80, 1000 * batch)) {
    const { step, jit } = observeBoth(seed, ROOMY, SHAPES[batch % SHAPES.length]);
    expect(jit, `seed ${seed}`).toEqual(step);
  }
  expect(externalMemoriesAgree()).toBe(true);
});
