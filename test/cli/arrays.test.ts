import { expect, test } from 'vitest';
import { readPgm } from '../../media/formats/index.js';
import { arac, workspace } from '../workspace.js';

const SOURCE = `struct node { int sum; short parts[2]; };
int total;
int invert(const unsigned char *image, unsigned char *result, int n) {
  for (int i = 0; i < n; i++) { result[i] = 255 - image[i]; total += image[i]; }
  return n;
}
void gather(struct node nodes[2]) { for (int i = 0; i < 2; i++) nodes[i].sum = nodes[i].parts[0] + nodes[i].parts[1] * K; }
void corner(unsigned char colours[1][2][3], int grid[2][3]) { grid[1][2] = colours[0][1][2]; }`;

function setUp() {
  const files = workspace();
  const file = (name: string, path: string, content?: string) =>
    `${name}=${content === undefined ? files.path(path) : files.write(path, content)}`;
  const source = files.write('k.c', SOURCE);
  const run = (name: string, ...args: string[]) =>
    arac('run', source, '--function', name, '-D', 'K=(1+1)', '--engine', 'dataflow', ...args);
  return { files, file, run };
}

test('a pointer is as long as its file, its --length, or the picture that it is saved to', async () => {
  const { files, file, run } = setUp();
  const given = ['--in', file('image', 'x.pgm', 'P2 2 2 255 1 2 3 4'), file('total', 't.txt', '100'), '--param', 'n=4'];
  await run('invert', ...given, '--out', file('result', 'y.pgm'), file('total', 'u.txt'));
  expect([[...readPgm(files.read('y.pgm')).pixels], String(files.read('u.txt'))]).toEqual([
    [254, 253, 252, 251],
    '110\n',
  ]);
  const { results, outputs } = JSON.parse((await run('invert', ...given, '--length', 'result=5', '--json')).stdout);
  expect([results, outputs]).toEqual([{ return: 4, total: 110 }, { result: [254, 253, 252, 251, 0] }]);
  expect((await run('invert', ...given)).stderr).toContain('--length result=N');
  expect((await run('invert', ...given, '--length', 'result=3')).stderr).toMatch(/outside its 3 entries.*--length/);
});

test('--check compares the arrays, and not where they lie', async () => {
  const { file, run } = setUp();
  const given = ['--in', file('image', 'x.txt', '1 2'), '--length', 'result=300', '--param', 'n=2'];
  expect((await run('invert', ...given, '--engine', 'jit', '--check')).stdout).toContain('The array agrees');
});

test('an array of records is a file with a column for each field', async () => {
  const { file, run } = setUp();
  const nodes = file('nodes', 'n.csv', 'parts[0],parts[1],sum\n1,2,0\n3,4,0\n');
  expect((await run('gather', '--in', nodes, '--out', 'nodes=-')).stdout).toBe('5 1 2\n11 3 4\n');
});

test('an array keeps its rows, and takes colour', async () => {
  const { files, file, run } = setUp();
  await run('corner', '--in', file('colours', 'c.ppm', 'P3 2 1 255 1 2 3 4 5 6'), '--out', file('grid', 'g.pgm'));
  expect(readPgm(files.read('g.pgm'))).toMatchObject({ width: 3, height: 2, pixels: Uint16Array.of(0, 0, 0, 0, 0, 6) });
  const stderrOf = async (...args: string[]) => (await run('corner', ...args)).stderr;
  expect(await stderrOf('--in', file('grid', 'x.pgm', 'P2 2 3 255 1 2 3 4 5 6'))).toContain('has rows of 2');
  expect(await stderrOf('--in', file('grid', 'x.txt', '1 2'))).toMatch(/warning: .*2 values for `grid`, which has 6/);
  expect(await stderrOf()).toContain('reads `colours`, which holds only zeros');
});
