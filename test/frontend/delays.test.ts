/** Delays that are long, or whose length is known only at run time, against a list of what went in. */
import { describe, expect, test } from 'vitest';
import { openMachine, type EngineName } from '../../contexts/index.js';
import { Random } from '../support/random-source.js';
import { elaborate } from './helpers.js';

const random = new Random(3);
const x = Array.from({ length: 700 }, () => random.below(256));
const past = (list: readonly number[], i: number, steps: number, initial = 0): number => list[i - steps] ?? initial;

const kernelOf = (bound: string, body: string): string =>
  `kernel k(in x: u8, out y: u10, param w: ${bound}) { loop i in 0..${x.length} { ${body} } }`;

type Model = (i: number, w: number, y: readonly number[]) => number;

const odd = (i: number): number[] => x.slice(0, i + 1).filter((each, at) => each % 2 === 1 || at === i);

const CASES: Record<string, [bound: string, widths: number[], body: string, model: Model]> = {
  'a parameter': ['0..=300', [300, 0, 1, 257], 'emit y = delay(x, w, initial: 7)', (i, w) => past(x, i, w, 7)],
  'a short parameter': ['1..=20', [20, 1], 'emit y = delay(x, w, initial: 7)', (i, w) => past(x, i, w, 7)],
  'multiples of one': [
    '2..=200',
    [200, 2],
    'emit y = x@(2 * w + 1) + x@w + x@(w - 1)',
    (i, w) => past(x, i, 2 * w + 1) + past(x, i, w) + past(x, i, w - 1),
  ],
  'enabled steps': [
    '1..=99',
    [50],
    'emit y = delay(x, w, when: bit(x, 0))',
    (i, w) => past(odd(i), odd(i).length - 1, w),
  ],
  'a value that changes': ['u1', [0, 1], 'emit y = delay(x, x + w, initial: 9)', (i, w) => past(x, i, x[i] + w, 9)],
  'an echo': ['1..=256', [256, 1], 'let v: u9 = x + (v@w >> 1)\nemit y = v', (i, w, y) => x[i] + (past(y, i, w) >> 1)],
  'long constants': [
    'u1',
    [0, 0],
    'emit y = x@2 + x@258 + x@259 + x@516',
    (i) => [2, 258, 259, 516].reduce((sum, n) => sum + past(x, i, n), 0),
  ],
  'a long echo': ['u1', [0], 'let v: u9 = x + (v@200 >> 1)\nemit y = v', (i, _, y) => x[i] + (past(y, i, 200) >> 1)],
};

async function check(name: string, engine: EngineName): Promise<void> {
  const [bound, widths, body, model] = CASES[name];
  const machine = await openMachine({ source: kernelOf(bound, body) }, { engine });
  expect(machine.buffers).toEqual([]);
  for (const w of widths) {
    const y: number[] = [];
    x.forEach((_, i) => y.push(model(i, w, y)));
    expect(machine.kernel('k').launch({ inputs: { x }, params: { w } }).outputs.y, `w = ${w}`).toEqual(y);
  }
}

describe('a delay starts afresh in each launch', () => {
  test.each(Object.keys(CASES))('%s', (name) => check(name, 'dataflow'));
  test.each(['a parameter'])('%s, on the array', (name) => check(name, 'jit'));
});

test('taps share their rings, which take only the memory cells that are spare', () => {
  const rings = (body: string, cells: number): number[] =>
    elaborate(kernelOf('2..=200', body), { predefined: { ARRAY_MEMORY_CELLS: cells } }).buffers.map(
      ({ length }) => length,
    );
  expect(rings('emit y = x@w + x@(w + 1) + x@(2 * w + 2)', 16)).toEqual([200, 200]);
  expect(rings(CASES['long constants'][2], 16)).toEqual([256, 256]);
  expect(rings(CASES['long constants'][2], 1)).toEqual([256]);
  expect(rings('emit y = x@100', 16)).toEqual([]);
  expect(() => rings('emit y = x@w', 0)).toThrow('this delay needs room for 200 steps, in 1 memory cell');
});
