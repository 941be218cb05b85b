/** A user's macrocell whose cells differ from its behaviour never reaches an image. */
import { expect, test, vi } from 'vitest';
import { loadImage, openMachine } from '../../contexts/index.js';
import { elaborateLibrary } from '../../frontend/index.js';
import { verified } from '../../macrocells/verified.js';
import { workspace } from '../workspace.js';

const mean = (op: string) => `macrocell mean(a: u8, b: u8) {
  behaviour { return (a + b) >> 1 }
  cells { return basic(op: "${op}", a: a, b: b, shift: -1, fill: "sign").y }
}\n`;
const kernel = (value: string) => `kernel k(in a: u8, in b: u8, out y: u9) { emit y = ${value} }\n`;
const FAULT = /for a = \d+, b = \d+, `mean` should give \d+, but these cells give \d+/;

test('a wrong one is refused by name or by pattern, from a library or the source, and harmless unused', async () => {
  const files = workspace();
  files.write('lib/mean.ara', mean('or'));
  const lib = [files.path('lib')];
  await expect(loadImage({ source: kernel('mean(a, b)'), lib })).rejects.toThrow(FAULT);
  await expect(loadImage({ source: kernel('(a + b) >> 1'), lib })).rejects.toThrow(/lib\/mean.ara:3:/);
  await expect(loadImage({ source: mean('or') + kernel('mean(a, b)') })).rejects.toThrow(FAULT);
  const machine = await openMachine({ source: kernel('a & b'), lib });
  expect(machine.kernel('k').launch({ inputs: { a: [6], b: [3] } }).outputs.y).toEqual([2]);
});

test('one that is wrong only for other compile-time arguments than its defaults is refused there', async () => {
  const scaled = `macrocell halve<N = 1>(a: u8) {
    behaviour { return a >> N }
    cells { return basic(op: "add", a: a, b: 0, shift: -1).y }
  }\n`;
  await loadImage({ source: scaled + kernel('halve(a)') });
  await expect(loadImage({ source: scaled + kernel('halve<2>(a)') })).rejects.toThrow(
    'for a = 2, `halve` should give 0',
  );
});

test('a verdict is kept for the same cells and operands, wherever they stand in their file', () => {
  const verdicts = new Set<string>();
  const add = vi.spyOn(verdicts, 'add');
  const use = (text: string, hi: bigint) =>
    verified(elaborateLibrary([{ name: 'mean.ara', text }])[0], verdicts).implementations(
      Array(2).fill({ lo: 0n, hi }),
    );
  use(mean('add'), 15n);
  use(`\n\n${mean('add')}`, 15n);
  expect(add).toHaveBeenCalledTimes(1);
  use(mean('add'), 7n);
  expect(add).toHaveBeenCalledTimes(2);
  expect(() => use(mean('or'), 15n)).toThrow(FAULT);
});
