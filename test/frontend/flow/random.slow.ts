import { describe, expect, it } from 'vitest';
import { dataFor, FUNCTIONS, open, run } from '../c/cases.js';
import { randomNest } from '../c/random-nest.js';
import { randomCase } from '../c/random-program.js';
import { openLowered } from './lowered.js';

const seeds = Array.from({ length: 15 }, (_, at) => 100 + at);
const cases = [...FUNCTIONS, ...seeds.flatMap((seed) => [randomCase(seed, 6), randomNest(seed)])];

describe('lowered kernels agree with the interpreter', () => {
  it.each(cases.map((one, at) => [one.name, at % 2 === 0 ? 50 : 300, one] as const))(
    '%s, in contexts of %i operations',
    async (_, room, one) => {
      const reference = await open(one, 'dataflow');
      const data = dataFor(one, reference);
      const machine = await openLowered(one.source, one.file, room, { function: one.name });
      expect(run(one, machine, data)).toEqual(run(one, reference, data));
    },
  );
});
