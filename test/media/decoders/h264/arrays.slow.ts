/** The kernels widen with the array, so each preset has a decoder of its own. */
import { expect, it } from 'vitest';
import { compileReport, loadImage } from '../../../../contexts/index.js';
import { decodeAll, sample } from '../../../support/video.js';
import { randomStream } from './random-stream.js';
import { md5Of } from './streams.js';

/** The quick tests hold the dataflow engine's frames for these to FFmpeg's. */
const STREAM = Buffer.concat([
  sample('h264-baseline.264'),
  sample('h264-high.264'),
  ...[0, 1, 2, 3].map((seed) => randomStream(seed)),
]);

it.each(['aram', 'aram-x2', 'aram-x6'])('routes every context at 80 MHz on %s, and decodes the same', async (arch) => {
  const { contexts } = compileReport(await loadImage('builtin:h264', { arch }));
  expect(contexts.filter(({ fmaxMHz }) => fmaxMHz < 80).map(({ name }) => name)).toEqual([]);
  const { frames, report } = await decodeAll(STREAM, { arch });
  expect(md5Of(frames)).toBe(md5Of((await decodeAll(STREAM, { engine: 'dataflow' })).frames));
  expect(report.concealedMacroblocks).toBe(0);
});
