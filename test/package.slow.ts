/** Installs the package outside the checkout, as a user would, and uses its command and its typed API there. */
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, symlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { blocksOf, PAGES } from './docs/pages.js';
import { workspace, type Workspace } from './workspace.js';

const SAMPLE = resolve('samples/mpeg2.m2v');

function run(cwd: string, command: string, ...args: string[]): string {
  return execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });
}

/** The project's files, as a repository of their own, so that building it disturbs nothing here. */
function copyOfProject(): Workspace {
  const copy = workspace();
  const files = run('.', 'git', 'ls-files', '--cached', '--others', '--exclude-standard')
    .split('\n')
    .filter(existsSync);
  for (const file of files) cpSync(file, copy.path(file));
  run(copy.folder, 'git', 'init', '--quiet');
  run(copy.folder, 'git', 'add', '--all');
  run(copy.folder, 'git', '-c', 'user.name=test', '-c', 'user.email=test@invalid', 'commit', '--quiet', '-m', 'Copy');
  return copy;
}

function tarball(): string {
  const copy = copyOfProject();
  symlinkSync(resolve('node_modules'), copy.path('node_modules'));
  return copy.path(run(copy.folder, 'npm', 'pack', '--silent').trim().split('\n').at(-1)!);
}

test.each([
  ['npm pack', tarball],
  ['a git URL', () => `git+file://${copyOfProject().folder}`],
])('installed from %s', (_, locate) => {
  const user = workspace();
  const shell = (script: string) => run(user.folder, 'bash', '-o', 'pipefail', '-c', script, 'bash', SAMPLE);
  user.write('package.json', '{ "type": "module" }');
  run(user.folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', locate());
  cpSync(user.path('node_modules/arac/examples'), user.path('examples'), { recursive: true });
  const arac = 'ARAC_CACHE=cache node_modules/.bin/arac';

  expect(JSON.parse(shell(`${arac} decode "$1" -o file.y4m --json`))).toMatchObject({ codec: 'mpeg2' });
  expect(user.list(), 'the shipped decoder is precompiled').not.toContain('cache');
  expect(shell(`cat "$1" | ${arac} decode - -o - 2>/dev/null | cmp - file.y4m`)).toBe('');
  expect(shell(`{ ${arac} decode "$1" -o - | head -c 9; } 2>&1`), 'a closed pipe is quiet').toBe('YUV4MPEG2');
  expect(shell(`${arac} compile examples/fir.ara`)).toContain('fir runs at up to');

  const blocks = [...new Set(['docs/reference/api.md', ...PAGES])]
    .flatMap(blocksOf)
    .filter(({ language }) => language === 'ts');
  const snippets = blocks.map(({ text }, i) => user.write(`use${i}.ts`, text));
  user.write(
    'threads.ts',
    `import { encodeImage, loadImage } from 'arac';
    const compile = async (threads: number) => encodeImage(await loadImage('builtin:idct', { threads, cache: false }));
    // @ts-expect-error: the declarations are in force
    void (() => loadImage('builtin:idct', { threads: 'many' }));
    console.log((await compile(1)).join() === (await compile(2)).join());`,
  );
  const tsc = [resolve('node_modules/typescript/bin/tsc'), '--strict', '--module', 'nodenext', '--target', 'es2022'];
  run(
    user.folder,
    process.execPath,
    ...tsc,
    '--typeRoots',
    resolve('node_modules/@types'),
    '--types',
    'node',
    ...snippets,
    'threads.ts',
  );
  expect(shell('node use0.js')).toContain('[ 1, 4, 6, 4, 1 ]');
  expect(shell('node use1.js')).toMatch(/1, 4, 6.*2, 8, 12/s);
  expect(shell('node threads.js'), 'worker threads give the same image').toBe('true\n');
});
