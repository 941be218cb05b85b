import { describe, expect, it } from 'vitest';
import { demux } from '../../../media/containers/index.js';
import { asFile, asPipe, be32, extract, filler, join, MPEG4_HEADERS, mpeg4Pictures } from './builders.js';
import { checkDamage } from './damage.js';

type Part = Parameters<typeof join>[number];

const idOf = (id: number) => Buffer.from(id.toString(16), 'hex');
const element = (id: number, ...parts: Part[]) =>
  join(idOf(id), be32(0x1000_0000 | join(...parts).length), join(...parts));
const unsized = (id: number, ...parts: Part[]) => join(idOf(id), [0xff], ...parts);
const block = (time: number, flags: number, ...parts: Part[]) => element(0xa3, [0x82, 0, time, flags], ...parts);
const cluster = (time: number, ...blocks: Part[]) => unsized(0x1f43b675, element(0xe7, be32(time)), ...blocks);

/** Sound is track 1 and video track 2, at 25 frames a second. */
function matroska(codec: string, configuration: Part, clusters: Part[], ...extra: Part[]): Buffer {
  const sound = element(0xae, element(0xd7, [1]), element(0x83, [2]));
  const sizes = [0xb0, 0xba, 0x54b0, 0x54ba].map((id, at) => element(id, be32([176, 144, 4, 3][at])));
  const video = element(
    0xae,
    ...[element(0xd7, [2]), element(0x83, [1]), element(0x86, codec), element(0x63a2, configuration)],
    ...[element(0x23e383, be32(40_000_000)), element(0xe0, ...sizes), ...extra],
  );
  return join(element(0x1a45dfa3), unsized(0x18538067, element(0x1654ae6b, sound, video), ...clusters));
}

const mpeg4 = (clusters: Part[], ...extra: Part[]) => matroska('V_MPEG4/ISO/ASP', MPEG4_HEADERS, clusters, ...extra);
const pictures = mpeg4Pictures(3);
const [first, second] = pictures.map(({ length }) => length);

describe.each([
  ['blocks of their own', pictures.map((data, n) => block(40 * n, 0, data))],
  ['groups', pictures.map((data, n) => element(0xa0, element(0xa1, [0x82, 0, 40 * n, 0], data)))],
  ["Xiph's lacing", [block(0, 2, [2, first, second], ...pictures)]],
  ["EBML's lacing", [block(0, 6, [2, 0x40, first, 0x80 + 63 + second - first], ...pictures)]],
])('frames in %s', (_, blocks) => {
  const file = mpeg4([cluster(1000, element(0xa3, [0x81, 0, 0, 0], filler(30)), ...blocks)]);

  it('come whole from a file or a pipe', async () => {
    for (const source of [asFile(file), asPipe(file, 7)]) {
      expect(await extract(source)).toEqual({
        container: 'matroska',
        codec: 'mpeg4',
        frameRate: { numerator: 25, denominator: 1 },
        pixelAspect: { numerator: 12, denominator: 11 },
        bytes: join(MPEG4_HEADERS, ...pictures),
        warnings: [],
      });
    }
  });

  it('have their times', async () => {
    const track = await demux(file);
    await track.lookAhead(file.length);
    const times = [0, first, first + second].map((at) => track.stamps.claim(MPEG4_HEADERS.length + at)?.time);
    expect(times).toEqual([1, 1.04, 1.08].map((time) => expect.closeTo(time)));
  });

  it('survive seeded damage', () => checkDamage(file, 60));
});

it('reads laces of one size, and puts stripped headers back', async () => {
  const stripping = element(0x5034, element(0x4254, [3]), element(0x4255, [0, 0, 1]));
  const laced = block(0, 4, [1], pictures[0].subarray(3), pictures[0].subarray(3));
  const { bytes } = await extract(mpeg4([cluster(0, laced)], element(0x6d80, element(0x6240, stripping))));
  expect(bytes).toEqual(join(MPEG4_HEADERS, pictures[0], pictures[0]));
});

it('goes on at the next cluster after damage', async () => {
  const [before, after] = [0, 2].map((n) => cluster(40 * n, block(0, 0, pictures[n])));
  const { bytes, warnings } = await extract(mpeg4([before, Buffer.alloc(25), after]));
  expect(bytes).toEqual(join(MPEG4_HEADERS, pictures[0], pictures[2]));
  expect(warnings).toEqual([expect.stringContaining('skipped 25 damaged bytes')]);
});

it.each([1, 2, 4])('gives H.264 start codes in place of lengths of %i bytes', async (size) => {
  const [sps, pps, ...slices] = [5, 3, 200, 9].map(filler);
  const record = join([1, 66, 0, 30, 0xfc + size - 1, 0xe1, 0, 5], sps, [1, 0, 3], pps);
  const sample = join(...slices.map((unit) => join(be32(unit.length).slice(-size), unit)));
  const { codec, bytes } = await extract(matroska('V_MPEG4/ISO/AVC', record, [cluster(0, block(0, 0, sample))]));
  expect([codec, bytes]).toEqual(['h264', join(...[sps, pps, ...slices].map((unit) => join(be32(1), unit)))]);
});

it.each([
  ['VP9', matroska('V_VP9', [], [])],
  ['"V_THEORA"', matroska('V_THEORA', [], [])],
  ['encrypted', mpeg4([], element(0x6d80, element(0x6240, element(0x5035))))],
])('refuses %s by name', (text, file) => expect(demux(file)).rejects.toThrow(text));
