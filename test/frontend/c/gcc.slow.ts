/** `UPDATE_DIGESTS=1` records gcc's outcomes again, as a new or changed function needs. */
import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import type { EngineName } from '../../../index.js';
import { dataFor, digestOf, open, run, type Case, type Outcome } from './cases.js';
import { runWithGcc } from './gcc.js';
import { randomCase } from './random-program.js';
import { RECORD, RECORDED } from './recorded.js';

async function compare(sample: Case, engine: EngineName): Promise<Outcome> {
  const machine = await open(sample, engine);
  const data = dataFor(sample, machine);
  const expected = runWithGcc(sample, data, machine.kernel(sample.name).declaration.results);
  expect(run(sample, machine, data), sample.source).toEqual(expected);
  return expected;
}

const seeds = (first: number, count: number): number[] => Array.from({ length: count }, (_, at) => first + at);

test('the recorded digests are those of gcc', async () => {
  const digests: Record<string, string> = {};
  for (const sample of RECORDED) digests[sample.name] = digestOf(await compare(sample, 'dataflow'));
  if (process.env.UPDATE_DIGESTS) writeFileSync(RECORD, `${JSON.stringify(digests, null, 2)}\n`);
  expect(JSON.parse(readFileSync(RECORD, 'utf8'))).toEqual(digests);
});

test.each(seeds(100, 100))('random program %i means what it does to gcc', async (seed) => {
  await compare(randomCase(seed, 25), 'dataflow');
});
