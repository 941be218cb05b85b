import { expect, test } from 'vitest';
import type { Kernel } from '../../frontend/index.js';
import { Random } from '../support/random-source.js';
import { elaborate, emitted } from './helpers.js';

function decoder(codes: string, first: string, when = ''): string {
  return `${codes}
    kernel k(in x: bool, out y: s16, param n: u16 = len(x)) {
      loop i in 0..n { let symbol = parse(${first}, x${when})  emit y = symbol.v when symbol.done }
    }`;
}

const bits = (text: string) => ({ inputs: { x: [...text.replaceAll(' ', '')].map(Number) } });

function tablesOf({ nodes }: Kernel): (readonly bigint[])[] {
  return nodes.flatMap((node) => (node.op === 'lookup' ? [node.table] : []));
}

/** A complete prefix code, made by splitting leaves. */
function randomRows(random: Random, count: number): string[] {
  const rows = ['0', '1'];
  while (rows.length < count)
    rows.push(...rows.splice(random.below(rows.length), 1).flatMap((row) => [`${row}0`, `${row}1`]));
  return rows;
}

test.each([2, 40, 129, 130, 400])('a random code of %i rows decodes each of them', (count) => {
  const rows = randomRows(new Random(count), count);
  const source = decoder(`code c { ${rows.map((row, v) => `"${row}" => { v: ${v} }`).join('\n')} }`, 'c');
  expect(emitted(source, bits(rows.join('')))).toEqual([...rows.keys()]);
  expect(tablesOf(elaborate(source).kernels[0]).every((table) => table.length <= 256)).toBe(count <= 129);
});

test('wildcards, else, then and computed rows', () => {
  const codes = `code c { "1x" => { v: 1, then: pair(10) }  "011" => { v: 2 }  else => { v: -1 } }
    code pair(base) {
      for k in 0..4 { if k != 3 { binary(k, 2) => { v: base + k } } }
      else => { then: pair(base == 10 ? 20 : 10) }
    }`;
  expect(emitted(decoder(codes, 'c'), bits('10 01  011  00  010  11 11 10'))).toEqual([1, 11, 2, -1, -1, 1, 0, 22]);
});

test('a run-time choice is read at the first bit of a row', () => {
  const codes = 'code a { "xx" => { v: 1 } }  code b { "xxx" => { v: 2 } }';
  expect(emitted(decoder(codes, 'i == 2 || i == 6 ? b : a'), bits('00 000 00 00'))).toEqual([1, 2, 1, 1]);
  const [one, other] = ['i == 2 ? a : b', '[b, a, b][i % 3]'].map((first) =>
    tablesOf(elaborate(decoder(codes, first)).kernels[0]),
  );
  expect(one).toEqual(other);
});

test('parse rests where it is not enabled', () => {
  const codes = 'code c { "0" => { v: 1 }  "10" => { v: 2 }  "11" => { v: 3 } }';
  expect(emitted(decoder(codes, 'c', ', when: i % 2 == 0'), bits('10 10 01'))).toEqual([3, 1]);
});

test('equivalent states are merged', () => {
  const codes = 'code c { for k in 0..256 { binary(k, 8) => { v: 1 + k % 2 } } }';
  expect(tablesOf(elaborate(decoder(codes, 'c')).kernels[0]).map(({ length }) => length)).toEqual([16, 16, 16]);
});
