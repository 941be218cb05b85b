/** The built command, in the surroundings that clusters and other programs give it. */
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, constants, openSync, readFileSync, writeSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { workspace } from '../workspace.js';

const ARAC = `"${process.execPath}" dist/cli/main.js`;

function shell(script: string) {
  const { status, stdout, stderr } = spawnSync('bash', ['-c', script], { encoding: 'latin1', maxBuffer: 2 ** 26 });
  return { status, stdout, stderr };
}

test.each([
  ['run examples/fir.ara --in x=<(echo 16 0 0) --out y=-', 0],
  ['decode samples/mpeg2.m2v -o - --frames 2 --jobs 8', 0],
  ['explore examples/sad.ara --vary seed=1..=8 --jobs 8 -o -', 0],
  ['run examples/fir.ara', 2],
])('`%s` gives the same with 4 GB of addresses', (command, status) => {
  const { stdout } = shell(`${ARAC} ${command}`);
  expect(shell(`ulimit -v 4000000; ${ARAC} ${command}`)).toMatchObject({ status, stdout });
});

test.each([
  ['run examples/fir.ara --in x=- --out y=-', 'examples/data/square-wave.txt'],
  ['decode - -o - --frames 2', 'samples/mpeg2.m2v'],
  ['motion - -o - --search diamond --frames 2', 'examples/data/moving.y4m'],
])('`%s` waits on a pipe that does not block', async (command, path) => {
  const files = workspace();
  const bytes = readFileSync(path).subarray(0, 60_000);
  execFileSync('mkfifo', [files.path('pipe')]);
  const reader = openSync(files.path('pipe'), constants.O_RDONLY | constants.O_NONBLOCK);
  const writer = openSync(files.path('pipe'), 'w');
  // Node makes a child's first three descriptors block.
  const child = spawn('sh', ['-c', `exec ${ARAC} ${command} <&3 | cksum`], {
    stdio: ['ignore', 'pipe', 'ignore', reader],
  });
  const [output, exit] = [text(child.stdout!), once(child, 'exit')];
  writeSync(writer, bytes.subarray(0, 3));
  await setTimeout(3000);
  writeSync(writer, bytes.subarray(3));
  [writer, reader].forEach(closeSync);
  await exit;
  const expected = shell(`${ARAC} ${command} < ${files.write('plain', bytes)} | cksum`).stdout;
  expect([await output, expected.endsWith(' 0\n')]).toEqual([expected, false]);
});
