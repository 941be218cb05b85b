/** Runs the command at the top of each example, and checks it against the plain formula. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readPgm } from '../media/formats/index.js';
import { arac, workspace } from './workspace.js';

async function runExample(name: string, edit = (command: string) => command) {
  const [, command] = /^\/\/ +arac (.*)$/m.exec(readFileSync(`examples/${name}.ara`, 'utf8'))!;
  const { code, stdout, stderr } = await arac(...edit(command).split(' '), '--json');
  expect([code, stderr]).toEqual([0, '']);
  const report = JSON.parse(stdout);
  expect([report.clockMHz, report.contexts[0].interval]).toEqual([80, 1]);
  return report.outputs;
}

const pixelsOf = (name: string) => [...readPgm(readFileSync(`examples/data/${name}.pgm`)).pixels];
const sum = (values: number[]) => values.reduce((total, value) => total + value);

test('fir', async () => {
  const x = readFileSync('examples/data/square-wave.txt', 'utf8').trim().split('\n').map(Number);
  const y = x.map((_, n) => Math.floor(sum([1, 4, 6, 4, 1].map((tap, k) => tap * (x[n - k] ?? 0))) / 16 + 0.5));
  expect(await runExample('fir')).toEqual({ y });
});

test('sad', async () => {
  const reference = pixelsOf('reference');
  const total = sum(pixelsOf('current').map((pixel, index) => Math.abs(pixel - reference[index])));
  expect(await runExample('sad')).toEqual({ total: [total] });
});

test('blur', async () => {
  const files = workspace();
  await runExample('blur', (command) => command.replace('blurred.pgm', files.path('blurred.pgm')));
  const pixels = pixelsOf('current');
  const weights = [1, 2, 1, 2, 4, 2, 1, 2, 1];
  const expected = Array.from({ length: 14 * 14 }, (_, index) => {
    const corner = 16 * Math.floor(index / 14) + (index % 14);
    return Math.round(sum(weights.map((weight, k) => weight * pixels[corner + 16 * Math.floor(k / 3) + (k % 3)])) / 16);
  });
  expect([...readPgm(files.read('blurred.pgm')).pixels]).toEqual(expected);
});
