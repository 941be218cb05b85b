/** The built command is one script with its bytecode. It must do what the modules do. */
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { workspace } from '../workspace.js';

const DECODE = ['decode', 'samples/mpeg2.m2v', '--frames', '2', '-o', '-'];

test("the bundle gives the modules' pictures from their cache, with any bytecode or none", () => {
  expect(existsSync('dist/cli/bundle.js')).toBe(true);
  const copy = workspace();
  for (const name of ['dist', 'package.json']) cpSync(name, copy.path(name), { recursive: true });
  symlinkSync(resolve('node_modules'), copy.path('node_modules'));
  const decode = (variables = {}, ...flags: string[]) => {
    const env = { ...process.env, ARAC_CACHE: copy.path('cache'), ...variables };
    const { status, stdout } = spawnSync(process.execPath, [...flags, copy.path('dist/cli/main.js'), ...DECODE], {
      env,
    });
    return { status, pictures: stdout.toString('base64') };
  };
  const expected = decode({ ARAC_DEBUG: '1' });
  expect(expected.status).toBe(0);
  expect(decode()).toEqual(expected);
  expect(decode({}, '--no-lazy-feedback-allocation'), 'other flags').toEqual(expected);

  const bytecode = copy.path(`dist/cli/${readdirSync('dist/cli').find((name) => name.endsWith('.bytecode'))}`);
  for (const length of [1000, 0]) {
    writeFileSync(bytecode, readFileSync(bytecode).subarray(0, length));
    expect(decode(), `bytecode cut to ${length} bytes`).toEqual(expected);
  }
  expect(copy.list(), 'nothing was compiled again').not.toContain('cache');
});
