import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { arac, sourceFile, workspace } from '../workspace.js';

const ADD = `
kernel add(in x: u8, out y: u16, param k: u8, param count: u4 = len(x)) {
  loop i in 0..max(count, 1) { emit y = x + k }
}`;

/** The values of one command's lines in a script. */
function valuesOf(script: Buffer, command: string): number[] {
  return [...script.toString().matchAll(new RegExp(`^${command} 0 (\\w+)$`, 'gm'))].map(([, item]) =>
    parseInt(item, 16),
  );
}

test('exports a fabric alone, and lists its files', async () => {
  const { path, read } = workspace();
  const { code, stdout } = await arac('verilog', '--arch', 'aram-wide', '-o', path('a/b'), '--json');
  expect(code).toBe(0);
  const { arch, files } = JSON.parse(stdout);
  expect(arch).toBe('aram-wide');
  expect(files.toSorted()).toEqual(readdirSync(path('a/b/rtl')).map((name) => `rtl/${name}`));
  expect(read('a/b/rtl/aram_array.v').toString()).toContain('aram_any_track_box #(.TRACKS(4))');
});

test('the test bench takes the inputs and parameters that are given', async () => {
  const { path, read, write } = workspace();
  const flags = ['--in', `x=${write('x.txt', '1\n2\n250\n')}`, '--param', 'k=10'];
  expect((await arac('verilog', sourceFile(ADD), ...flags, '-o', path('out'))).code).toBe(0);
  expect(valuesOf(read('out/tb/script.txt'), 'out')).toEqual([11, 12, 260]);
  expect(read('out/contexts/context_add.v').toString()).toContain('// "k[7:0]"');
});

test('the rest is random, seeded, and as long as its counter allows', async () => {
  const { path, read } = workspace();
  const source = sourceFile(ADD);
  const script = async (...flags: string[]): Promise<Buffer> => {
    await arac('verilog', source, '--param', 'k=3', '-o', path('out'), ...flags);
    return read('out/tb/script.txt');
  };
  const first = await script();
  expect(new Set(valuesOf(first, 'in')).size).toBeGreaterThan(10);
  expect(valuesOf(first, 'out')).toEqual(
    valuesOf(first, 'in')
      .slice(0, 15)
      .map((x) => x + 3),
  );
  expect(await script('--data-seed', '1')).toEqual(first);
  expect(await script('--data-seed', '2')).not.toEqual(first);
});

test('a launch that does not end is checked up to its limit', async () => {
  const { path, read, write } = workspace();
  const flags = ['--in', `x=${write('x.txt', '7\n'.repeat(15))}`, '--param', 'k=1', '--max-cycles', '9'];
  const { code, stderr } = await arac('verilog', sourceFile(ADD), ...flags, '-o', path('out'));
  expect([code, stderr]).toEqual([0, expect.stringContaining('`add` was still running after 9 cycles')]);
  const script = read('out/tb/script.txt');
  expect(script.toString().match(/^(cycle|done|stop)/gm)).toEqual([...Array(9).fill('cycle'), 'stop']);
  expect(new Set(valuesOf(script, 'out'))).toEqual(new Set([8]));
});

test("a later export replaces an earlier one, and leaves the user's files", async () => {
  const { path, write, folder } = workspace();
  await arac('verilog', sourceFile(ADD), '-o', folder);
  write('rtl/mine.v', 'mine');
  expect((await arac('verilog', '-o', folder)).code).toBe(0);
  const present = ['rtl/mine.v', 'rtl/aram_fabric.v', 'contexts/context_add.v', 'Makefile'].map(path).map(existsSync);
  expect(present).toEqual([true, true, false, false]);
});

test('nothing is written when a file is in the way', async () => {
  const { folder, write, list } = workspace();
  write('Makefile', 'mine');
  const { code, stderr } = await arac('verilog', sourceFile(ADD), '-o', folder);
  expect([code, list()]).toEqual([1, ['Makefile']]);
  expect(stderr).toContain('Makefile is not from an earlier export');
});

test('nothing is left when a write fails', async () => {
  const { path, write, list } = workspace();
  mkdirSync(path('out'));
  write('out/tb', 'not a folder');
  expect((await arac('verilog', sourceFile(ADD), '-o', path('out'))).code).toBe(1);
  expect([list(), readdirSync(path('out'))]).toEqual([['out'], ['tb']]);
});

test.for([
  [['--param', 'k=1'], 2, '--param needs a program'],
  [['--arch', 'nowhere'], 1, 'nowhere'],
  [['missing.ara'], 1, 'missing.ara'],
] as const)('%s is refused', async ([args, exitCode, message]) => {
  const { path, list } = workspace();
  const { code, stderr } = await arac('verilog', ...args, '-o', path('out'));
  expect([code, list()]).toEqual([exitCode, []]);
  expect(stderr).toContain(message);
});
