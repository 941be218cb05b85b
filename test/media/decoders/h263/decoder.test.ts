import { describe, expect, it } from 'vitest';
import { BitWriter } from '../../../support/bit-writer.js';
import { decodeAll, pixelsOf } from '../../../support/video.js';
import { type Clip, list, type Macroblock, randomClip, SKIPPED } from './clip.js';
import { writeH263, writePicture } from './writer.js';

const COLUMNS = 8;

function flat(level: number): Macroblock {
  return { type: 'intra', blocks: list(6, () => [level]) };
}

/** Sub-QCIF pictures of one level each, with a header on every GOB. */
function flatClip(...levels: number[]): Clip {
  const resync = (address: number) => (address > 0 && address % COLUMNS === 0 ? { quantiser: 5 } : undefined);
  const pictures = levels.map((level) => list(48, (address) => ({ ...flat(level), resync: resync(address) })));
  return {
    width: 128,
    height: 96,
    pictures: pictures.map((macroblocks) => ({ type: 'I', quantiser: 5, macroblocks })),
  };
}

function lumaOfMacroblocks(luma: Uint8Array): number[] {
  return list(48, (address) => luma[16 * 128 * Math.floor(address / COLUMNS) + 16 * (address % COLUMNS)]);
}

it.each([
  [128, 96],
  [176, 144],
  [352, 288],
  [704, 576],
  [1408, 1152],
])('finds the last GOB of a picture of %i × %i', async (width, height) => {
  const count = (width * height) / 256;
  const lastGob = count - (width / 16) * Math.ceil(height / 288);
  const macroblocks = list(count, () => SKIPPED).with(lastGob, { ...flat(50), resync: { quantiser: 1 } });
  const stream = writeH263({ width, height, pictures: [{ type: 'P', quantiser: 1, macroblocks }] });
  const { frames, report, warnings } = await decodeAll(stream);
  expect(report).toMatchObject({ codec: 'h263', width, height, concealedMacroblocks: 0 });
  expect(frames[0].planes[0].indexOf(50)).toBe(256 * lastGob);
  expect(frames[0].format).toMatchObject({
    frameRate: { numerator: 30000, denominator: 1001 },
    pixelAspect: { numerator: 12, denominator: 11 },
  });
  expect(warnings).toEqual(['picture 1: its reference is missing, and grey stands in for it']);
});

it('passes over stuffing, PSUPP and the end-of-sequence code', async () => {
  const clip = randomClip(1, 'h263', 128, 96, 'IP');
  const bare = clip.pictures.map((picture) => ({
    ...picture,
    supplement: [],
    macroblocks: picture.macroblocks.map((macroblock) => ({ ...macroblock, stuffed: false })),
  }));
  const padded = { ...clip, pictures: clip.pictures.map((picture) => ({ ...picture, supplement: [255, 1] })) };
  const wanted = await decodeAll(writeH263({ ...clip, pictures: bare }));
  const { frames, warnings } = await decodeAll(Buffer.concat([writeH263(padded), Uint8Array.of(0, 0, 0xfc)]));
  expect(warnings).toEqual([]);
  expect(pixelsOf(frames).equals(pixelsOf(wanted.frames))).toBe(true);
});

it('spends nothing on a macroblock that is skipped again, and keeps its pixels', async () => {
  const [start] = flatClip(60).pictures;
  const skipped = list(48, () => SKIPPED);
  const later = [skipped, skipped, skipped.with(9, flat(200)), skipped, skipped];
  const pictures = [start, ...later.map((macroblocks) => ({ type: 'P', quantiser: 1, macroblocks }) as const)];
  const { frames } = await decodeAll(writeH263({ width: 128, height: 96, pictures }), { macroblockCycles: true });
  frames.forEach(({ planes }, index) => {
    expect(lumaOfMacroblocks(planes[0])).toEqual(list(48, () => 60).with(9, index < 3 ? 60 : 200));
  });
  const busy = frames.map(({ macroblockCycles }) => macroblockCycles!.filter((cycles) => cycles > 0).length);
  expect(busy).toEqual([48, 48, 0, 1, 1, 0]);
});

describe('damage', () => {
  const clip = flatClip(60, 200);
  const [first, second] = [0, 1].map((index) => Buffer.from(writePicture(clip, index)));

  it('costs only the rest of a GOB, which is copied from the picture before', async () => {
    const damaged = Buffer.from(second).fill(0x01, 150, 160);
    const { frames, report, warnings } = await decodeAll(Buffer.concat([first, damaged]));
    const levels = lumaOfMacroblocks(frames[1].planes[0]);
    expect(levels.slice(0, 20)).toEqual(list(20, () => 200));
    expect(levels.slice(23)).toEqual([60, ...list(24, () => 200)]);
    expect(report.concealedMacroblocks).toBe(levels.filter((level) => level === 60).length);
    expect(warnings).toEqual([expect.stringMatching(/^picture 2: invalid \w+ code at macroblock 2\d$/)]);
  });

  it('conceals what a cut takes', async () => {
    const { frames, report, warnings } = await decodeAll(Buffer.concat([first, second.subarray(0, 25)]));
    expect(lumaOfMacroblocks(frames[1].planes[0])).toEqual(list(48, (address) => (address < 2 ? 200 : 60)));
    expect(report.concealedMacroblocks).toBe(46);
    expect(warnings).toEqual(['picture 2: the data ends early at macroblock 2']);
  });

  it('takes a lone request for an annex as a damaged header', async () => {
    const { frames, warnings } = await decodeAll(writeH263(flatClip(60, 100, 200), ['0000', '0100']));
    expect(frames.map(({ planes }) => planes[0][0])).toEqual([60, 60, 200]);
    expect(warnings).toEqual([expect.stringContaining('arithmetic coding (Annex E) is taken as damaged')]);
  });
});

describe('refusals', () => {
  it.each([
    ['1000', 'unrestricted motion vectors (Annex D)'],
    ['0100', 'arithmetic coding (Annex E)'],
    ['0010', 'advanced prediction (Annex F)'],
    ['0001', 'PB-frames (Annex G)'],
  ])('names the mode of PTYPE %s', async (modes, tool) => {
    await expect(decodeAll(writeH263(flatClip(60, 200), [modes, modes]))).rejects.toThrow(tool);
  });

  it('refuses a last picture that asks for an annex', async () => {
    await expect(decodeAll(writeH263(flatClip(60, 200), ['0000', '0010']))).rejects.toThrow('Annex F');
  });

  it.each([
    ['001 0 0000 00001 1', 'continuous presence multipoint (Annex C)'],
    ['111 001 001 0 000 0000000 1000', 'H.263 version 2 (PLUSPTYPE),'],
    ['111 001 001 0 000 1100001 1000', '(Annex I), the deblocking filter (Annex J), modified quantisation (Annex T)'],
  ])('names what the header %s asks for', async (header, tool) => {
    const picture = new BitWriter().bits(22, 0b100000).bits(8, 0).code(`10 000 ${header}`).bits(32, -1).bytes();
    await expect(decodeAll(Buffer.concat([picture, picture]))).rejects.toThrow(tool);
  });
});
