import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { DiskCache, openDiskCache } from '../../contexts/node/disk-cache.js';
import { readModules } from '../../contexts/node/digest.js';
import { loadImage, openMachine, type CompileOptions } from '../../contexts/index.js';
import { workspace } from '../workspace.js';

const first = (body = 'x + K') => `import "k.ara"\nkernel first(in x: u8, out y: u10) { emit y = ${body} }\n`;
const SECOND = 'kernel second(in x: u8, out y: u10) { emit y = x + 100 }\n';

function project() {
  const files = workspace();
  files.write('k.ara', 'const K = 1');
  const file = files.write('main.ara', first() + SECOND);
  const cache = files.path('cache');
  const run = async (options: CompileOptions = {}) => {
    const machine = await openMachine(file, { cache, ...options });
    return machine.kernel('first').launch({ inputs: { x: [10] } }).outputs.y[0];
  };
  return { files, file, cache, run };
}

test('a program is compiled once, until an import, a constant, the seed or the library changes', async () => {
  const { files, run } = project();
  const isCompiled = async (options: CompileOptions, expected: number) => {
    const onProgress = vi.fn();
    expect(await run({ ...options, onProgress })).toBe(expected);
    return onProgress.mock.calls.length > 0;
  };
  expect([await isCompiled({}, 11), await isCompiled({}, 11)]).toEqual([true, false]);
  files.write('k.ara', 'const K = 2');
  expect(await isCompiled({}, 12)).toBe(true);
  expect(await isCompiled({ defines: { K: 3 } }, 13)).toBe(true);
  expect(await isCompiled({ seed: 2 }, 12)).toBe(true);
  const lib = [files.path('lib')];
  files.write('lib/extra.ara', '// nothing yet');
  expect([await isCompiled({ lib }, 12), await isCompiled({ lib }, 12)]).toEqual([true, false]);
  files.write('lib/extra.ara', '// still nothing');
  expect([await isCompiled({ lib }, 12), await isCompiled({ cache: false }, 12)]).toEqual([true, true]);
});

test('editing one kernel lays out that one alone, and gives the image that no cache would', async () => {
  const { files, file, cache } = project();
  const layouts = () =>
    readdirSync(cache).filter((name) => /^\w+\{"placement"/.test(String(files.read(`cache/${name}`))));
  await loadImage(file, { cache });
  expect(layouts()).toHaveLength(2);
  files.write('main.ara', `// moves every line down\n${first('x + x + K')}${SECOND}`);
  const edited = await loadImage(file, { cache });
  expect(layouts()).toHaveLength(3);
  expect(edited).toEqual(await loadImage(file, { cache: false }));
});

test('a damaged cache, or one that cannot be written, changes nothing', async () => {
  const { files, cache, run } = project();
  await run();
  for (const name of readdirSync(cache)) writeFileSync(join(cache, name), files.read(`cache/${name}`).subarray(0, -1));
  expect(await run()).toBe(11);
  expect(await run({ cache: files.path('k.ara/not-a-folder') })).toBe(11);
});

test('trimming removes entries, and nothing else in the folder', async () => {
  const { files, cache, run } = project();
  await run();
  files.write('cache/notes.txt', 'mine');
  new DiskCache([], cache).trim(0);
  expect(readdirSync(cache)).toEqual(['notes.txt']);
});

test("the keys cover the compiler's code, and a layout's key only the code that lays out", () => {
  const covered = (module: string) => [...readModules(module).keys()];
  const stages = ['frontend/syntax/parser', 'frontend/dot/index', 'mapper/map-kernel', 'mapper/layout/lay-out'];
  expect(covered('contexts/compiler/compile')).toEqual(expect.arrayContaining(stages));
  expect(stages.filter((stage) => covered('contexts/compiler/layout-task').includes(stage))).toEqual([
    'mapper/layout/lay-out',
  ]);
});

test.each([
  [{ HOME: 'HOME' }, 'home/.cache/arac'],
  [{ HOME: 'HOME', XDG_CACHE_HOME: 'HOME/xdg' }, 'home/xdg/arac'],
  [{ HOME: 'HOME', XDG_CACHE_HOME: '~/.cache' }, 'home/.cache/arac'],
  [{ HOME: 'HOME', ARAC_CACHE: '~/mine' }, 'home/mine'],
  [{ HOME: '' }, undefined],
  [{ HOME: '~', XDG_CACHE_HOME: 'relative' }, undefined],
])('with %j, the cache is in %s', (variables, expected) => {
  const files = workspace();
  onTestFinished(() => void vi.unstubAllEnvs());
  for (const [name, value] of Object.entries({ ARAC_CACHE: '', XDG_CACHE_HOME: '', ...variables })) {
    vi.stubEnv(name, value.replace('HOME', files.path('home')));
  }
  const store = openDiskCache().of();
  store.write('key', 'value');
  expect(store.read('key') && String(store.read('key'))).toBe(expected && 'value');
  if (expected) expect(readdirSync(files.path(expected))).toHaveLength(1);
});
