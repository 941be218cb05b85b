/** Seeded damage to the sample streams of every codec. */
import { expect } from 'vitest';
import { isUserFacing } from '../../../../contexts/index.js';
import { Random } from '../../../../mapper/layout/random.js';
import { decodeVideo } from '../../../../media/decoders/common/index.js';
import { sample } from '../../../support/video.js';
import { randomClip as randomVops } from '../h263/clip.js';
import { randomClip } from '../mpeg2/clips.js';
import { writeClip } from '../mpeg2/writer.js';
import { PARTITIONED, writeMpeg4 } from '../mpeg4/writer.js';

const STREAMS: readonly Buffer[] = [
  ...['mpeg1.m1v', 'mpeg2-interlaced.mpg', 'h263.263', 'mpeg4.m4v'].map(sample),
  Buffer.from(writeClip(randomClip(1, { types: 'ipBPb' }))),
  writeMpeg4(randomVops(1, 'mpeg4', 70, 50, 'IPPIPPPP'), PARTITIONED),
];

const FRAMES = 5;
/** Far more than any sound launch takes, and far less than a launch that never ends. */
const MAX_CYCLES = 100_000;

const FAULTS: readonly ((stream: Buffer, at: number, random: Random) => Uint8Array[])[] = [
  (stream, at) => [stream.subarray(0, at)],
  (stream, at) => [stream.subarray(at)],
  (stream, at) => [stream.subarray(0, at), stream.subarray(at + 188)],
  (stream, at, random) => [stream.subarray(0, at), stream.subarray(Math.max(0, at - random.below(400)))],
  (stream, at, random) => overwrite(stream, at, [stream[at] ^ (1 << random.below(8))]),
  (stream, at, random) => overwrite(stream, at, noise(random, 1 + random.below(40))),
  (stream, at, random) => overwrite(stream, at, new Array(1 + random.below(40)).fill(random.pick([0, 255]))),
  (stream, at, random) => overwrite(stream, at, [0, 0, 1, ...noise(random, 1)]),
];

function overwrite(stream: Buffer, at: number, bytes: number[]): Uint8Array[] {
  return [stream.subarray(0, at), Uint8Array.from(bytes), stream.subarray(at + bytes.length)];
}

function noise(random: Random, length: number): number[] {
  return Array.from({ length }, () => random.below(256));
}

/** Faults fall among the first frames, and one in three just after a start code, where the headers are. */
export function damagedStream(seed: number, streams = STREAMS): Buffer {
  const random = new Random(seed);
  let stream = streams[seed % streams.length];
  for (let faults = 1 + random.below(4); faults > 0; faults--) {
    const anywhere = random.below(stream.length / 2);
    const inHeader = Math.max(0, stream.lastIndexOf(Buffer.alloc(2), anywhere)) + 2 + random.below(10);
    stream = Buffer.concat(random.pick(FAULTS)(stream, random.chance(1 / 3) ? inHeader : anywhere, random));
  }
  return stream;
}

/** Each stream gives whole frames, with a warning if any part was concealed, or is refused with a message. */
export async function expectToSurviveDamage(firstSeed: number, count: number, streams = STREAMS): Promise<void> {
  let concealing = 0;
  for (let seed = firstSeed; seed < firstSeed + count; seed++) {
    let warned = false;
    const options = { frames: FRAMES, maxCycles: MAX_CYCLES, onWarning: () => (warned = true) };
    const video = decodeVideo(damagedStream(seed, streams), options);
    try {
      for await (const { planes, format } of video) expect(planes[0].length).toBe(format.width * format.height);
    } catch (error) {
      if (isUserFacing(error) && !('limit' in error)) continue;
      throw new Error(`seed ${seed} failed`, { cause: error });
    }
    if (video.report().concealedMacroblocks === 0) continue;
    expect(warned, `a warning for seed ${seed}`).toBe(true);
    concealing++;
  }
  expect(concealing).toBeGreaterThan(count / 5);
}
