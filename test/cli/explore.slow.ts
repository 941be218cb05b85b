// These run the built command, whose sweeps use worker threads.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test, vi } from 'vitest';
import { workspace } from '../workspace.js';

const SWEEP = [
  resolve('dist/cli/main.js'),
  'explore',
  resolve('examples/sad.ara'),
  '--vary',
  'N=8,64',
  '--vary',
  'seed=1..=6',
  '--no-cache',
];

test('GNU parallel spreads a sweep, and an interrupted one resumes, with the same results', async () => {
  const files = workspace();
  const options = { cwd: files.folder, env: { ...process.env, HOME: files.folder } };
  const shard = [process.execPath, ...SWEEP, '--jobs', '1', '--shard', '{}/3', '-o', 'part{}.csv'];
  execFileSync('parallel', ['--will-cite', '--quote', ...shard, ':::', '1', '2', '3'], options);
  execFileSync(
    process.execPath,
    [...SWEEP.slice(0, 2), '--merge', 'part1.csv', 'part2.csv', 'part3.csv', '-o', 'merged.csv'],
    options,
  );

  const whole = [...SWEEP, '--jobs', '2', '-o', 'whole.csv'];
  const first = spawn(process.execPath, whole, options);
  await vi.waitUntil(() => existsSync(files.path('whole.csv.partial')), { timeout: 100_000, interval: 5 });
  first.kill('SIGKILL');
  await once(first, 'exit');
  expect(files.list()).not.toContain('whole.csv');

  const second = spawn(process.execPath, whole, options);
  const [warning] = await once(second.stderr, 'data');
  expect(String(warning)).toMatch(/resuming: \d+ points? (is|are) done already/);
  expect((await once(second, 'exit'))[0]).toBe(0);
  expect(String(files.read('whole.csv'))).toBe(String(files.read('merged.csv')));
  expect(String(files.read('whole.csv')).match(/,ok,/g)).toHaveLength(12);
});
