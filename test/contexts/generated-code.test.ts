/** The shapes that the jit engine rewrites most boldly, against plain arithmetic. */
import { expect, test } from 'vitest';
import { openMachine } from '../../contexts/index.js';
import { sourceFile } from '../workspace.js';

/** A type's extremes, the values at the edges of its bytes, and some between. */
function valuesOf(type: string): bigint[] {
  const bits = Number(type.slice(1));
  const wrap = type[0] === 's' ? BigInt.asIntN : BigInt.asUintN;
  const half = 1n << BigInt(bits - 1);
  return [0n, 1n, -1n, half, half - 1n, 127n, 128n, 255n, 256n, -256n, 0x5a3cc3n, -0x1234n].map((v) => wrap(bits, v));
}

const abs = (value: bigint) => (value < 0n ? -value : value);

test.each<[string, string, string, (a: bigint, b: bigint) => bigint]>([
  ['s16', 's16', 'a * b', (a, b) => a * b],
  ['u16', 'u16', 'a * b', (a, b) => a * b],
  ['s24', 'u8', 'a * b', (a, b) => a * b],
  ['u24', 's16', 'a * b', (a, b) => a * b],
  ['s12', 'u15', '(2 * abs(a) + 1) * b >> 5', (a, b) => ((2n * abs(a) + 1n) * b) >> 5n],
  ['s16', 's8', 'a * a + b * 12345', (a, b) => a * a + b * 12345n],
  ['u16', 's16', 'byte(a, 0) * b + 128 * (byte(a, 1) * b)', (a, b) => (a & 255n) * b + 128n * (a >> 8n) * b],
])('multiplies %s and %s in %s', async (aType, bType, formula, expected) => {
  const source = `kernel k(in a: ${aType}, in b: ${bType}, out y: s48, param n: u8 = len(a)) {
    loop i in 0..n { emit y = ${formula} }
  }`;
  const pairs = valuesOf(aType).flatMap((a) => valuesOf(bType).map((b) => [a, b]));
  const inputs = { a: pairs.map(([a]) => a), b: pairs.map(([, b]) => b) };
  const { outputs } = (await openMachine(sourceFile(source))).kernel('k').launch({ inputs });
  expect(outputs.y).toEqual(pairs.map(([a, b]) => Number(expected(a, b))));
});

test.each([2, 4, 7])('keeps the values of an outer loop through an inner one of %i steps', async (steps) => {
  const source = `kernel k(in x: u8, out y: u8, param n: u16 = len(x)) {
    loop row in 0..n {
      loop step in 0..${steps} { emit y = wrap<u8>(wrap<u8>(wrap<u8>(x * x + row) * 77 + 5) * x + step) }
      take x
    }
  }`;
  const x = Array.from({ length: 700 }, (_, at) => (at * at + 3) % 256);
  const expected = x.flatMap((value, row) =>
    Array.from({ length: steps }, (_, step) => (((value * value + row) * 77 + 5) * value + step) % 256),
  );
  const kernel = (await openMachine(sourceFile(source), { clockMHz: 130 })).kernel('k');
  expect(kernel.launch({ inputs: { x } }).outputs.y).toEqual(expected);
  expect(kernel.launch({ inputs: { x: x.slice(0, 2) } }).outputs.y).toEqual(expected.slice(0, 2 * steps));
});
