// The suite's sources mean what their models say. `figures.slow.ts` runs them on the array.
import { expect, it } from 'vitest';
import { openMachine } from '../contexts/index.js';
import { runTrial } from '../media/benchmarks/suite-case.js';
import { SUITE_CASES, suiteSource } from '../media/benchmarks/suite.js';

it.each(SUITE_CASES.map((each) => [each.name, each] as const))('%s', async (name, { trial }) => {
  const machine = await openMachine(suiteSource(name), { engine: 'dataflow' });
  expect(() => runTrial(machine, name, trial())).not.toThrow();
});

it('finds a wrong value', async () => {
  const machine = await openMachine(suiteSource('hamming'), { engine: 'dataflow' });
  const trial = { inputs: { a: [7], b: [1] }, outputs: { distance: [3] } };
  expect(() => runTrial(machine, 'hamming', trial)).toThrow('hamming gave a wrong `distance`');
});
