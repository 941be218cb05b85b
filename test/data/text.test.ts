import { describe, expect, test } from 'vitest';
import { port, read, typeOf } from './support.js';

const WORD = port('s32');
const COMPLEX = port('s32', 're', 'im');

test.each([
  ['one a line', '1\n-2\n3000\n4\n'],
  ['free white space', ' 1 -2\r\n\r\n3000\t 4'],
  ['lines of unequal length', '1 -2 3000\n4'],
  ['commas', '1, -2,\n3000, 4,\n'],
  ['semicolons and quotes', 'sep=;\n"1";"-2"\n;\n"3000";"4"\n'],
  ['comments', '# 2 waves, 波形\n1 // one\n-2\n3000\n4 # end'],
  ["MATLAB's comments", '% made on 3 May\n%% part 1\n1 % one\n-2\n% more\n3000\n4\n'],
  ['a title and a header', 'My samples\n\nsample\n1\n-2\n3000\n4\n'],
  ['a title with numbers', 'Run 3 of 2024\nx\n1\n-2\n3000\n4\n'],
  ['such a title alone', 'Run 3 of 2024\n1\n-2\n3000\n4\n'],
  ['a title that begins with a number', '2024 field trial, day 3\n1\n-2\n3000\n4\n'],
  ['a title of mostly numbers', 'Run 3 2024\ntime,x\n0,1\n1,-2\n2,3000\n3,4\n'],
  ['such a title above another name', '3 May 2024\nlevel\n1\n-2\n3000\n4\n'],
  ['a date', '2024-05-01 10:30\n1\n-2\n3000\n4\n'],
  ['a title that names the port', 'Samples of x\n1\n-2\n3000\n4\n'],
  ["the port's name above rows", 'x\n1 -2\n3000 4\n'],
  ["an instrument's preamble", 'Model,DS1054\nRate,48000\n\ntime,x\ns,mV\n0,1\n1,-2\n2,3000\n3,4\n'],
  ['a column chosen by name', 'time,X,note\n0.1,1,a\n0.2,-2,"b, c"\n0.3,3000\n0.4,4,\n'],
  ['a mark of comment within quotes', 'note,x\n"a #1",1\n"50 %",-2\nc,3000\nd,4\n'],
  [
    'a column of times',
    'when\tx\n2024-05-01 10:30\t1\n2024-05-01 10:31\t-2\n2024-05-01 10:32\t3000\n2024-05-02 0:00\t4\n',
  ],
  ['quotes and lines within quotes', 'note,x\n"a ""b"", c",1\n"two\nlines",-2\nc,3000\nd,4\n'],
  ['names with units', 'time (s),x [mV]\n0,1\n1,-2\n2,3000\n3,4\n'],
  ["NumPy's header", '# time,x\n0,1\n1,-2\n2,3000\n3,4\n'],
  ["NumPy's header with spaces", '# Run 3\n# time x\n0.0e+00 1.0e+00\n1 -2\n2 3000\n3 4\n# end\n'],
  ["NumPy's header with other separators", '# time, x\n0 1\n1 -2\n2 3000\n3 4\n'],
  ['a commented header above units', '%x\ttime\n%mV\ts\n1\t0\n-2\t1\n3000\t2\n4\t3\n'],
  ['a commented header below a title', 'My run\n#time [s]  x [V]\n0 1\n1 -2\n2 3000\n3 4\n'],
  ["Octave's preamble", '# Created by Octave\n# name: x\n# type: matrix\n# rows: 2\n# columns: 2\n 1 -2\n 3000 4\n'],
  ['a comment that names the port', '# values of x\n1 -2 3000\n4\n'],
  ['an unnamed index column', ',value\n0,1\n1,-2\n2,3000\n3,4\n'],
  ['a series from pandas', ',0\n0,1\n1,-2\n2,3000\n3,4\n'],
  ['a matrix from pandas', ',0,1\n0,1,-2\n1,3000,4\n'],
  ["R's table", '"x"\n"1" 1\n"2" -2\n"3" 3000\n"4" 4\n'],
  ["R's CSV file", '"","level"\n"1",1\n"2",-2\n"3",3000\n"4",4\n'],
  ['a Markdown table', '| t | x |\n|---|---|\n| 0 | 1 |\n| 1 | -2 |\n| 2 | 3000 |\n| 3 | 4 |\n'],
  ['a list', '[1, -2, 3000, 4]\n'],
  ['a printed array', '[[   1   -2]\n [3000    4]]\n'],
  ['other spellings', 'true\n−2.0\n3.000000000000000000e+03\n0x4\n'],
])('reads %s', async (_, text) => {
  expect(await read('in.dat', text, WORD)).toMatchObject({ values: [1, -2, 3000, 4], warning: '' });
});

test("a header puts a record's columns in order", async () => {
  for (const text of ['im;re\n2;1', '# t,im,re\n0,2,1', 'real,imaginary\n1,2', 'x.im x.re\n2 1']) {
    expect((await read('in.txt', text, COMPLEX)).values).toEqual([1, 2]);
  }
  await expect(read('in.txt', 'im,rr\n1,2', COMPLEX)).rejects.toThrow('in.txt:1: `x` needs columns named re, im');
});

test.each([
  ['t,left,right\n0,1,2\n1,3,4', ['right'], [2, 4]],
  ['# t left right\n0 1 2\n1 3 4', ['Right', '2'], [2, 1, 4, 3]],
  ['a,1,2\nb,3,4', ['2'], [1, 3]],
  ['; Sample Rate 8000\n0.0 5\n0.000125 6', ['2'], [5, 6]],
])('picks columns of %j', async (text, columns, values) => {
  expect(await read('in.txt', text, WORD, { columns })).toMatchObject({ values, warning: '' });
});

test.each([
  ['0,10\n1,20\n2,30\n', 'in.txt:1: the first column counts the rows, and is read too; pick one with --column x=N'],
  ['# time level\n5 10\n7 20\n', 'in.txt:1: if this names the columns, pick one with --column x=N'],
  ['name,x\na,oops\nb,2\n', 'in.txt:2: this line is skipped as a heading'],
  ['ff\n10\n20\n', 'in.txt:1: this line is skipped as a heading'],
  ['l0,5\n1,2\n', 'in.txt:1: this line is skipped as a heading'],
])('warns of %j', async (text, warning) => {
  expect((await read('in.txt', text, WORD)).warning).toContain(warning);
});

test.each([
  ['1\n2.5\n', 'in.txt:2: x[1]: "2.5" is not an integer'],
  ['1\n1.000\n', 'in.txt:2: x[1]: "1.000" is not an integer; write whole numbers, without separators'],
  ['1\n1,000\n2\n', 'in.txt:2: this row has 2 values, and the first has 1'],
  ['x\n3,000\n2,500\n', 'in.txt:2: write 3,000 without separators'],
  ['1O\n2\n', 'in.txt:1: x[0]: "1O" is not an integer'],
  ['NaN\n2\n', 'in.txt:1: x[0]: "NaN" is not an integer'],
  ['1\n#N/A\n2\n', 'in.txt:2: x[1]: "#N/A" is not an integer'],
  ['1,,3\n', 'in.txt:1: x[1]: a value is missing'],
  ['1\ntotal\n', 'in.txt:2: x[1]: "total" is not an integer'],
  ['1\nx\n2\n', 'in.txt:2: x[1]: "x" is not an integer'],
  ['5\ntime,x\n0,1\n', 'in.txt:2: this row has 2 values'],
  ['t,x\n0,1\nTotal,1\n', 'in.txt:3: a row marked "Total" would be read as data'],
  ['t x y\n0 1 2\n1 3\n', 'in.txt:3: this row has 2 values, and the first has 3'],
  ['name,x\na,\nb,2\n', 'in.txt:2: x[0]: a value is missing'],
  ['day,x\n2024-05-01,ca. 5\n2024-05-02,2\n', 'in.txt:2: x[0]: "ca. 5" is not an integer'],
  ['t,x\n0,\n1,\n', 'in.txt:2: x[0]: a value is missing'],
  ['x,x\n1,2\n', 'in.txt:1: two columns are named x'],
  ['left,right\n1,2\n', 'in.txt:1: `x` needs columns named x, not left, right; pick one with --column x=N'],
  ['# time,level\n0,10\n', 'in.txt:1: `x` needs columns named x, not time, level'],
  ['nothing here\n', 'in.txt:1: the file holds no integers'],
  ['\0\x01\x02\x03\x04', 'if it holds packed items, name it .bin'],
])('refuses %j', async (text, message) => {
  await expect(read('in.txt', text, WORD)).rejects.toThrow(message);
});

test('names the columns that there are', async () => {
  await expect(read('in.csv', 'a,b\n1,2', WORD, { columns: ['0'] })).rejects.toThrow(
    'there is no column `0`; the file has 2 columns, counted from 1: a, b',
  );
});

describe('fixed point', () => {
  const FIXED = port(typeOf('s16', 8));

  test('values are rounded to the nearest step, and written exactly', async () => {
    const text = '1.0 2 .5 -0.25 1.000 1e-3 0.001953125 -0.001953125 127.999 -128';
    const { values, saved } = await read('in.txt', text, FIXED, { real: true });
    expect(values).toEqual([256, 512, 128, -64, 256, 0, 1, 0, 32767, -32768]);
    expect(String(await saved('y.txt'))).toBe('1\n2\n0.5\n-0.25\n1\n0\n0.00390625\n0\n127.99609375\n-128\n');
  });

  test('64 bits lose nothing on the way in and out', async () => {
    const text = '7.999999999999999999132638262011596452794037759304046630859375\n';
    const { saved } = await read('in.txt', text, port(typeOf('s64', 60)), { real: true });
    expect([(await saved('y.bin')).readBigInt64LE(), String(await saved('y.txt'))]).toEqual([2n ** 63n - 1n, text]);
  });

  test('without `real`, integers are the underlying ones', async () => {
    expect((await read('in.txt', '256 0x10', FIXED)).values).toEqual([256, 16]);
    expect((await read('in.txt', '2.56e2', FIXED, { real: false })).values).toEqual([256]);
  });

  test.each([
    ['1.0 2.0', undefined, 'x[0]: 1.0 looks like a value, for a type with 8 fraction bits; read values with --real'],
    ['0.5', undefined, '--real'],
    ['5e-1', undefined, '--real'],
    ['128', true, 'x[0]: 128 is outside -128 to 127.99609375'],
    ['nan', true, '"nan" is not a number'],
    ['0,5\n1,25', true, '0,5 may have a decimal comma'],
    ['0,5;1,25', true, 'write numbers with a decimal point'],
  ])('refuses %j', async (text, real, message) => {
    await expect(read('in.txt', text, FIXED, { real })).rejects.toThrow(message);
  });

  test('a type without fraction bits never rounds', async () => {
    await expect(read('in.txt', '0.5', WORD, { real: true })).rejects.toThrow('"0.5" is not an integer');
  });
});
