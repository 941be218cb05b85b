import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { demux, openFile, type Codec } from '../../../media/containers/index.js';
import { asPipe, extract } from './builders.js';
import { checkDamage } from './damage.js';

const STREAMS = path.resolve(import.meta.dirname, '../../../../shared/streams');
const RAW_FORMATS: Record<Codec, string> = { mpeg2: 'mpeg2video', h263: 'h263', mpeg4: 'm4v', h264: 'h264' };
const folder = mkdtempSync(path.join(tmpdir(), 'arac-containers-'));
afterAll(() => rmSync(folder, { recursive: true }));

function ffmpeg(...args: string[]): Buffer {
  return execFileSync('ffmpeg', ['-nostdin', '-v', 'fatal', ...args], { maxBuffer: 1 << 28 });
}

function encode(name: string, options: string): string {
  const file = path.join(folder, name);
  const sources = '-f lavfi -i sine=r=48000:d=1 -f lavfi -i testsrc2=s=176x144:r=30000/1001:d=1';
  ffmpeg(...`${sources} ${options}`.split(' '), file);
  return file;
}

/** Ours may have the decoder configuration before FFmpeg's bytes, and a cut packet after them. */
async function expectSameAsCopy(file: string, codec: Codec): Promise<void> {
  const opened = await openFile(file);
  const ours = await extract(opened.source);
  await opened.close();
  const theirs = ffmpeg('-i', file, '-map', '0:v:0', '-c', 'copy', '-copyinkf', '-f', RAW_FORMATS[codec], '-');
  expect(ours.codec).toBe(codec);
  const before = ours.bytes.indexOf(theirs);
  expect(before).toBeGreaterThanOrEqual(0);
  expect(before).toBeLessThan(['mp4', 'avi', 'matroska'].includes(ours.container) ? 100 : 1);
  expect(ours.bytes.length - before - theirs.length).toBeLessThan(ours.warnings.length > 0 ? 188 : 1);
  expect(ours.warnings.filter((warning) => !warning.includes('cut short'))).toEqual([]);
  expect((await extract(asPipe(readFileSync(file), 5000))).bytes.equals(ours.bytes)).toBe(true);
}

const shared = ['mpeg2', 'h263', 'mpeg4', 'bench'].flatMap((kind) =>
  readdirSync(path.join(STREAMS, kind)).map((name) => `${kind}/${name}`),
);

describe.each(shared)('%s', (name) => {
  const file = path.join(STREAMS, name);
  const codec = /mpeg2|h263|mpeg4/.exec(name)![0] as Codec;
  it("gives FFmpeg's bytes", () => expectSameAsCopy(file, codec));
  it('survives damage', () => checkDamage(readFileSync(file).subarray(0, 250_000), 40));
  it('is recognised from the middle of its elementary stream', async () => {
    const { bytes } = await extract(readFileSync(file));
    for (const part of [0.01, 0.1, 0.3, 0.5]) {
      const track = await demux(bytes.subarray(Math.floor(part * bytes.length)));
      expect([track.container, track.codec]).toEqual(['elementary', codec]);
    }
  });
});

it.each<[string, Codec, string]>([
  ['system.mpg', 'mpeg2', '-c:v mpeg1video'],
  ['vcd.mpg', 'mpeg2', '-c:v mpeg1video -f vcd'],
  ['dvd.vob', 'mpeg2', '-c:v mpeg2video -c:a ac3 -f dvd'],
  ['mpeg4.mpg', 'mpeg4', '-c:v mpeg4 -f vob'],
  ['mpeg2.ts', 'mpeg2', '-map 0 -map 1 -c:v mpeg2video -muxrate 2M'],
  ['mpeg4.ts', 'mpeg4', '-c:v mpeg4'],
  ['stamped.m2ts', 'mpeg2', '-c:v mpeg2video -c:a ac3'],
  ['last.mp4', 'mpeg4', '-map 0 -map 1 -c:v mpeg4'],
  ['first.mp4', 'mpeg4', '-c:v mpeg4 -movflags faststart'],
  ['fragments.mp4', 'mpeg4', '-map 0 -map 1 -c:v mpeg4 -movflags frag_keyframe+empty_moov'],
  ['mixed.mp4', 'mpeg4', '-c:v mpeg4 -movflags frag_keyframe'],
  ['chained.mp4', 'mpeg4', '-map 0 -map 1 -c:v mpeg4 -movflags frag_keyframe+empty_moov+omit_tfhd_offset'],
  ['dash.mp4', 'mpeg4', '-c:v mpeg4 -movflags frag_keyframe+dash'],
  ['mpeg2.mp4', 'mpeg2', '-c:v mpeg2video'],
  ['mpeg2.mov', 'mpeg2', '-c:v mpeg2video -c:a pcm_s16le'],
  ['h263.mov', 'h263', '-c:v h263'],
  ['h263.3gp', 'h263', '-c:v h263 -c:a aac'],
  ['xvid.avi', 'mpeg4', '-map 0 -map 1 -c:v mpeg4 -vtag XVID -c:a mp2'],
  ['global.avi', 'mpeg4', '-c:v mpeg4 -flags:v +global_header -c:a mp2'],
  ['streamed.avi', 'mpeg4', '-c:v mpeg4 -c:a mp2 -seekable 0'],
  ['h263.avi', 'h263', '-c:v h263 -c:a pcm_u8'],
  ['mpeg2.avi', 'mpeg2', '-c:v mpeg2video -an'],
  ['mpeg2.mkv', 'mpeg2', '-c:v mpeg2video'],
  ['live.mkv', 'mpeg4', '-c:v mpeg4 -live 1'],
  ['h263.mkv', 'h263', '-c:v h263'],
  ['h264.ts', 'h264', '-c:v libx264'],
  ['h264.mpg', 'h264', '-c:v libx264'],
  ['h264.avi', 'h264', '-c:v libx264 -an'],
])('reads %s as FFmpeg writes it', async (name, codec, options) => {
  const file = encode(name, `-vf setsar=12/11 ${options}`);
  await expectSameAsCopy(file, codec);
  const { container, frameRate, pixelAspect } = await extract(readFileSync(file));
  if (['mp4', 'avi', 'matroska'].includes(container)) {
    expect(frameRate).toEqual({ numerator: 30000, denominator: 1001 });
    expect(pixelAspect).toEqual({ numerator: 12, denominator: 11 });
  }
  await checkDamage(readFileSync(file), 40);
});

it.each([
  ['HEVC', 'f.hevc', '-c:v libx265 -x265-params log-level=none'],
  ['VP9', 'g.ivf', '-c:v libvpx-vp9'],
  ['MS-MPEG4', 'h.avi', '-c:v msmpeg4'],
  ['Motion JPEG', 'i.mp4', '-c:v mjpeg'],
  ['uncompressed', 'j.avi', '-c:v rawvideo'],
  ['VP8', 'k.webm', '-an -c:v libvpx'],
  ['Flash', 'l.flv', '-an'],
  ['ASF', 'm.wmv', '-an'],
  ['MXF', 'n.mxf', '-an'],
  ['audio only', 'o.mp2', '-vn'],
  ['no video', 'p.m4a', '-vn'],
  ['no video', 'q.ts', '-vn'],
  ['no video', 'r.mpg', '-vn'],
  ['no video', 's.avi', '-vn'],
])('refuses %s in %s by name', async (text, name, options) => {
  await expect(demux(readFileSync(encode(name, `-t 0.2 ${options}`)))).rejects.toThrow(text);
});
