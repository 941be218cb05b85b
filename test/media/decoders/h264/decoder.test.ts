/** These run on the dataflow engine, which needs no compiling. The slow tests run the array. */
import '../../../support/reuse-machines.js';
import { describe, expect, it } from 'vitest';
import { decodeAll, pixelsOf, sample } from '../../../support/video.js';
import { randomStream } from './random-stream.js';
import { isSlice, md5Of, unitsIn, withoutSlices } from './streams.js';
import { DEFAULTS, parameterSets, type Settings, Unit, writePcm } from './writer.js';

const BASELINE = sample('h264-baseline.264');
const HIGH = sample('h264-high.264');

const decode = (stream: Uint8Array, frames?: number) => decodeAll(stream, { engine: 'dataflow', frames });

describe('gives the samples that FFmpeg does', () => {
  it.each([
    ['Constrained Baseline', BASELINE, 'IPPPPPPPIPPPP', '6483423b9069ee44e7bf79ed9f8a6e87'],
    ['High', HIGH, 'IIBBBPBBBIBBP', 'd502ec99dc370719e3bde9552c8c8bef'],
  ])('for %s', async (_, stream, types, md5) => {
    const { frames, warnings, report } = await decode(stream);
    expect(md5Of(frames)).toBe(md5);
    expect(frames.map(({ type }) => type).join('')).toBe(types);
    expect(frames[0].format).toMatchObject({ frameRate: { numerator: 25, denominator: 1 } });
    expect(report).toMatchObject({ codec: 'h264', concealedMacroblocks: 0 });
    expect(warnings).toEqual([]);
  });

  it.each([
    [0, '7f1f975dad3ca03d16d07842968e32d7'],
    [1, 'c3166eb04ed0e40a5d17a0a0beb0dfcb'],
    [2, '3f3d9f07b7838d22af9623372cc678eb'],
    [3, '2dcb521e97672af390d097dd6d5fd71f'],
    [4, '6972ed86d1189b7a503e53b75dec870b'],
    [5, '02b0ba21c201fdff37318d61f7a24016'],
    [6, 'b43b33ce22439c9868501a9bcf2dcccb'],
    [7, 'ac76c9b8971474372e002e95cffef470'],
  ])('for random references, weights and partitions, seed %i', async (seed, md5) => {
    const { frames, warnings } = await decode(randomStream(seed));
    expect(md5Of(frames)).toBe(md5);
    expect(warnings).toEqual([]);
  });
});

it('follows a change of size', async () => {
  const parts = [randomStream(1, 3), randomStream(2, 3, { columns: 5 })];
  const apart = [...(await decode(parts[0])).frames, ...(await decode(parts[1])).frames];
  expect(md5Of((await decode(Buffer.concat(parts))).frames)).toBe(md5Of(apart));
});

it('shares all cycles out among the macroblocks', async () => {
  const options = { engine: 'dataflow', macroblockCycles: true, maxCycles: 1 << 20 } as const;
  const { frames, report } = await decodeAll(randomStream(4), options);
  const shared = frames.flatMap(({ macroblockCycles }) => [...macroblockCycles!]).reduce((sum, cycles) => sum + cycles);
  expect(shared / report.cycles).toBeCloseTo(1, 2);
});

describe('damage', () => {
  it('conceals a lost slice from the frame before', async () => {
    const { frames, warnings, report } = await decode(
      withoutSlices(BASELINE, (slice) => slice === 3),
      2,
    );
    expect(warnings).toEqual(['picture 2 is damaged (slices are missing); 14 of 28 macroblocks are concealed']);
    expect(report.concealedMacroblocks).toBe(14);
    expect(frames[1].planes[0].subarray(32 * 100)).toEqual(frames[0].planes[0].subarray(32 * 100));
    expect(frames[1].planes[0]).not.toEqual(frames[0].planes[0]);
  });

  it('conceals with grey when there is no frame before', async () => {
    const { frames } = await decode(
      withoutSlices(BASELINE, (slice) => slice === 1),
      1,
    );
    expect(new Set(frames[0].planes[0].subarray(32 * 100))).toEqual(new Set([128]));
  });

  it('keeps the macroblocks before a cut', async () => {
    const slice = new Unit(5).ue(0, 2, 0).bits(5, 0).ue(0).bits(5, 0).flags(false, false).se(0).ue(1);
    for (let k = 0; k < 12; k++) writePcm(slice, 25, () => 50);
    const { frames, warnings } = await decode(
      Buffer.concat([parameterSets(DEFAULTS), slice.finish().subarray(0, 2000)]),
    );
    expect(warnings).toEqual(['picture 1 is damaged (the data ends early); 7 of 12 macroblocks are concealed']);
    expect(frames[0].planes[0].filter((value) => value === 50).length).toBe(5 * 256);
  });

  it('reports a lost picture, and is exact again from the next key frame', async () => {
    const { frames, warnings, report } = await decode(withoutSlices(BASELINE, (slice) => slice >> 1 === 3));
    expect(warnings[0]).toBe('frame_num skips 1 before picture 4, so pictures may be lost');
    expect(report.concealedMacroblocks).toBeGreaterThan(0);
    expect(pixelsOf(frames.slice(7)).equals(pixelsOf((await decode(BASELINE)).frames.slice(8)))).toBe(true);
  });

  it('starts a capture at its first I picture, without the B pictures that are shown before it', async () => {
    const units = unitsIn(HIGH);
    const capture = [...units.slice(0, 2), ...units.slice(units.indexOf(units.filter(isSlice)[3]))];
    const { frames, warnings } = await decode(Buffer.concat(capture));
    expect(warnings).toEqual(['3 slices are left out: no key frame has come yet']);
    expect(pixelsOf(frames).equals(pixelsOf((await decode(HIGH)).frames.slice(9)))).toBe(true);
  });

  it('takes one refused slice among sound ones as damage', async () => {
    const units = unitsIn(randomStream(2, 4, { columns: 1, rows: 1 }));
    units.splice(units.findIndex(isSlice) + 1, 0, new Unit(1).ue(0, 3, 0).finish());
    const { frames, warnings } = await decode(Buffer.concat(units));
    expect(frames.length).toBe(4);
    expect(warnings).toEqual([expect.stringContaining('a slice is left out: the stream uses switching slices')]);
  });
});

describe('refuses by name', () => {
  it.each<[string, Partial<Settings>]>([
    ['interlace (MBAFF)', { interlace: 'mbaff' }],
    ['interlace (field pictures)', { interlace: 'fields' }],
    ['slice groups', { sliceGroups: 2 }],
    ['10-bit samples', { depth: 10 }],
    ['4:0:0', { chromaFormat: 0 }],
    ['4:2:2', { chromaFormat: 2 }],
    ['4:4:4', { chromaFormat: 3 }],
    ['lossless', { lossless: true }],
  ])('%s', async (tool, settings) => {
    await expect(decode(randomStream(1, 1, settings))).rejects.toMatchObject({ tool: expect.stringContaining(tool) });
  });

  it('references that do not fit', async () => {
    const sets = parameterSets({ ...DEFAULTS, columns: 120, rows: 68, references: 5 });
    const slices = unitsIn(randomStream(0, 1)).filter(isSlice);
    await expect(decode(Buffer.concat([sets, ...slices]))).rejects.toThrow(
      '5 reference frames of 1920 × 1088, but the 16 MiB of external memory hold 4',
    );
  });
});
