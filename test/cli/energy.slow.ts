/** `--energy` through the built command, on each kind of program and array. */
import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import type { RunReport } from '../../contexts/index.js';
import { expectAllActivityTraced, expectPartsToSum } from '../support/energy.js';
import { workspace } from '../workspace.js';

const PIXELS = 'examples/data/current.pgm';

function measure(...args: string[]): RunReport {
  const output = execFileSync(process.execPath, ['dist/cli/main.js', ...args, '--energy', '--json'], { stdio: 'pipe' });
  const report = JSON.parse(output.toString()) as RunReport;
  expectPartsToSum(report);
  expectAllActivityTraced(report);
  return report;
}

function measureOnBoth(...args: string[]): RunReport {
  const report = measure(...args);
  expect(measure(...args, '--engine', 'step').energy).toEqual(report.energy);
  return report;
}

test('a C function has its energy by line of C', () => {
  const files = workspace();
  const source = files.write(
    'count.c',
    `void count(const unsigned char pixels[256], unsigned short counts[16]) {
      for (int i = 0; i < 16; i++) counts[i] = 0;
      for (int i = 0; i < 256; i++) counts[pixels[i] >> 4]++;
    }`,
  );
  const { energy } = measureOnBoth('run', source, '--in', `pixels=${PIXELS}`);
  expect(energy!.lines[0]).toMatchObject({ file: 'count.c', line: 3 });
});

test('each context of a split kernel has its own', () => {
  const files = workspace();
  const arch = files.write('small.json', '{ "extends": "aram", "name": "small", "repeats": { "x": 2, "y": 2 } }');
  const source = files.write(
    'mixed.ara',
    `kernel mixed(in x: s16, out y: s16) {
      loop i in 0..40 {
        let p = wrap<s16>((x * x@1) >> 7)
        let q = wrap<s16>((p ^ x) + 77)
        let r = max(q, x) | 3
        emit y = min(sat<s16>(abs(r) - p), q) & r
      }
    }`,
  );
  const { splits, energy } = measureOnBoth('run', source, '--arch', arch, '--in', `x=${PIXELS}`);
  expect(energy!.contexts.map(({ name }) => name)).toEqual(splits[0].contexts);
  for (const { toggles } of energy!.contexts) expect(toggles).toBeGreaterThan(100);
});

test.each([
  { register: 4, memory: 64, delayCells: 2 },
  { register: 256, memory: 1024, delayCells: 1 },
])('an added operation, with depths of $register and $memory', ({ delayCells, ...depths }) => {
  const files = workspace();
  const arch = files.write('deep.json', JSON.stringify({ extends: 'aram-xor', name: 'deep', depths }));
  const source = files.write(
    'scramble.ara',
    `buffer seen: u8[256]
    kernel scramble(in x: u8, out y: u8) { loop i in 0..256 { seen[i] = x; emit y = x ^ x@9 } }`,
  );
  const { contexts, energy } = measureOnBoth('run', source, '--arch', arch, '--in', `x=${PIXELS}`);
  const [{ operations, activeCycles }] = contexts;
  expect(operations).toEqual({ xor: 1 });
  // The buffer takes each pixel once. Nine cycles of delay are 4 + 4 and an operand's register, or one deep cell.
  expect(energy!.contexts[0].writes).toBe(256 + delayCells * activeCycles);
});

test("a decode's energy is all but the same on two threads, whose memory cells hold other stale bytes", () => {
  const decode = ['decode', 'samples/mpeg2.m2v', '--frames', '4', '--system', 'embedded'];
  const [one, two] = [measure(...decode), measure(...decode, '--jobs', '2')];
  expect(two.energyNJ! / one.energyNJ!).toBeCloseTo(1, 3);
  expect([two.energy!.kinds.clock, two.energy!.kinds.memory]).toEqual([
    one.energy!.kinds.clock,
    one.energy!.kinds.memory,
  ]);
});

test('a motion search has its energy too', () => {
  const { energy } = measure('motion', 'examples/data/moving.y4m', '--search', 'diamond');
  expect(energy!.unpriced).toEqual(['the host', 'external memory']);
});
