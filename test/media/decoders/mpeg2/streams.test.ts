/** Streams that are cut, joined, damaged or beyond the profile. */
import '../../../support/reuse-machines.js';
import { describe, expect, it } from 'vitest';
import { fitFrame } from '../../../../media/decoders/common/index.js';
import { BitWriter } from '../../../support/bit-writer.js';
import { decodeAll, pixelsOf, sample } from '../../../support/video.js';
import { randomClip } from './clips.js';
import { writeClip } from './writer.js';

const [PICTURE, SEQUENCE, EXTENSION, GROUP] = [0x00, 0xb3, 0xb5, 0xb8];
const mpeg2 = Buffer.from(writeClip(randomClip(1, { types: 'IPP' })));
const mpeg1 = sample('mpeg1.m1v');

/** Where the start code is, for the `nth` time from 0. */
function find(stream: Buffer, code: number, nth = 0): number {
  const at = stream.indexOf(Buffer.from([0, 0, 1, code]), nth === 0 ? 0 : find(stream, code, nth - 1) + 4);
  expect(at).toBeGreaterThanOrEqual(0);
  return at;
}

/** Overwrites bits, which are counted from the end of the start code at `at`. */
function patch(stream: Buffer, at: number, offset: number, bits: string): Buffer {
  const copy = Buffer.from(stream);
  [...bits].forEach((bit, index) => {
    const [byte, mask] = [at + 4 + ((offset + index) >> 3), 128 >> ((offset + index) & 7)];
    copy[byte] = bit === '1' ? copy[byte] | mask : copy[byte] & ~mask;
  });
  return copy;
}

function splice(stream: Buffer, from: number, to: number, inserted: Uint8Array = new Uint8Array()): Buffer {
  return Buffer.concat([stream.subarray(0, from), inserted, stream.subarray(to)]);
}

const chroma422 = patch(mpeg2, find(mpeg2, EXTENSION), 13, '10');

describe('refusals', () => {
  const scalable = (mode: string): Buffer => {
    const extension = new BitWriter().startCode(EXTENSION).code(`0101 ${mode} 0000 11`).bytes();
    return splice(mpeg2, find(mpeg2, GROUP), find(mpeg2, GROUP), extension);
  };

  it.each([
    ['4:2:2 chroma', chroma422],
    ['4:4:4 chroma', patch(mpeg2, find(mpeg2, EXTENSION), 13, '11')],
    ['data partitioning', scalable('00')],
    ['spatial scalability', scalable('01')],
    ['SNR scalability', scalable('10')],
    ['temporal scalability', scalable('11')],
    ['D pictures', patch(mpeg1, find(mpeg1, PICTURE), 10, '100')],
    ['1921 × 1088, but the limit is the area of 1920 × 1088', patch(mpeg2, 0, 0, '011110000001010001000000')],
    ['64 × 16383, too narrow', patch(patch(mpeg2, 0, 12, '111111111111'), find(mpeg2, EXTENSION), 17, '11')],
    ['no picture', mpeg2.subarray(0, find(mpeg2, 1))],
  ])('name %s', async (cause, stream) => {
    await expect(decodeAll(stream, { engine: 'dataflow' })).rejects.toMatchObject({
      userFacing: true,
      message: expect.stringContaining(cause),
    });
  });

  it('leave out one sequence in mid-stream with a warning, and stop at a second', async () => {
    const { frames, warnings } = await decodeAll(Buffer.concat([mpeg2, chroma422, mpeg2]));
    expect(frames).toHaveLength(6);
    expect(warnings).toEqual([expect.stringContaining('4:2:2')]);
    await expect(decodeAll(Buffer.concat([mpeg2, chroma422, chroma422]))).rejects.toThrow('4:2:2');
  });
});

describe('damage', () => {
  const lumaRow = (planes: readonly Uint8Array[], row: number): Uint8Array =>
    planes[0].slice(1024 * row, 1024 * (row + 1));

  it('conceals a lost slice from the last frame, and resumes at the next slice', async () => {
    const whole = await decodeAll(mpeg2);
    const { frames, warnings, report } = await decodeAll(splice(mpeg2, find(mpeg2, 2, 2), find(mpeg2, 3, 2)));
    expect(warnings).toEqual(['picture 3: slices are missing; 4 of its macroblocks are concealed']);
    expect(report).toMatchObject({ frames: 3, macroblocks: 48, concealedMacroblocks: 4 });
    for (const row of [0, 1, 2, 3]) {
      expect(lumaRow(frames[2].planes, row)).toEqual(lumaRow(whole.frames[row === 1 ? 1 : 2].planes, row));
    }
  });

  it('names the row of a bad code', async () => {
    const { warnings } = await decodeAll(patch(mpeg2, find(mpeg2, 3, 1), 6, '0000000011'));
    expect(warnings).toEqual([expect.stringMatching(/^picture 2: invalid macroblock_address_increment code in row 3/)]);
  });

  it('keeps the first of two copies of a slice', async () => {
    const [from, to] = [find(mpeg2, 2, 1), find(mpeg2, 3, 1)];
    const { frames, warnings } = await decodeAll(splice(mpeg2, to, to, mpeg2.subarray(from, to)));
    expect(pixelsOf(frames).equals(pixelsOf((await decodeAll(mpeg2)).frames))).toBe(true);
    expect(warnings).toEqual([expect.stringContaining('two slices overlap in row 2')]);
  });

  it('conceals a lost second field', async () => {
    const fields = Buffer.from(writeClip(randomClip(1, { types: 'ipp' })));
    const { report, warnings } = await decodeAll(splice(fields, find(fields, PICTURE, 3), find(fields, PICTURE, 4)));
    expect(report).toMatchObject({ frames: 3, concealedMacroblocks: 8 });
    expect(warnings).toEqual([expect.stringContaining('second field')]);
  });

  it('keeps the last sequence header in place of a damaged one', async () => {
    const { frames, warnings } = await decodeAll(patch(mpeg1, find(mpeg1, SEQUENCE, 1), 50, '0'));
    expect(pixelsOf(frames).equals(pixelsOf((await decodeAll(mpeg1)).frames))).toBe(true);
    expect(warnings).toEqual(['a sequence header is damaged: a marker bit is 0']);
  });
});

it.each([
  ['in a picture', find(mpeg1, PICTURE, 1) + 40],
  ['in a sequence header', find(mpeg1, SEQUENCE, 1) + 6],
])('starts a capture that is cut %s at its first I picture, without the B pictures before that', async (_, cut) => {
  const whole = await decodeAll(mpeg1);
  const { frames, warnings } = await decodeAll(mpeg1.subarray(cut));
  expect(warnings).toEqual([]);
  expect(pixelsOf(frames).equals(pixelsOf(whole.frames.slice(6)))).toBe(true);
});

it('predicts a first P picture from grey, with a warning and a charge for painting that', async () => {
  const before = (await decodeAll(mpeg2)).report.hostWorkCycles;
  const { frames, warnings, report } = await decodeAll(splice(mpeg2, find(mpeg2, PICTURE), find(mpeg2, PICTURE, 1)));
  expect(frames.map(({ type }) => type)).toEqual(['P', 'P']);
  expect(warnings).toEqual(['picture 1: its reference is missing, and grey stands in for it']);
  expect([before, report.hostWorkCycles]).toEqual([0, 33 * 20]);
});

it('follows a change of size', async () => {
  const smaller = writeClip(randomClip(2, { types: 'IP', columns: 3, rows: 2 }));
  const { frames } = await decodeAll(Buffer.concat([mpeg2, smaller]));
  expect(frames.map(({ format }) => format.width)).toEqual([64, 64, 64, 48, 48]);
  expect(pixelsOf(frames.slice(3)).equals(pixelsOf((await decodeAll(smaller)).frames))).toBe(true);
  const [luma] = fitFrame(frames[3], frames[0].format);
  expect(luma).toHaveLength(64 * 64);
  expect([...luma.subarray(64, 128)]).toEqual([...frames[3].planes[0].subarray(48, 96), ...new Array(16).fill(16)]);
});

it('crops, and reports rate, aspect and field order', async () => {
  const [{ format, planes }] = (await decodeAll(sample('mpeg2-interlaced.mpg'), { frames: 1 })).frames;
  expect(planes.map((plane) => plane.length)).toEqual([6000, 1500, 1500]);
  expect(format).toEqual({
    width: 100,
    height: 60,
    frameRate: { numerator: 25, denominator: 1 },
    nominalRate: { numerator: 25, denominator: 1 },
    pixelAspect: { numerator: 16, denominator: 15 },
    fieldOrder: 'bottom-first',
    chromaSiting: 'left',
  });
});
