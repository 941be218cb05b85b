import { expect, test } from 'vitest';
import {
  evaluateOperation,
  interpretKernel,
  rangeOf,
  unpackItems,
  type BinaryOp,
  type Operation,
  type Range,
} from '../../frontend/index.js';
import { floorDivide, nameOf, Random, saturate, WIDTHS, wrap } from '../support/random-source.js';
import { elaborate, emitted, runKernel } from './helpers.js';

const FORMULAS: Record<string, (a: bigint, b: bigint) => bigint> = {
  'a + b': (a, b) => a + b,
  'a - b': (a, b) => a - b,
  'a * b': (a, b) => a * b,
  'a * b >> 37': (a, b) => (a * b) >> 37n,
  'a & b': (a, b) => a & b,
  'a | b': (a, b) => a | b,
  'a ^ ~b': (a, b) => a ^ ~b,
  'a << (b & 63)': (a, b) => a << (b & 63n),
  'a >> (b & 63)': (a, b) => a >> (b & 63n),
  'a / 7': (a) => floorDivide(a, 7n),
  'a % -10': (a) => a + 10n * floorDivide(a, -10n),
  'a / (b | 1)': (a, b) => floorDivide(a, b | 1n),
  'a % (b | 1)': (a, b) => a - (b | 1n) * floorDivide(a, b | 1n),
  '(a < b) + 2 * (a == b) + 4 * (a <= b)': (a, b) => (a < b ? 5n : a === b ? 6n : 0n),
  'abs(a - b)': (a, b) => (a < b ? b - a : a - b),
  'max(a, b) - min(-a, b)': (a, b) => (a > b ? a : b) - (-a < b ? -a : b),
  'round<3>(a)': (a) => (a + 4n) >> 3n,
};

const TYPES = WIDTHS.flatMap((bits) => [false, true].map((signed) => ({ bits, signed })));

test.each(TYPES)('every operator agrees with BigInt at $bits bits, signed: $signed', (type) => {
  const random = new Random(type.bits);
  const name = nameOf(type);
  const emits = Object.keys(FORMULAS).map(
    (text) => `emit y = [wrap<s64>(${text}), wrap<${name}>(${text}) >> 1, sat<${name}>(${text}) >> 1]`,
  );
  const source = `kernel k(in a: ${name}, in b: ${name}, out y: s64[3]) { loop i in 0..60 { ${emits.join('\n')} } }`;
  const [a, b] = [0, 1].map(() => Array.from({ length: 60 }, () => random.value(type)));
  const exact = a.flatMap((_, i) => Object.values(FORMULAS).map((formula) => formula(a[i], b[i])));
  const expected = exact.flatMap((value) => [
    BigInt.asIntN(64, value),
    wrap(value, type) >> 1n,
    saturate(value, type) >> 1n,
  ]);
  expect(runKernel(elaborate(source).kernels[0], { inputs: { a, b } }).outputs.y.join()).toBe(expected.join());
});

test('division by a constant is exact for every dividend', () => {
  const divisors = [3, 5, 6, 7, 100, 255, -9, 5000];
  const source = `kernel k(out y: s16) { loop a in -1100..1100 { for d in [${divisors}] { emit y = a / d } } }`;
  const dividends = Array.from({ length: 2200 }, (_, i) => i - 1100);
  expect(emitted(source).join()).toBe(dividends.flatMap((a) => divisors.map((d) => Math.floor(a / d))).join());
});

test.each([
  [0, 255, 0, 255],
  [-128, 127, 0, 255],
  [-200, 40, -20, 20],
  [0, 15, 0, 15],
  [-700, 700, 250, 260],
  [-9, -1, 3, 300],
  [-40, 40, 1020, 1030],
  [-65536, -65500, 1, 300],
  [65400, 65535, 1, 255],
])('%i..=%i divided by %i..=%i is exact for every pair', (aLo, aHi, bLo, bHi) => {
  const body = 'emit y = [a / b, a % b] when b != 0';
  const source = `kernel k(out y: s20[2]) { loop a in ${aLo}..=${aHi} { loop b in ${bLo}..=${bHi} { ${body} } } }`;
  const [kernel] = elaborate(source).kernels;
  const expected: number[] = [];
  for (let a = aLo; a <= aHi; a++) {
    for (let b = bLo; b <= bHi; b++) if (b !== 0) expected.push(Math.floor(a / b), a - b * Math.floor(a / b));
  }
  const { outputs } = interpretKernel(kernel).launch({});
  expect(unpackItems(kernel.outputs[0], outputs.y).join()).toBe(expected.join());
});

test('fixed-point numbers divide', () => {
  const body = 'let a = scaled<2>(x)\nlet b = scaled<3>(x@1 + 12)\nemit y = raw(a / b)\nemit y = raw(a % b)';
  // 7.25 / 1.5 floors to 4.75 in quarters; 7.25 - 4 * 1.5 is 1.25, which is 10 eighths.
  expect(emitted(`kernel k(in x: u8, out y: u16) { ${body} }`, { inputs: { x: [29] } })).toEqual([19, 10]);
});

test('a divisor of 0 stops the launch at its line, unless a guard leaves the quotient out', () => {
  const source = (value: string): string => `kernel k(in x: u8, out y: u8) { loop i in 0..2 {\nemit y = ${value} } }`;
  const inputs = { x: [7, 0] };
  expect(() => emitted(source('200 / x'), { inputs })).toThrow('main.ara:2:16: this divisor is 0');
  expect(emitted(source('x > 0 ? 200 % x : 9'), { inputs })).toEqual([4, 9]);
});

test('the range of an operation holds every value that it can give', () => {
  const random = new Random(1);
  const binary: BinaryOp[] = [
    'add',
    'sub',
    'mul',
    'div',
    'mod',
    'and',
    'or',
    'xor',
    'shl',
    'shr',
    'lt',
    'eq',
    'min',
    'max',
  ];
  const wraps = [false, true].map((signed) => ({ op: 'wrap', bits: 3, signed }) as const);
  const operations: Operation[] = [...binary.map((op) => ({ op })), { op: 'abs' }, ...wraps];
  const rangeFrom = (lo: number): Range => ({ lo: BigInt(lo), hi: BigInt(lo + random.below(12)) });
  const valuesOf = ({ lo, hi }: Range): bigint[] =>
    Array.from({ length: Number(hi - lo) + 1 }, (_, i) => lo + BigInt(i));
  for (let trial = 0; trial < 4000; trial++) {
    const operation = random.pick(operations);
    const [a, b] = [
      rangeFrom(random.below(40) - 20),
      rangeFrom(random.below(40) - (operation.op.startsWith('sh') ? 0 : 20)),
    ];
    const { lo, hi } = rangeOf(operation, [a, b]);
    const values = valuesOf(a).flatMap((x) => valuesOf(b).map((y) => evaluateOperation(operation, [x, y])));
    expect(
      values.filter((value) => value < lo || value > hi),
      `trial ${trial}: ${operation.op}`,
    ).toEqual([]);
  }
});
