/** Pictures and clips as FFmpeg saves them, against what it reads from them. */
import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { readPicture } from '../../media/formats/index.js';
import { arac, workspace } from '../workspace.js';
import { port, read } from './support.js';

const SOURCE = ['-f', 'lavfi', '-i', 'testsrc=s=37x21:d=1', '-frames:v', '1'];
const RGB = port('u8', 'r', 'g', 'b');

const ffmpeg = (...args: string[]) => execFileSync('ffmpeg', ['-v', 'error', '-y', ...args]);
const pixelsOf = (path: string, format: string) => [...ffmpeg('-i', path, '-f', 'rawvideo', '-pix_fmt', format, '-')];
const differences = (a: number[], b: number[]) => a.map((value, index) => Math.abs(value - b[index]));

test.each([
  ...['gray', 'monob', 'pal8', 'rgb24', 'rgba', 'ya8'].flatMap((format) => [
    ['png', format, []],
    ['png', format, ['-flags', '+ildct']],
  ]),
  ['ppm', 'rgb24', []],
  ['pbm', 'monow', []],
] as [string, string, string[]][])('a %s file of %s %j is read exactly', async (extension, format, flags) => {
  const files = workspace();
  const name = `x.${extension}`;
  ffmpeg(...SOURCE, '-pix_fmt', format, ...flags, files.path(name));
  expect((await read(name, files.read(name), RGB)).values).toEqual(pixelsOf(files.path(name), 'rgb24'));
});

test('16 bits of grey are the 8 that they were made from, and are written back as FFmpeg reads them', async () => {
  const files = workspace();
  ffmpeg(...SOURCE, '-pix_fmt', 'gray', files.path('8.png'));
  ffmpeg('-i', files.path('8.png'), '-pix_fmt', 'gray16be', files.path('16.png'));
  const plain = pixelsOf(files.path('8.png'), 'gray');
  expect(await read('x.png', files.read('16.png'), port('u8'))).toMatchObject({ values: plain, warning: '' });
  const { saved } = await read('x.png', files.read('16.png'), port('u16'));
  const copy = files.write('copy.png', await saved('y.png'));
  expect(pixelsOf(copy, 'gray16be')).toEqual(pixelsOf(files.path('16.png'), 'gray16be'));
});

test.each([1, 2, 3, 4, 5, 6, 7, 8])('a JPEG file of orientation %i is upright', async (orientation) => {
  const files = workspace();
  ffmpeg(...SOURCE, '-pix_fmt', 'yuvj444p', '-q:v', '2', files.path('x.jpg'));
  const exif = Buffer.from(
    `ffe100224578696600004d4d002a000000080001011200030000000100${orientation.toString(16).padStart(2, '0')}000000000000`,
    'hex',
  );
  const file = Buffer.concat([files.read('x.jpg').subarray(0, 2), exif, files.read('x.jpg').subarray(2)]);
  const { width, samples } = await readPicture(file);
  const expected = pixelsOf(files.write('turned.jpg', file), 'rgb24');
  expect([width, samples.length]).toEqual([orientation < 5 ? 37 : 21, expected.length]);
  expect(Math.max(...differences([...samples], expected))).toBeLessThanOrEqual(4);
});

test("a JPEG file's luma is its own", async () => {
  const files = workspace();
  ffmpeg(...SOURCE, '-pix_fmt', 'yuvj420p', files.path('x.jpg'));
  const { values } = await read('x.jpg', files.read('x.jpg'), port('u8'));
  expect(Math.max(...differences(values, pixelsOf(files.path('x.jpg'), 'gray')))).toBeLessThanOrEqual(1);
});

test('a compressed clip gives what its decoded frames give', async () => {
  const files = workspace();
  const [clip, frames] = [files.path('a.mp4'), files.path('a.y4m')];
  ffmpeg('-f', 'lavfi', '-i', 'testsrc2=s=48x32:d=0.12', '-c:v', 'mpeg4', clip);
  await arac('decode', clip, '-o', frames);
  for (const command of [
    (path: string) => ['motion', path, '--search', 'diamond', '-o', '-'],
    (path: string) => ['run', 'builtin:wiener', '--in', `x=${path}`, '--out', 'y=-'],
  ]) {
    const run = async (path: string) => (await arac(...command(path), '--engine', 'dataflow')).stdout;
    const expected = await run(frames);
    expect([await run(clip), expected.length > 100]).toEqual([expected, true]);
  }
});
