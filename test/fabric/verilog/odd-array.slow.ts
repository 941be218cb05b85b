/** The export of an array unlike `aram`, and the test bench's power to fail. */
import { afterAll, expect, test } from 'vitest';
import { range } from '../../../fabric/index.js';
import { ODD, passLine, randomContextsRun } from './runs.js';
import { Simulator } from './simulator.js';

const fabric = new Simulator('fabric');
afterAll(() => fabric.remove());

const run = randomContextsRun(ODD, range(20, 1));

test('many random contexts agree with the emulator', async () => {
  const many = randomContextsRun(ODD, range(100, 100));
  expect((await fabric.run(many.files)).output).toContain(passLine(many));
});

test("so do contexts' own modules", async () => {
  const contexts = new Simulator('contexts');
  try {
    expect((await contexts.run(run.files)).output).toContain(passLine(run));
  } finally {
    contexts.remove();
  }
});

/** Changes the last digit of one field of the first line that has this command. */
function altered(command: string, field: number): string {
  return run.files['tb/script.txt'].replace(new RegExp(`^${command} .*$`, 'm'), (line) => {
    const words = line.split(' ');
    words[field] = words[field].replace(/.$/, (digit) => (parseInt(digit, 16) ^ 1).toString(16));
    return words.join(' ');
  });
}

test.for([
  ['the count of stalls', altered('cycle', 1)],
  ['the set of inputs taken', altered('cycle', 2)],
  ['the set of outputs emitted', altered('cycle', 3)],
  ['the count of bytes stored', altered('cycle', 4)],
  ['the signature of all lines', altered('cycle', 5)],
  ['the output item', altered('out', 2)],
  ['the stored byte', altered('stored', 2)],
  ['the result', altered('result', 2)],
  ['memory cell 0', altered('cells', 2)],
  ['the done flag of the last cycle', run.files['tb/script.txt'].replace(/^cycle .*$/m, '$&\ndone')],
  ['the done flag of the cycle before', run.files['tb/script.txt'].replace(/^done$/m, 'cycle 0 0 0 0 0')],
  ['without `end`', run.files['tb/script.txt'].replace(/^end$/m, '')],
])('the test bench fails on %s', async ([complaint, script]) => {
  const { passed, output } = await fabric.run({ ...run.files, 'tb/script.txt': script });
  expect(output).toMatch(new RegExp(`FAIL.*${complaint}`));
  expect(passed).toBe(false);
});

test("the test bench fails on another context's bits", async () => {
  const files = { ...run.files, 'contexts/context_random_1.hex': run.files['contexts/context_random_2.hex'] };
  expect((await fabric.run(files)).output).toContain('FAIL');
});
