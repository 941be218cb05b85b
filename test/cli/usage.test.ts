/** The slips of a new user, and what arac says to each. */
import { expect, test } from 'vitest';
import { arac, workspace } from '../workspace.js';

test.each([
  ['compil', 2, 'Did you mean compile?'],
  ['examples/fir.ara', 2, 'arac --help lists the commands'],
  ['compile examples/fri.ara', 1, 'no such file or directory; did you mean `fir.ara`?'],
  ['compile examples/fir', 1, 'did you mean `fir.ara`?'],
  ['compile idct', 1, 'did you mean `builtin:idct`?'],
  ['compile absent/fir.ara', 1, 'absent/fir.ara: no such file or directory\n'],
  ['decode samples/mpeg2.m2v --width 352', 2, "unknown option '--width'"],
])('arac %s', async (line, code, message) => {
  expect(await arac(...line.split(' '))).toEqual({ code, stdout: '', stderr: expect.stringContaining(message) });
});

test.each([
  ['compile examples/fir.ara -o', 'other.ara', '.arx'],
  ['compile examples/fir.ara -o', 'fir.SVG', '.arx'],
  ['run examples/fir.ara --vcd', 'y.csv', '.vcd'],
  ['decode samples/mpeg2.m2v -o', 'clip.mp4', '.y4m'],
  ['decode samples/mpeg2.m2v --report', 'clip.json', '.html'],
  ['motion examples/data/moving.y4m -o', 'vectors.svg', '.csv'],
  ['macrocells show average -o', 'average.png', '.svg'],
  ['explore examples/fir.ara --vary seed=1,2 --plot', 'sweep.pdf', '.svg'],
])('arac %s %s writes no file in a format that its name belies', async (line, name, extension) => {
  const files = workspace();
  const { code, stderr } = await arac(...line.split(' '), files.path(name));
  expect([code, stderr, files.list()]).toEqual([2, expect.stringContaining(`This writes a ${extension} file`), []]);
});

test.each([
  ['/* a comment\n{}', ':1:1: not valid JSON: this comment has no end\n'],
  ['{"name": "a",\n "name": "b"}', ':2:2: the field "name" is given twice\n'],
  ['['.repeat(17), ':1:17: nested more than 16 deep\n'],
  ['{"extends": "arm"}', ': extends: "arm" is not a preset; choose from aram, '],
  ['{"extends": "aram", "tracks": {"word": null}}', ': tracks.word: missing\n'],
  [
    '{\n"version": 1,\n"clockMHz": NaN,\n"name": "a"\n}',
    ':3:13: not valid JSON: expected a number, a string in double quotes',
  ],
  ['{\n"version": 1,\n"tile": [', ':3:10: not valid JSON: expected `]`\n'],
])('an architecture file %j is refused with its line', async (text, message) => {
  const { code, stderr } = await arac('arch', workspace().write('mine.json', text));
  expect([code, stderr]).toEqual([1, expect.stringContaining(`mine.json${message}`)]);
});
