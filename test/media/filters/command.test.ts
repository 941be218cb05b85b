import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { listBuiltins } from '../../../contexts/index.js';
import { openFilter } from '../../../media/hosts/index.js';
import { spots } from '../../../media/filters/synthetic.js';
import { readPgm, readWav, readY4m, writeWav, y4mFrame, y4mHeader } from '../../../media/formats/index.js';
import { arac, workspace } from '../../workspace.js';
import { canny } from './picture-oracles.js';
import { range } from './sound-oracles.js';

const run = (name: string, ...args: string[]) => arac('run', `builtin:${name}`, '--engine', 'dataflow', ...args);

/** Frames of 4 × 2 pixels, each given as its flat Y, Cb and Cr. */
function flatVideo(...frames: number[][]): Buffer {
  const planes = (colour: number[]) => colour.map((value, plane) => new Uint8Array(plane === 0 ? 8 : 2).fill(value));
  return Buffer.concat([y4mHeader({ width: 4, height: 2 }), ...frames.map((colour) => y4mFrame(planes(colour)))]);
}

test('each channel of a sound is filtered, whatever its depth', async () => {
  const files = workspace();
  const channels = [Int32Array.of(100 << 8, 0, 0), Int32Array.of(0, -40 << 8, 0)];
  const x = files.write('x.wav', writeWav({ sampleRate: 8000, bits: 24, channels }));
  const c = files.write('c.txt', '16384 8192');
  const { stderr } = await run('fir', '--in', `x=${x}`, '--in', `c=${c}`, '--out', `y=${files.path('y.wav')}`);
  expect(stderr).toContain('has 24 bits a sample');
  const filtered = [Int32Array.of(50, 25, 0), Int32Array.of(0, -20, -10)];
  expect(readWav(files.read('y.wav'))).toEqual({ sampleRate: 8000, bits: 16, channels: filtered });
});

test("a table's header picks its columns, and an output can be read again", async () => {
  const files = workspace();
  const c = files.write('c.csv', 'im,note,re\n16384,5,0\n');
  files.write('0.csv', '400,80\n');
  for (const pass of [0, 1]) {
    const [x, y] = [pass, pass + 1].map((n) => files.path(`${n}.csv`));
    await run('complex-fir', '--in', `x=${x}`, '--in', `c=${c}`, '--out', `y=${y}`);
  }
  expect(String(files.read('2.csv'))).toBe('[0],[1]\n-100,-20\n');
});

test('a still background serves every frame, and chroma is mixed too', async () => {
  const files = workspace();
  const x = files.write('x.y4m', flatVideo([200, 28, 228], [100, 128, 0]));
  const background = files.write('background.pgm', `P2 4 2 255 ${'20 '.repeat(8)}`);
  await run('crossfade', '--in', `x=${x}`, '--in', `background=${background}`, '--out', `y=${files.path('y.y4m')}`);
  expect(files.read('y.y4m')).toEqual(flatVideo([110, 78, 178], [60, 128, 64]));
});

test("canny's nine bits fit a PGM file, and stop at white in a video", async () => {
  const files = workspace();
  const pixels = Uint8Array.from(range(64), (i) => ((i % 8) + (i >> 3) < 8 ? 0 : 255));
  const x = files.write('x.pgm', `P2 8 8 255 ${pixels.join(' ')}`);
  const edges = canny({ width: 8, height: 8, pixels });
  expect(Math.max(...edges)).toBeGreaterThan(255);
  for (const name of ['y.pgm', 'y.y4m']) await run('canny', '--in', `x=${x}`, '--out', `y=${files.path(name)}`);
  expect(readPgm(files.read('y.pgm'))).toMatchObject({ maxValue: 511, pixels: Uint16Array.from(edges) });
  const luma: number[] = [];
  for await (const { planes } of (await readY4m(files.read('y.y4m'))).frames) luma.push(...planes[0]);
  expect(luma).toEqual(edges.map((edge) => Math.min(edge, 255)));
});

test('--kernel runs a bare kernel', async () => {
  const profile = workspace().write('profile.txt', '0 10 30 40');
  const { stdout } = await run('shock', '--kernel', 'sharpen', '--in', `profile=${profile}`, '--json');
  expect(JSON.parse(stdout).outputs).toEqual({ sharper: [5, 35] });
});

describe('a refusal names its cause, and writes nothing', () => {
  const FILES = {
    'one.pgm': 'P2 1 1 255 7',
    'deep.pgm': 'P2 1 1 1023 7',
    'two.y4m': flatVideo([1, 2, 3], [1, 2, 3]),
    'three.y4m': flatVideo([1, 2, 3], [1, 2, 3], [1, 2, 3]),
    'mono.wav': writeWav({ sampleRate: 8000, bits: 16, channels: [Int32Array.of(1)] }),
    'empty.txt': '',
    'long.txt': '1\n'.repeat(256),
  };

  test.each([
    ['canny', [], 'give it a file with --in x=PATH'],
    ['canny', ['x=deep.pgm'], 'levels up to 1023, and this filter takes 8 bits'],
    ['canny', ['x=mono.wav'], '`x` is a picture'],
    ['canny', ['picture=one.pgm'], 'the program has no input `picture`'],
    ['key', ['x=one.pgm', 'background=two.y4m'], '`x` is 1 × 1 and `background` is 4 × 2'],
    ['key', ['x=three.y4m', 'background=two.y4m'], '`background` has 2 frames, and `x` has 3 frames'],
    ['colour-matrix', ['x=one.pgm', 'matrix=long.txt'], '3 rows of 4 numbers, and has 64'],
    ['fir', ['x=mono.wav', 'c=long.txt'], '256 taps, and this filter takes at most 252'],
    ['fir', ['x=mono.wav', 'c=empty.txt'], '`c` holds no samples'],
    ['complex-fir', ['x=mono.wav', 'c=long.txt'], '`x` must have 2 channels, and has 1'],
  ])('%s %j', async (name, inputs, message) => {
    const files = workspace();
    for (const [file, content] of Object.entries(FILES)) files.write(file, content);
    const flags = inputs.flatMap((input) => ['--in', input.replace('=', `=${files.folder}/`)]);
    const { code, stderr } = await run(name, ...flags, '--out', `y=${files.path('y.txt')}`);
    expect(code).not.toBe(0);
    expect(stderr).toContain(message);
    expect(files.list()).not.toContain('y.txt');
  });
});

test('the library checks names, parameters and pictures', async () => {
  await expect(openFilter('cany')).rejects.toThrow('there is no filter `cany`');
  const wiener = await openFilter('wiener', { engine: 'dataflow' });
  const x = spots(2, 2);
  expect(() => wiener.apply({ x }, { h0: 11 })).toThrow('`h0` is 11, and must be a whole number from -5 to 10');
  expect(() => wiener.apply({ x }, { h3: 0 })).toThrow('no parameter `h3`');
  expect(() => wiener.apply({ x: { ...x, width: 3 } })).toThrow('4 pixels, which do not make a picture of 3 × 2');
  expect(() => wiener.apply({ x: { ...x, maxValue: 9 } })).toThrow('above its maxValue');
});

test('the gallery lists every shipped program', () => {
  const gallery = readFileSync('docs/learn/gallery.md', 'utf8');
  expect(listBuiltins().filter((name) => !gallery.includes(`\`builtin:${name}\``))).toEqual([]);
});
