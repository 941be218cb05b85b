import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parsePattern } from '../../cli/motion/pattern-file.js';
import { y4mFrame, y4mHeader } from '../../media/formats/index.js';
import { syntheticClip } from '../../media/motion/synthetic-clip.js';
import { referenceMotion } from '../media/motion/reference.js';
import { arac, workspace } from '../workspace.js';

const CLIP = 'examples/data/moving.y4m';
const HEXAGON = 'examples/data/hexagon.csv';
const pictures = syntheticClip(96, 64, 3);

const motion = (...args: string[]) => arac('motion', '--engine', 'dataflow', ...args);

test('the example is the synthetic clip', () => {
  const header = y4mHeader({ width: 96, height: 64, sampling: 'mono' });
  expect(readFileSync(CLIP).equals(Buffer.concat([header, ...pictures.map(({ pixels }) => y4mFrame([pixels]))]))).toBe(
    true,
  );
});

test("a user's table gives the reference's rows, a report and a drawing", async () => {
  const files = workspace();
  const outputs = ['-o', files.path('out.csv'), '--draw', files.path('out.svg')];
  const { code, stdout } = await motion(CLIP, '--search', 'pattern', '--pattern', HEXAGON, '--json', ...outputs);
  const fields = referenceMotion(pictures, {
    search: 'pattern',
    pattern: parsePattern(readFileSync(HEXAGON, 'utf8'), ''),
  });
  const rows = fields.flatMap((field, index) => field.map(({ x, y, dx, dy, sad }) => [index + 1, x, y, dx, dy, sad]));
  expect([code, files.read('out.csv').toString()]).toEqual([0, `frame,x,y,dx,dy,sad\n${rows.join('\n')}\n`]);

  const pointsSearched = fields.flat().reduce((sum, { points }) => sum + points, 0);
  expect(JSON.parse(stdout)).toMatchObject({ search: 'pattern', frames: 3, blocks: 48, pointsSearched });
  const titles = [
    ...files
      .read('out.svg')
      .toString()
      .matchAll(/<title>(.*?)</g),
  ].map(([, title]) => title);
  expect(titles).toEqual(fields[1].map(({ x, y, dx, dy, sad }) => `block ${x}, ${y}: vector ${dx}, ${dy}; SAD ${sad}`));
});

test('--frames stops early, and with -o - the report moves aside', async () => {
  const { stdout, stderr } = await motion(CLIP, '--search', 'zero', '--block', '64', '--frames', '2', '-o', '-');
  expect(stdout).toMatch(/^frame,x,y,dx,dy,sad\n1,0,0,0,0,\d+\n1,64,0,0,0,\d+\n$/);
  expect(stderr).toMatch(/2 frames, 2 blocks\n.* 2 points searched, 1.0 a block; prediction PSNR \d+\.\d\d dB/);
});

test.each([
  ['without a header', '0 0 0 59 15\n\n1 -1 2 0 0b11  # a point\n'],
  [
    'with a title, and its columns in another order',
    'My table\r\nMask;Jump;Row;dy;dx\r\n0xF;59;0;0;0\r\n3;0;1;2;−1\r\n',
  ],
])('a table %s is read', (_, text) => {
  expect(parsePattern(text, 'table.txt')).toMatchObject([
    { row: 0, dx: 0, dy: 0, jump: 59, mask: 15 },
    { row: 1, dx: -1, dy: 2, jump: 0, mask: 3 },
  ]);
});

test.each([
  ['0 0 0 59 1\n1 1 0 0\n', 'table.txt:2: a row needs row, dx, dy, jump, mask, and this has 4 values'],
  ['0 0 0 59 1\n\n1 1 0 0 FF\n', 'table.txt:3: "FF" is not an integer; write a hexadecimal number as 0xFF'],
  ['# mine\n0 0 0 59 1\n1 1 0 7 1\n', 'table.txt:3: it jumps to row 7, which the table lacks'],
  ['\n', 'table.txt holds no rows'],
])('the table %j is refused', async (text, message) => {
  const table = workspace().write('table.txt', text);
  const { code, stderr } = await motion(CLIP, '--search', 'pattern', '--pattern', table);
  expect([code, stderr]).toEqual([1, expect.stringContaining(message)]);
});

test.each([
  [
    ['--search', 'full', '--skip-rows'],
    2,
    '--skip-rows is for --search pattern, diamond, epzs, zero, and not for full',
  ],
  [['--range', '65'], 2, 'Expected an integer from 1 to 64'],
  [['--draw', 'field.png'], 2, 'This writes a .svg file, not .png'],
  [['--search', 'pattern', '--pattern', 'cirle'], 1, 'did you mean `circle`?'],
])('%j is refused', async (args, expected, message) => {
  const { code, stderr } = await motion(CLIP, ...args);
  expect([code, stderr]).toEqual([expected, expect.stringContaining(message)]);
});

test.each([
  [7000, 'frame 2 is cut short'],
  [readFileSync(CLIP).indexOf('FRAME', 100), 'motion needs two frames or more, and the clip has 1'],
  [0, 'clip.y4m: not a Y4M file'],
])('a clip of %i bytes leaves no output', async (length, message) => {
  const files = workspace();
  const clip = files.write('clip.y4m', readFileSync(CLIP).subarray(0, length));
  const { code, stderr } = await motion(clip, '--search', 'zero', '-o', files.path('out.csv'));
  expect([code, stderr, files.list()]).toEqual([1, expect.stringContaining(message), ['clip.y4m']]);
});
