import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, chownSync, linkSync, lstatSync, statSync, symlinkSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { checkOutputs, withOutputs, writeOutputs } from '../../cli/output.js';
import { workspace } from '../workspace.js';

test('a failure halfway leaves the old file, and no other', async () => {
  const files = workspace();
  const failing = withOutputs([files.write('old.txt', 'old'), files.path('new.txt')], async (outputs) => {
    for (const output of outputs) await output.write('half');
    throw new Error('stopped');
  });
  await expect(failing).rejects.toThrow('stopped');
  expect([files.list(), String(files.read('old.txt'))]).toEqual([['old.txt'], 'old']);
});

test('Ctrl-C halfway leaves no file', async () => {
  const files = workspace();
  const script = `
    import { withOutputs } from './cli/output.ts';
    await withOutputs([process.argv[1]], async ([output]) => {
      await output.write('half');
      console.log('writing');
      await new Promise((resolve) => setTimeout(resolve, 60_000));
    });`;
  const child = spawn(process.execPath, ['--import=tsx', '--input-type=module', '-e', script, files.path('out.y4m')]);
  await once(child.stdout, 'data');
  expect(files.list()).toHaveLength(1);
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([null, 'SIGINT']);
  expect(files.list()).toEqual([]);
});

test('a named pipe and a link are written through, not replaced', async () => {
  const files = workspace();
  execFileSync('mkfifo', [files.path('pipe')]);
  symlinkSync('target.txt', files.path('link.txt'));
  const piped = readFile(files.path('pipe'), 'utf8');
  await writeOutputs([
    [files.path('pipe'), 'through'],
    [files.path('link.txt'), 'linked'],
  ]);
  expect([await piped, String(files.read('target.txt'))]).toEqual(['through', 'linked']);
  expect([statSync(files.path('pipe')).isFIFO(), lstatSync(files.path('link.txt')).isSymbolicLink()]).toEqual([
    true,
    true,
  ]);
});

test('outputs that cannot be written are refused before the work', () => {
  const files = workspace();
  const input = files.write('in.txt', '1');
  expect(() => checkOutputs([input], [input])).toThrow('is both an input and an output');
  expect(() => checkOutputs([files.path('a'), files.path('a')])).toThrow('is named for two outputs');
  expect(() => checkOutputs([files.folder])).toThrow('it is a folder');
  expect(() => checkOutputs([files.path('no/a.txt')])).toThrow('no such file or directory');
});

test('a file that is overwritten keeps its mode, its owner and its other names', async () => {
  const files = workspace();
  const paths = ['plain', 'short', 'long'].map((name) => files.write(name, 'old text'));
  if (process.getuid?.() === 0) chownSync(paths[0], 1234, 5678);
  paths.forEach((path, index) => chmodSync(path, [0o664, 0o600, 0o777][index]));
  for (const path of paths.slice(1)) linkSync(path, `${path} too`);
  const identities = () => paths.map((path) => statSync(path)).map(({ mode, uid, gid }) => [mode, uid, gid]);
  const before = identities();
  await writeOutputs(paths.map((path, index) => [path, ['new', 'new', 'new and longer'][index]]));
  expect(identities()).toEqual(before);
  expect(files.list().map((name) => String(files.read(name)))).toEqual([
    'new and longer',
    'new and longer',
    'new',
    'new',
    'new',
  ]);
});
