/** The decoders in a system. */
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { decodeVideo, type DecodeOptions } from '../../media/decoders/common/index.js';

async function decode(source: string | Uint8Array, options: DecodeOptions) {
  const video = decodeVideo(source, options);
  const hash = createHash('md5');
  for await (const { planes } of video) planes.forEach((plane) => hash.update(plane));
  return { ...video.report(), digest: hash.digest('hex') };
}

test('an MPEG-2 I picture has the fields and jobs that its syntax gives', async () => {
  const stream = readFileSync('samples/mpeg2.m2v');
  const picture = Buffer.of(0, 0, 1, 0);
  const first = stream.subarray(0, stream.indexOf(picture, stream.indexOf(picture) + 4));
  const { host, macroblocks } = await decode(first, { system: 'embedded' });
  // A slice has a quantiser and an extra bit; a macroblock, an increment and a type; a block, a record and a place.
  expect([macroblocks, host.fields, host.jobs]).toEqual([396, 2 * 18 + 2 * 396, 2 * 6 * 396]);
});

test.each(['mpeg1.m1v', 'h263.263', 'mpeg4.m4v', 'h264-baseline.264', 'h264-high.264'])(
  '%s gives the same pictures in `embedded`, for the cycles that the report names',
  async (name) => {
    const ideal = await decode(`samples/${name}`, { frames: 3 });
    const system = { extends: 'embedded', host: { switchBitsPerCycle: 0 } };
    const { digest, cycles, hostCycles, host, memory } = await decode(`samples/${name}`, { frames: 3, system });
    expect([digest, memory.hits + memory.misses]).toEqual([ideal.digest, ideal.memory.words]);
    expect(Math.min(host.fields, host.jobs)).toBeGreaterThan(ideal.macroblocks);
    // The host's bus can work while a port waits, so a stall of `ideal` may hide part of a wait.
    const hidden = ideal.cycles + hostCycles + memory.stallCycles - cycles;
    expect(hidden).toBeGreaterThanOrEqual(0);
    expect(hidden).toBeLessThanOrEqual(ideal.contexts.reduce((sum, { stallCycles }) => sum + stallCycles, 0));
  },
);
