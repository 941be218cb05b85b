import { describe, expect, it } from 'vitest';
import { readLayer } from '../../../../media/decoders/mpeg4/layer-header.js';
import { BitReader } from '../../../../media/decoders/common/bit-reader.js';
import { BitWriter } from '../../../support/bit-writer.js';
import { clamp } from '../../../support/dct.js';
import { decodeAll, pixelsOf } from '../../../support/video.js';
import { type Clip, grey, list, type Macroblock, type Picture, randomClip, SKIPPED } from '../h263/clip.js';
import { writeH263 } from '../h263/writer.js';
import { type LayerFields, layerHeader, objectHeaders, PARTITIONED, writeMpeg4 } from './writer.js';

const STILL: Picture = { type: 'I', quantiser: 1, macroblocks: [grey('mpeg4')] };
const TINY: Clip = { width: 16, height: 16, pictures: [STILL, STILL] };

async function expectSamePictures(stream: Uint8Array, other: Uint8Array): Promise<void> {
  const [one, two] = [await decodeAll(stream), await decodeAll(other)];
  expect([...one.warnings, ...two.warnings]).toEqual([]);
  expect(pixelsOf(one.frames).equals(pixelsOf(two.frames))).toBe(true);
}

it('gives the same pictures with data partitioning', async () => {
  const clip = randomClip(1, 'mpeg4', 70, 50, 'IPPPIPPP');
  await expectSamePictures(writeMpeg4(clip), writeMpeg4(clip, PARTITIONED));
});

it('gives the same pictures for every intra_dc_vlc_thr', async () => {
  const clip = randomClip(5, 'mpeg4', 48, 48, 'IPIPIPIP');
  const withThreshold = (threshold: (index: number) => number) =>
    writeMpeg4({ ...clip, pictures: clip.pictures.map((one, index) => ({ ...one, dcThreshold: threshold(index) })) });
  await expectSamePictures(
    withThreshold(() => 0),
    withThreshold((index) => index),
  );
});

it('decodes the short header as H.263', async () => {
  const pictures = writeH263(randomClip(1, 'h263', 128, 96, 'IP'));
  await expectSamePictures(Buffer.concat([objectHeaders(), pictures]), pictures);
});

it.each([0, 1])('predicts from anywhere outside the picture, with rounding type %i', async (rounding) => {
  const [reference] = randomClip(6, 'mpeg4', 16, 16, 'I').pictures;
  const offsets = [-300, -33, -9, -1, 0, 1, 14, 31, 301];
  const vectors = offsets.flatMap((x) => offsets.map((y) => [x, y]));
  const pictures = vectors.flatMap((differences): Picture[] => [
    reference,
    { type: 'P', quantiser: 1, fcode: 5, rounding, macroblocks: [{ ...SKIPPED, type: 'inter', differences }] },
  ]);
  const { frames } = await decodeAll(writeMpeg4({ width: 16, height: 16, pictures }));
  const predicted = (vector: number[], plane: number) => {
    const size = plane === 0 ? 16 : 8;
    const [dx, dy] = plane === 0 ? vector : vector.map((half) => (half >> 1) | (half & 1));
    const pixel = (x: number, y: number) =>
      frames[0].planes[plane][size * clamp(y >> 1, 0, size - 1) + clamp(x >> 1, 0, size - 1)];
    return list(size * size, (at) => {
      const [x, y] = [2 * (at % size) + dx, 2 * Math.floor(at / size) + dy];
      return (pixel(x, y) + pixel(x + 1, y) + pixel(x, y + 1) + pixel(x + 1, y + 1) + 2 - rounding) >> 2;
    });
  };
  vectors.forEach((vector, index) => {
    const planes = frames[2 * index + 1].planes.map((pixels) => [...pixels]);
    expect(planes, `vector ${vector}`).toEqual(list(3, (plane) => predicted(vector, plane)));
  });
});

it('rounds a flat block that lies between two levels to the even one', async () => {
  // The DC levels are 22 and 26, and dc_scaler is 46: 126.5 and 149.5.
  const macroblock: Macroblock = { type: 'intra', blocks: [[0], [4], [0], [0], [0], [0]] };
  const { frames } = await decodeAll(
    writeMpeg4({ ...TINY, pictures: [{ ...STILL, quantiser: 31, macroblocks: [macroblock] }] }),
  );
  expect([...frames[0].planes[0].subarray(0, 16)]).toEqual([...list(8, () => 126), ...list(8, () => 150)]);
});

it('gives no frame for a VOP that is not coded, but keeps its time', async () => {
  const uncoded: Picture = { type: 'P', quantiser: 1, macroblocks: [] };
  const { frames, warnings } = await decodeAll(
    writeMpeg4({ ...TINY, pictures: [STILL, uncoded, uncoded, STILL, uncoded] }),
  );
  expect([frames.map(({ time }) => time), warnings]).toEqual([[0, expect.closeTo(3 / 15)], []]);
  expect(frames[0].format.frameRate).toEqual({ numerator: 6, denominator: 1 });
});

it.each<[LayerFields, number[], number[]]>([
  [{}, [15, 1], [1, 1]],
  [{ fixedRate: '1 00100', aspect: '0100' }, [15, 2], [16, 11]],
  [{ aspect: '1111 0100 0000 0010 1101', control: `1 01 1 1 ${'1'.repeat(79)}` }, [15, 1], [64, 45]],
])('finds the rate and aspect of %o', async (fields, rate, aspect) => {
  const [{ format }] = (await decodeAll(writeMpeg4(TINY, fields))).frames;
  expect([format.frameRate!, format.pixelAspect!].map(Object.values)).toEqual([rate, aspect]);
});

it('follows a change of size', async () => {
  const stream = Buffer.concat([writeMpeg4(TINY), writeMpeg4(randomClip(1, 'mpeg4', 33, 18, 'IP'))]);
  const { frames } = await decodeAll(stream);
  expect(frames.map(({ planes }) => planes[0].length)).toEqual([256, 256, 594, 594]);
  expect(frames[1].planes[0]).toEqual(new Uint8Array(256).fill(128));
});

describe.each<LayerFields>([{}, PARTITIONED])('damage with %o', (fields) => {
  /** Each macroblock is a packet, of the level 128 + `step`. */
  const picture = (step: number): Picture => {
    const macroblock: Macroblock = { type: 'intra', blocks: [[step], [0], [0], [0], [0], [0]] };
    const macroblocks = list(4, (at) => ({ ...macroblock, resync: at > 0 ? { quantiser: 1 } : undefined }));
    return { type: 'I', quantiser: 1, macroblocks };
  };
  const stream = writeMpeg4({ width: 64, height: 16, pictures: [picture(-50), picture(50)] }, fields);
  const lastVop = stream.lastIndexOf('000001b6', undefined, 'hex');
  const markers = [...stream.keys()].filter(
    (at) => at > lastVop && stream.subarray(at, at + 2).equals(Buffer.alloc(2)),
  );

  it.each([
    [
      'a lost packet',
      Buffer.concat([stream.subarray(0, markers[0]), stream.subarray(markers[1])]),
      [178, 78, 178, 178],
    ],
    ['a bad code', Buffer.from(stream).fill(0x80, markers[1] + 3, markers[2]), [178, 178, 78, 178]],
    ['a cut', stream.subarray(0, markers[1] + 5), [178, 178, 78, 78]],
    ['a bad VOP header', Buffer.from(stream).fill(0x80, lastVop + 4, lastVop + 5), [78, 78, 78, 78]],
  ])('conceals %s, and no more', async (_, damaged, levels) => {
    const { frames, report, warnings } = await decodeAll(damaged);
    expect(list(4, (at) => frames[1].planes[0][16 * at])).toEqual(levels);
    expect(report.concealedMacroblocks).toBe(levels.filter((level) => level === 78).length);
    expect(warnings).toEqual([expect.stringMatching(/^picture 2: /)]);
  });
});

describe('refusals', () => {
  it.each<[string, LayerFields]>([
    ['Studio profiles', { objectType: '0000 1111' }],
    ['fine granularity scalability', { objectType: '0001 0010' }],
    ['shape coding', { shape: '01' }],
    ['interlaced video', { interlaced: '1' }],
    ['OBMC', { obmcDisable: '0' }],
    ['static sprites', { sprite: '01' }],
    ['GMC', { sprite: '10' }],
    ['other than 8 bits', { not8Bit: '1' }],
    ['MPEG quantisation', { quantType: '1' }],
    ['quarter pixels', { quarterSample: '1' }],
    ['complexity estimation', { complexityDisable: '0' }],
    ['reversible codes', { partitioning: '11' }],
    ['NEWPRED', { newpred: '1' }],
    ['reduced-resolution', { reducedResolution: '1' }],
    ['scalability', { scalability: '1' }],
  ])('names %s', (tool, fields) => {
    expect(() => readLayer(new BitReader(layerHeader(TINY, fields), 32))).toThrow(tool);
  });

  it('names B-VOPs, at the second if the layer rules them out', async () => {
    const bVop = new BitWriter().startCode(0xb6).code('10 0 1 00001 1 1').bits(16, -1).bytes();
    await expect(decodeAll(Buffer.concat([writeMpeg4(TINY, { control: '1 01 0 0' }), bVop]))).rejects.toThrow('B-VOPs');
    await expect(decodeAll(Buffer.concat([writeMpeg4(TINY), bVop, bVop]))).rejects.toThrow('B-VOPs');
    const { warnings } = await decodeAll(Buffer.concat([writeMpeg4(TINY), bVop]));
    expect(warnings).toEqual([expect.stringContaining('B-VOP')]);
  });

  it('leaves out the VOPs of one refused layer among sound ones', async () => {
    const [sound, refused] = [writeMpeg4(TINY), writeMpeg4(TINY, { quarterSample: '1' })];
    const { frames, warnings } = await decodeAll(Buffer.concat([sound, refused, sound]));
    expect([frames.length, warnings]).toEqual([4, [expect.stringContaining('quarter pixels')]]);
    await expect(decodeAll(Buffer.concat([sound, refused, refused]))).rejects.toThrow('quarter pixels');
    await expect(decodeAll(refused)).rejects.toThrow('quarter pixels');
  });

  it('names objects that are not video', async () => {
    await expect(decodeAll(Buffer.concat([objectHeaders('0011'), writeMpeg4(TINY)]))).rejects.toThrow('mesh');
  });

  it('gives the limit of size', async () => {
    const stream = Buffer.concat([objectHeaders(), layerHeader({ width: 8191, height: 8191 }), writeMpeg4(TINY)]);
    await expect(decodeAll(stream)).rejects.toThrow('8191 × 8191, but the limit is');
  });
});
