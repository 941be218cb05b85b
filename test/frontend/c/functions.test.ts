import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { dataFor, digestOf, open, run } from './cases.js';
import { RECORD, RECORDED } from './recorded.js';

const digests = JSON.parse(readFileSync(RECORD, 'utf8'));

test.each(RECORDED)('$name gives what gcc gave', async (sample) => {
  const machine = await open(sample, 'dataflow');
  expect(digestOf(run(sample, machine, dataFor(sample, machine)))).toBe(digests[sample.name]);
});
