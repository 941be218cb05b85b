import { describe, expect, it, vi } from 'vitest';
import { demux } from '../../../media/containers/index.js';
import { asFile, asPipe, avi, be32, box, extract, filler, join, mp4, pes, programStream } from './builders.js';
import { h263Pictures, H264_STREAM, MPEG4_HEADERS, mpeg2Pictures, mpeg4Pictures } from './builders.js';
import { transportPackets } from './builders.js';
import { checkDamage } from './damage.js';

const [mpeg2, h263, mpeg4] = [mpeg2Pictures(8), h263Pictures(8), mpeg4Pictures(8)];
const STREAMS = { mpeg2: join(...mpeg2), h263: join(...h263), mpeg4: join(MPEG4_HEADERS, ...mpeg4), h264: H264_STREAM };
const packets = transportPackets(mpeg2);

const FILES = [
  ['MPEG-2', 'elementary', 'mpeg2', STREAMS.mpeg2],
  ['H.263', 'elementary', 'h263', STREAMS.h263],
  ['MPEG-4', 'elementary', 'mpeg4', STREAMS.mpeg4],
  ['H.264', 'elementary', 'h264', H264_STREAM],
  ['H.264 in packs', 'program', 'h264', programStream([H264_STREAM], 2)],
  ['H.264 in packets', 'transport', 'h264', join(...transportPackets([H264_STREAM], 0x1b))],
  ['MPEG-1 packs', 'program', 'mpeg2', programStream(mpeg2, 1)],
  ['MPEG-2 packs', 'program', 'mpeg2', programStream(mpeg2, 2)],
  ['MPEG-4 in packs', 'program', 'mpeg4', programStream([MPEG4_HEADERS, ...mpeg4], 2)],
  ['188-byte packets', 'transport', 'mpeg2', join(...packets)],
  ['192-byte packets', 'transport', 'mpeg2', join(...packets.map((packet) => join([1, 2, 3, 4], packet)))],
  ['204-byte packets', 'transport', 'mpeg2', join(...packets.map((packet) => join(packet, filler(16))))],
  ['a start in mid-packet', 'transport', 'mpeg2', join(packets[4].subarray(70), ...packets)],
  ['H.263 as private data', 'transport', 'h263', join(...transportPackets(h263, 6))],
  ['MP4, index first', 'mp4', 'mpeg4', mp4(mpeg4, { layout: 'index-first' })],
  ['MP4, index last', 'mp4', 'mpeg4', mp4(mpeg4, { layout: 'index-last' })],
  ['MP4 in fragments', 'mp4', 'mpeg4', mp4(mpeg4, { layout: 'fragmented' })],
  ['3GP', 'mp4', 'h263', mp4(h263, { layout: 'index-last', entry: 's263' })],
  ['AVI', 'avi', 'mpeg4', avi(mpeg4, 'XVID', MPEG4_HEADERS)],
  ['AVI with an unknown code', 'avi', 'h263', avi(h263, 'ABCD')],
] as const;

describe.each(FILES)('%s', (_, container, codec, file) => {
  it('gives the same elementary stream from memory, a file and a pipe', async () => {
    const timing = ['mp4', 'avi'].includes(container) && {
      frameRate: { numerator: 30000, denominator: 1001 },
      pixelAspect: { numerator: 12, denominator: 11 },
    };
    for (const source of [file, asFile(file), asPipe(file), asPipe(file, 1)]) {
      expect(await extract(source)).toEqual({ container, codec, ...timing, bytes: STREAMS[codec], warnings: [] });
    }
  });

  it('survives seeded damage, and prints nothing', async () => {
    const printed = vi.spyOn(console, 'error');
    await checkDamage(file, 100);
    expect(printed).not.toHaveBeenCalled();
  });
});

describe('a capture that starts in mid-stream', () => {
  it.each(['mpeg2', 'h263', 'mpeg4'] as const)('is recognised as %s', async (codec) => {
    const bytes = STREAMS[codec].subarray(77);
    expect(await extract(bytes)).toMatchObject({ container: 'elementary', codec, bytes });
  });

  it('is recognised as a program stream', async () => {
    const { container, bytes } = await extract(programStream(mpeg2, 2).subarray(700));
    expect([container, bytes]).toEqual(['program', join(...mpeg2.slice(1))]);
  });

  it('needs no program tables', async () => {
    const { bytes, warnings } = await extract(join(...packets.slice(3)));
    expect([bytes, warnings]).toEqual([STREAMS.mpeg2, ['no program table lists the video; taking PID 257']]);
  });
});

it("takes a short header behind MPEG-4's headers for MPEG-4", async () => {
  expect((await extract(join([0, 0, 1, 0], STREAMS.h263))).codec).toBe('mpeg4');
});

describe('damage', () => {
  const withoutSecondPacket = join(STREAMS.mpeg2.subarray(0, 170), STREAMS.mpeg2.subarray(170 + 184));

  it('reports a lost transport packet, and drops a repeated one', async () => {
    const { bytes, warnings } = await extract(join(...packets.toSpliced(4, 1, packets[3])));
    expect([bytes, warnings]).toEqual([withoutSecondPacket, ['lost 1 or more video packets before byte 940']]);
  });

  it('finds transport packets again after stray bytes', async () => {
    const { bytes, warnings } = await extract(join(...packets.toSpliced(9, 0, filler(50))));
    expect([bytes, warnings]).toEqual([STREAMS.mpeg2, ['skipped 50 damaged bytes at byte 1692']]);
  });

  it.each([
    ['program stream', programStream(mpeg2, 2), mpeg2],
    ['AVI file', avi(h263, 'H263'), h263],
  ])('loses only the picture whose bytes a %s lacks', async (_, file, pictures) => {
    const at = file.indexOf(pictures[3]) + 50;
    const { bytes, warnings } = await extract(join(file.subarray(0, at), file.subarray(at + 99)));
    expect(bytes.indexOf(join(...pictures.slice(0, 3)))).toBe(0);
    expect(bytes.includes(join(...pictures.slice(4)))).toBe(true);
    expect(warnings).not.toEqual([]);
  });

  it('gives the samples that a cut MP4 still has', async () => {
    const { bytes, warnings } = await extract(mp4(mpeg4, { layout: 'index-first' }).subarray(0, -50));
    expect([bytes, warnings]).toEqual([
      STREAMS.mpeg4.subarray(0, -30),
      ['30 bytes of video lie past the end of the file'],
    ]);
  });

  it('keeps the other samples of an MP4 when one size is damaged', async () => {
    const file = mp4(mpeg4, { layout: 'index-first' });
    file[file.indexOf('stsz') + 24] = 0x70;
    const { bytes, warnings } = await extract(file);
    expect(bytes).toEqual(join(MPEG4_HEADERS, ...mpeg4.toSpliced(3, 0, filler(20))));
    expect(warnings).toEqual([expect.stringContaining('overlap the next')]);
  });

  it('does not believe a count of four billion samples', async () => {
    const file = mp4(h263, { layout: 'index-first', entry: 's263' });
    file.set(be32(1, 0xffffffff), file.indexOf('stsz') + 8);
    await expect(demux(file)).rejects.toThrow('the MP4 file holds no video');
  });

  it('stops listing faults after twenty', async () => {
    const { warnings } = await extract(join(...Array(40).fill(join(programStream(mpeg2, 2), filler(9)))));
    expect(warnings).toHaveLength(21);
  });
});

describe('refusals', () => {
  const scrambled = packets.map((packet, n) => (n < 3 ? packet : packet.with(3, packet[3] | 0x80)));
  it.each([
    ['the input is empty', join()],
    ['not a video file of a known kind', join('hello, world\n')],
    ['not a video file of a known kind', Buffer.alloc(100_000)],
    ['Matroska', join([0x1a, 0x45, 0xdf, 0xa3], STREAMS.mpeg2)],
    ['audio only', join('RIFF', be32(0), 'WAVE')],
    ['WTV', join([0xb7, 0xd8, 0, 0x20, 0x37, 0x49, 0xda, 0x11], STREAMS.mpeg2)],
    ['container of an unknown kind', join('BOX!', ...mpeg2.map((data) => join(be32(9), data)))],
    ['HEVC', mp4(mpeg4, { layout: 'index-last', entry: 'hvc1' })],
    ['VP9', mp4(mpeg4, { layout: 'fragmented', entry: 'vp09' })],
    ['MS-MPEG4', avi(mpeg4, 'DIV3')],
    ['unknown kind ("ABCD")', avi([filler(99), filler(99)], 'ABCD')],
    ['scrambled', join(...scrambled)],
    ['holds no video track', mp4(mpeg4, { layout: 'index-last', handler: 'soun' })],
    ['program stream holds no video', join(programStream(mpeg2, 2).subarray(0, 16), pes(0xc0, filler(99)))],
    ['no index (moov box)', mp4(mpeg4, { layout: 'index-last' }).subarray(0, 900)],
  ])('names %s', async (text, file) => {
    await expect(demux(file)).rejects.toMatchObject({ userFacing: true, message: expect.stringContaining(text) });
  });

  it('holds at most 128 MiB of a piped MP4 whose index comes last', async () => {
    async function* endless(): AsyncGenerator<Uint8Array> {
      yield join(box('ftyp', 'isom'), be32(0), 'mdat');
      for (const block = new Uint8Array(1 << 20); ;) yield block;
    }
    await expect(demux(endless())).rejects.toThrow('at most 128 MiB');
  });
});

it.each([
  ['elementary', STREAMS.mpeg2],
  ['program', programStream(mpeg2, 2)],
  ['transport', join(...packets)],
  ['avi', avi(h263, 'H263')],
  ['mp4', mp4(mpeg4, { layout: 'fragmented' })],
])('reads an endless %s pipe only as far as it is asked to, and closes it', async (_, file) => {
  let [sent, received] = [0, 0];
  async function* endless(): AsyncGenerator<Uint8Array> {
    for (; ; sent += file.length) yield file;
  }
  const pipe = endless();
  for await (const chunk of (await demux(pipe)).chunks) if ((received += chunk.length) > 100_000) break;
  expect(sent).toBeLessThan(600_000);
  expect((await pipe.next()).done).toBe(true);
});
