// These run the built command, whose sweeps use worker threads.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test, vi } from 'vitest';
import { arac, workspace } from '../workspace.js';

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

const reportOf = async (...args: string[]) => JSON.parse((await arac(...args, '--json')).stdout);

test('a sweep of motion searches gives what `arac motion` gives for each', async () => {
  const [clip, common] = ['examples/data/moving.y4m', ['--frames', '2', '--system', 'embedded']];
  const points = await reportOf('explore', '--clip', clip, ...common, '--vary', 'search:range=diamond:4,epzs:8,zero:4');
  expect(points[2]).toMatchObject({ status: 'invalid', reason: expect.stringContaining('not for zero') });
  for (const { values, ...point } of points.slice(0, 2)) {
    const [search, range] = values['search:range'].split(':');
    const { cycles, psnr, memory } = await reportOf('motion', clip, ...common, '--search', search, '--range', range);
    expect(point).toMatchObject({ cycles, psnr: expect.closeTo(psnr, 2), misses: memory.misses });
  }
});

test("a sweep of C varies macros that are text, and a hosted program's varies its parameters", async () => {
  const source = workspace().write('add.c', 'T add(T a, T b) { return a + b; }');
  const [narrow, wide] = await reportOf('explore', source, '--vary', 'T=char,int', '--param', 'a=1', '--param', 'b=2');
  expect([narrow.status, wide.usedArea - narrow.usedArea]).toEqual(['ok', 3]);

  const work = ['builtin:glcm', '--in', 'x=examples/data/spots.pgm', '--system', 'embedded'];
  const [near, far] = await reportOf('explore', ...work, '--vary', 'param.levels=16,64');
  expect([near.misses, far.cycles]).toEqual([0, (await reportOf('run', ...work, '--param', 'levels=64')).cycles]);
});
