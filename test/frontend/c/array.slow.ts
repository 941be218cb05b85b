/** C on the array itself: placed, routed, and run from its configuration bits. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { dataFor, digestOf, FUNCTIONS, open, run } from './cases.js';
import { RECORD } from './recorded.js';
import { measureTwins, TWINS } from './twins.js';

const digests = JSON.parse(readFileSync(RECORD, 'utf8'));

/** Some of each kind. `ALL_FUNCTIONS=1` takes them all. */
const CHOSEN = new Set([
  ...['dot', 'matvec', 'transpose', 'gcd', 'median3', 'integral_image', 'insertion_sort', 'counting_sort'],
  ...['binary_search', 'best_run', 'reverse', 'run_lengths', 'breadth_first', 'union_find', 'crc32', 'count_bits'],
  ...['rc4', 'vigenere'],
]);

test.each(FUNCTIONS.filter(({ name }) => process.env.ALL_FUNCTIONS || CHOSEN.has(name)))(
  '$name gives what gcc gave',
  async (sample) => {
    const machine = await open(sample, 'jit');
    expect(digestOf(run(sample, machine, dataFor(sample, machine)))).toBe(digests[sample.name]);
  },
);

test.each(TWINS)('%s costs at most 1.5 times what its twin in the language does', async (name) => {
  const { c, ara } = await measureTwins(name);
  expect(c.outcome).toEqual(ara.outcome);
  expect(c.cost / ara.cost, `${c.summary}, against ${ara.summary}`).toBeLessThanOrEqual(1.5);
});
