import { expect, test } from 'vitest';
import { arac, workspace } from '../workspace.js';

const macrocells = (...args: string[]) => arac('macrocells', ...args);

/** A folder with one macrocell that should add two nibbles, and uses this operation for it. */
function library(op: string): string {
  const files = workspace();
  files.write(
    'nibbles.ara',
    `macrocell nibbles(a: u4, b: u4) {
      behaviour { return a + b }
      cells { return basic(op: "${op}", a: a, b: b).y }
    }`,
  );
  return files.folder;
}

test('list gives the cost of those named', async () => {
  const { stdout } = await macrocells('list', 'average', 'multiply_8x8', '--json');
  expect(JSON.parse(stdout)).toMatchObject([
    { name: 'average', cells: { basic: 1, multiplier: 0 } },
    { name: 'multiply_8x8', cells: { basic: 0, multiplier: 1 } },
  ]);
});

test("--lib adds the user's own", async () => {
  const { code, stdout } = await macrocells('list', 'saturate', 'nibbles', '--lib', library('add'));
  expect(code).toBe(0);
  expect(stdout).toMatch(/^saturate /m);
  expect(stdout).toMatch(/^nibbles +u4, u4 +1 +0 +0 +0 +0$/m);
});

test('show prints the source and the cells, and draws them', async () => {
  const files = workspace();
  const { code, stdout } = await macrocells('show', 'nibbles', '--lib', library('add'), '-o', files.path('out.svg'));
  expect([code, stdout]).toEqual([0, expect.stringMatching(/behaviour \{ return a \+ b \}.*Its cells:.*basic add/s)]);
  expect(String(files.read('out.svg'))).toMatch(/^<svg .*nibbles on aram/s);
});

test('check passes a right implementation, and gives a true counterexample to a wrong one', async () => {
  const right = await macrocells('check', 'nibbles', '--lib', library('add'));
  expect(right).toEqual({ code: 0, stdout: expect.stringMatching(/^nibbles .* ok$/m), stderr: '' });

  const { code, stdout, stderr } = await macrocells('check', 'nibbles', '--lib', library('or'));
  const [, a, b, expected, actual] = /a = (\d+), b = (\d+), .* give (\d+), .* give (\d+)/.exec(stderr)!.map(Number);
  expect([code, expected, actual]).toEqual([1, a + b, a | b]);
  expect([stdout, stderr]).toEqual([expect.stringContaining('WRONG'), expect.stringContaining('nibbles.ara:3:')]);
});

test.each([
  [['saturate'], 2, 'expected list, show NAME or check'],
  [['show'], 2, 'show takes the name of one macrocell'],
  [['list', '-o', 'out.svg'], 2, 'only show draws'],
  [['show', 'saturat'], 1, 'did you mean `saturate`?'],
  [['--lib', 'absent'], 1, 'cannot read the library absent'],
])('%j is refused', async (args, code, message) => {
  expect(await macrocells(...args)).toEqual({ code, stdout: '', stderr: expect.stringContaining(message) });
});
