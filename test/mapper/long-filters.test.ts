import fc from 'fast-check';
import { expect, it } from 'vitest';
import { PRESETS } from '../../fabric/index.js';
import { cellsOf, checkMapping } from './helpers.js';

const x = Array.from({ length: 70 }, (_, at) => BigInt(((at * 89 + 7) % 256) - 128));
const ON_X6 = { architecture: PRESETS['aram-x6'] };

const filter = (value: string, declarations = '') =>
  `${declarations} kernel k(in x: s8, out y: s16, param n: u16 = len(x)) {
    loop i in 0..n { emit y = wrap<s16>(${value}) }
  }`;

it('gives the taps of a long filter one line of delays', () => {
  const netlist = checkMapping(filter('sum([for k in 0..48: x@k * (37 + 2 * k)])'), { inputs: { x } }, ON_X6);
  // Multipliers' own registers hold most of the 47 steps. A line for each tap would take 93 register cells.
  expect(cellsOf(netlist).register ?? 0).toBeLessThan(20);
});

it('lengthens one delay to make the next, where both move only at times', () => {
  const source = filter('sum([for k in 0..40: delay(x, 5 * k, when: x != 7)])');
  const { register, basic } = cellsOf(checkMapping(source, { inputs: { x: [...x, ...x, 7n, ...x, ...x] } }, ON_X6));
  // At most a cell for each delay, and two for each adder. Lines of their own would take 262 cells.
  expect(register + basic).toBeLessThan(40 + 2 * 40 + 10);
});

it('starts a deep cascade right, whether or not zeros pass through its stages', () => {
  const stage = fc.constantFrom(
    'v@1 + v + 43 * byte(v, 0)',
    'v@2 - v@1 + v@3 + v@5 + v@4',
    'v@1 + v + 5',
    'v@1 + [for k in 0..256: (7 * k + 3) % 251][byte(v, 0)]',
    'delay(v, 2, when: bit(v, 0)) + v@1',
    '(v > 9 ? v@1 : 3 * byte(v, 1)) - v@2',
  );
  fc.assert(
    fc.property(fc.array(stage, { minLength: 4, maxLength: 24, size: 'max' }), (stages) => {
      const functions = stages.map((body, at) => `fn f${at}(v) { return wrap<s16>(${body}) }`);
      const value = stages.reduce((inner, _, at) => `f${at}(${inner})`, 'x');
      checkMapping(filter(value, functions.join('\n')), { inputs: { x } }, ON_X6);
    }),
    { seed: 1, numRuns: 4 },
  );
});
