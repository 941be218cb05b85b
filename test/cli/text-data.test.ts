import { expect, test } from 'vitest';
import { parseTextValues } from '../../data/text-table.js';
import type { Stream } from '../../contexts/index.js';

const type = { bits: 32, signed: true, range: { lo: -(2n ** 31n), hi: 2n ** 31n - 1n } };
const stream = (...names: string[]): Stream => ({
  name: 'x',
  bytes: 4 * names.length,
  fields: names.map((name, index) => ({ name, type, offset: 32 * index })),
});
const parse = (text: string, layout = stream('value')) => parseTextValues(text, 'in.txt', layout).values.map(Number);

test.each([
  ['one a line', '1\n-2\n3000\n4\n'],
  ['free white space', ' 1 -2\r\n\r\n3000\t 4'],
  ['lines of unequal length', '1 -2 3000\n4'],
  ['commas', '1, -2,\n3000, 4,\n'],
  ['semicolons and quotes', 'sep=;\n"1";"-2"\n;\n"3000";"4"\n'],
  ['comments', '# 2 waves, 波形\n1 // one\n-2\n3000\n4 # end'],
  ['a title and a header', 'My samples\n\nsample\n1\n-2\n3000\n4\n'],
  ['a column chosen by name', 'time,X,note\n0.1,1,a\n0.2,-2,"b, c"\n0.3,3000\n0.4,4,\n'],
  ['an unnamed index column', ',value\n0,1\n1,-2\n2,3000\n3,4\n'],
  ['other spellings', 'true\n−2.0\n3.000000000000000000e+03\n0x4\n'],
])('reads %s', (_, text) => {
  expect(parse(text)).toEqual([1, -2, 3000, 4]);
});

test("a header puts a record's columns in order", () => {
  expect(parse('im;re\n1;2\n3;4', stream('re', 'im'))).toEqual([2, 1, 4, 3]);
  expect(parse('real,imaginary\n1,2', stream('re', 'im'))).toEqual([1, 2]);
  expect(() => parse('im,rr\n1,2', stream('re', 'im'))).toThrow('in.txt:1: `x` needs columns named re, im');
});

test.each([
  ['1\n2.5\n', 'in.txt:2: "2.5" is not an integer'],
  ['1\n1.000\n', 'in.txt:2: "1.000" is not an integer; write whole numbers, without separators'],
  ['1\n1,000\n2\n', 'in.txt:2: this row has 2 values, and the first has 1'],
  ['1O\n2\n', 'in.txt:1: "1O" is not an integer'],
  ['NaN\n2\n', 'in.txt:1: "NaN" is not an integer'],
  ['1\n#N/A\n2\n', 'in.txt:2: "#N/A" is not an integer'],
  ['1,,3\n', 'in.txt:1: a value is missing'],
  ['1\ntotal\n', 'in.txt:2: "total" is not an integer'],
  ['left,right\n1,2\n', 'in.txt:1: `x` needs columns named x, not left, right'],
  ['nothing here\n', 'in.txt:1: the file holds no integers'],
])('refuses %j', (text, message) => {
  expect(() => parse(text)).toThrow(message);
});
