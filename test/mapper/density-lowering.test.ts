// The cheap forms that lowering finds, each on values at and beside its edges.
import { describe, expect, it } from 'vitest';
import { Random } from '../support/random-source.js';
import { ARAM, cellsOf, checkMapping } from './helpers.js';

function edgesOf(bits: number, signed: boolean) {
  const powers = Array.from({ length: bits + 1 }, (_, bit) => 1n << BigInt(bit));
  const near = powers.flatMap((power) => [power - 1n, power, -power, -power - 1n]);
  const random = new Random(bits);
  const all = [...near, ...powers.map(() => random.value({ bits, signed }))];
  return all.filter((value) => value === (signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value)));
}

/** The cells of one expression of `x` and `v`, without the one that counts the steps. */
function cellsFor(xType: string, type: string, value: string) {
  const x = edgesOf(Number(xType.slice(1)), xType[0] === 's');
  const source = `kernel k(in x: ${xType}, in v: u8, out y: ${type}, param n: u8 = len(x)) { loop i in 0..n { emit y = ${value} } }`;
  const { cells } = checkMapping(
    source,
    { inputs: { x, v: x.map((item) => (item * 77n + 3n) & 255n) } },
    { clockMHz: 20 },
  );
  return cells.length - 1;
}

describe('saturates in few cells', () => {
  it.each([
    ['s16', 'u8', 2],
    ['s24', 'u16', 3],
    ['s16', 's8', 5],
    ['s24', 's16', 6],
    ['s32', 's16', 10],
    ['s16', 's9', 6],
    ['s24', 's12', 8],
    ['s32', 's20', 9],
  ])('%s to %s', (from, to, cells) => expect(cellsFor(from, to, `sat<${to}>(x)`)).toBeLessThanOrEqual(cells));

  it.each([
    ['s8', 4],
    ['s16', 6],
    ['s32', 10],
  ])('a sum of %s', (type, cells) => expect(cellsFor(type, type, `sat<${type}>(x - x@1)`)).toBeLessThanOrEqual(cells));
});

describe('multiplies in few cells', () => {
  it.each([
    ['the square of a difference of bytes', 'u8', 'u16', '(x - v) * (x - v)', 3],
    ['a square of two bytes', 's16', 'u31', 'x * x', 9],
    ['nine bits by eight', 'u8', 'u17', '(x + v) * v', 4],
    ['nine signed bits by a constant', 'u8', 's16', '(x - v) * 93', 5],
    ['four bytes by one', 'u32', 'u40', 'x * v', 8],
  ])('%s', (_, from, to, value, cells) => expect(cellsFor(from, to, value)).toBeLessThanOrEqual(cells));
});

describe('counts a loop in one cell for each byte', () => {
  const loop = (bound: string, value: string) =>
    `kernel k(out y: u16, param n: u16) { loop i in 0..${bound} { emit y = ${value} } }`;

  it.each([1n, 2n, 256n, 257n])('down from %i', (n) => {
    expect(cellsOf(checkMapping(loop('n', '0'), { params: { n } }))).toEqual({ basic: 2 });
  });

  it.each([
    ['300', '0', 2],
    ['64', 'i', 1],
    ['256', 'i', 1],
    ['512', 'i', 2],
  ])('to %s, giving %s', (bound, value, basic) => {
    expect(cellsOf(checkMapping(loop(bound, value), { params: { n: 0n } }))).toEqual({ basic });
  });

  it.each([0n, 1n, 5n])('to a bound of %i that is raised to 1', (n) => {
    expect(checkMapping(loop('max(n, 1)', '0'), { params: { n } }).interval).toBe(1);
  });
});

it('chooses between two flags in two cells', () => {
  expect(cellsFor('u8', 'u8', '(x < v ? x < 99 : v < 77) ? x : v')).toBe(6);
});

it('loads no more of a table than it has', () => {
  const source = `kernel k(in x: u8, out y: u8) { loop i in 0..4 { emit y = [for k in 0..90: 2 * k + k % 3][min(x, 89)] } }`;
  const { memories } = checkMapping(source, { inputs: { x: [0n, 88n, 89n, 255n] } });
  expect(Object.values(memories)).toMatchObject([{ bytes: { length: 90 } }]);
});

it('needs no cells but basic ones', () => {
  const source = `kernel k(in x: u8, out y: u16) {
    state seen: u8[4] = [9, 0, 7, 1]
    loop i in 0..6 {
      next seen[x & 3] = x
      emit y = seen[i & 3] * (x & 7) + [for k in 0..32: k * k % 19][x >> 3] + (x == 77)
    }
  }`;
  const architecture = { ...ARAM, tile: ['BBB', 'BBB'], repeats: { x: 6, y: 10, mirror: false } };
  const netlist = checkMapping(source, { inputs: { x: [77n, 255n, 2n, 0n, 131n, 46n] } }, { architecture });
  expect(Object.keys(cellsOf(netlist))).toEqual(['basic']);
});
