/** FFmpeg decodes streams with the syntax that its encoders never write, which also confirms the code tables. */
import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { decodeAll, pixelsOf } from '../../../support/video.js';
import { type Picture, randomClip } from '../h263/clip.js';
import { tableClip } from '../h263/events.js';
import { writeH263 } from '../h263/writer.js';
import { PARTITIONED, writeMpeg4 } from './writer.js';

/** The two IDCTs may round a pixel differently, once in each picture that it is predicted through. */
async function expectFfmpegAgrees(format: string, stream: Uint8Array, tolerance: number): Promise<void> {
  const command = `-v error -xerror -flags +bitexact -idct faani -f ${format} -i - -fps_mode passthrough -f rawvideo -`;
  const wanted = execFileSync('ffmpeg', command.split(' '), { input: stream, maxBuffer: 1 << 26 });
  const { frames, warnings } = await decodeAll(stream);
  const pixels = pixelsOf(frames);
  expect([pixels.length, warnings]).toEqual([wanted.length, []]);
  const largest = pixels.reduce((error, pixel, at) => Math.max(error, Math.abs(pixel - wanted[at])), 0);
  expect(largest).toBeLessThanOrEqual(tolerance);
}

it('agrees on every row of H.263’s TCOEF', () => expectFfmpegAgrees('h263', writeH263(tableClip('h263')), 1));

it('agrees on every row of MPEG-4’s, in every mode', () =>
  expectFfmpegAgrees('m4v', writeMpeg4(tableClip('mpeg4')), 1));

it.each([
  [128, 96, 'IPPP'],
  [176, 144, 'IPPP'],
  [704, 576, 'IP'],
])('agrees on random H.263 pictures of %i × %i', async (width, height, types) => {
  await expectFfmpegAgrees('h263', writeH263(randomClip(width, 'h263', width, height, types)), 2);
});

it.each([
  [16, 64],
  [64, 16],
  [50, 34],
  [71, 57],
  [176, 144],
])('agrees on random MPEG-4 pictures of %i × %i', async (width, height) => {
  for (let seed = 1; seed <= 2; seed++) {
    const clip = randomClip(seed, 'mpeg4', width, height, 'IPPP');
    await expectFfmpegAgrees('m4v', writeMpeg4(clip), 2);
    // FFmpeg heeds intra_dc_vlc_thr only without partitions.
    const pictures = clip.pictures.map((picture) => ({ ...picture, dcThreshold: 0 }));
    await expectFfmpegAgrees('m4v', writeMpeg4({ ...clip, pictures }, PARTITIONED), 2);
  }
});

it.each(['IPNNP', 'IPN'])('gives as many frames for %s, where N is not coded', async (types) => {
  const clip = randomClip(1, 'mpeg4', 32, 32, types);
  const pictures = clip.pictures.map((one, at): Picture => (types[at] === 'N' ? { ...one, macroblocks: [] } : one));
  await expectFfmpegAgrees('m4v', writeMpeg4({ ...clip, pictures }), 2);
});

it.each([
  ['mpeg4 -bf 2 -f m4v', 'B-VOPs'],
  ['mpeg4 -flags +qpel -f m4v', 'quarter pixels'],
  ['mpeg4 -flags +ildct -f m4v', 'interlaced video'],
  ['mpeg4 -mpeg_quant 1 -f m4v', 'MPEG quantisation'],
  ['h263 -obmc 1 -f h263', 'advanced prediction (Annex F)'],
  ['h263p -umv 1 -flags +aic+loop -f h263', 'PLUSPTYPE) with unrestricted motion vectors (Annex D), advanced intra'],
])('refuses what FFmpeg encodes with %s', async (options, tool) => {
  const command = `-v error -f lavfi -i testsrc2=size=176x144 -frames:v 4 -c:v ${options} -`;
  await expect(decodeAll(execFileSync('ffmpeg', command.split(' ')))).rejects.toThrow(tool);
});
