/** A clip comes out with the frames, the length and the shape that FFmpeg finds in its source. */
import { execFileSync, spawn } from 'node:child_process';
import { createReadStream, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { decodeVideo } from '../../../../index.js';
import { be32 } from '../../containers/builders.js';
import { decodeAll, pixelsOf } from '../../../support/video.js';
import { arac, workspace } from '../../../workspace.js';

const ROOT = resolve(import.meta.dirname, '../../../..');
const SOURCE = '-f lavfi -i testsrc2=s=176x144:r=25:d=2';
/** Every frame for a second, and then every fifth. */
const SLOWING = '-vf select=lt(n\\,25)+not(mod(n+1\\,5)) -fps_mode vfr';

/** Runs FFmpeg commands in a new folder, and gives the path that the last one writes. */
function make(...commands: string[]): string {
  const files = workspace();
  for (const command of commands) {
    execFileSync('ffmpeg', `-nostdin -v fatal ${command}`.split(' '), { cwd: files.folder });
  }
  return files.path(commands.at(-1)!.split(' ').at(-1)!);
}

function probe(path: string, entries: string): string[] {
  const words = ['-v', 'fatal', '-select_streams', 'v:0', '-show_entries', entries, '-of', 'default=nw=1:nk=1', path];
  return execFileSync('ffprobe', words).toString().trim().split('\n');
}

async function decode(path: string, ...flags: string[]) {
  const output = workspace().path('out.y4m');
  const { code, stderr } = await arac('decode', path, '-o', output, ...flags);
  expect(code, stderr).toBe(0);
  const [aspect, rate, seconds] = probe(output, 'stream=sample_aspect_ratio,r_frame_rate:format=duration');
  return { output, stderr, aspect, rate, seconds: Number(seconds) };
}

function rawFrames(path: string): Buffer {
  const words = ['-v', 'fatal', '-idct', 'faani', '-i', path, ...'-fps_mode passthrough -f rawvideo -'.split(' ')];
  return execFileSync('ffmpeg', words, { maxBuffer: 1 << 28 });
}

function expectSameFrames(output: string, source: string): void {
  const [ours, theirs] = [output, source].map(rawFrames);
  expect(ours.length).toBe(theirs.length);
  expect(ours.reduce((most, value, at) => Math.max(most, Math.abs(value - theirs[at])), 0)).toBeLessThan(4);
}

const A_MP4 = `${SOURCE} -c:v mpeg4 a.mp4`;
const WITH_B = `${SOURCE} -c:v mpeg2video -bf 2 b.mp4`;

it.each<[string, string[], string]>([
  ['empty chunks', [A_MP4, '-i a.mp4 -c copy a.avi'], '25/1'],
  ['empty chunks, reordered', [WITH_B, '-i b.mp4 -c copy b.avi'], '25/1'],
  ['H.263 on its own clock', [`${SOURCE} -c:v h263 a.h263`], '25/1'],
  ['H.263 that skips pictures', [`${SOURCE},fps=10 -c:v h263 a.h263`], '10/1'],
  ['the times of VOPs', [`${SOURCE},fps=12.5 -c:v mpeg4 a.m4v`], '25/2'],
  ['a container that halves the rate', [WITH_B.replace('d=2', 'd=1'), '-itsscale 2 -i b.mp4 -c copy b.mkv'], '25/2'],
  ['milliseconds', [`${SOURCE},fps=30000/1001 -c:v mpeg4 a.mkv`], '30000/1001'],
  ...['mp4', 'mkv', 'ts', 'avi', '264'].map((kind): [string, string[], string] => [
    `H.264's reordering in ${kind}`,
    [`${SOURCE} -c:v libx264 -bf 3 a.${kind}`],
    '25/1',
  ]),
  ['sparse stamps', [`${SOURCE} -c:v mpeg2video -bf 2 -q:v 31 a.vob`], '25/1'],
  ['fragments', [`${SOURCE} -c:v mpeg2video -bf 2 -movflags frag_keyframe+empty_moov a.mp4`], '25/1'],
])('lasts two seconds with %s', async (_, commands, rate) => {
  const source = make(...commands);
  const decoded = await decode(source);
  expect([decoded.rate, decoded.stderr]).toEqual([rate, '']);
  expect(Math.abs(decoded.seconds - 2)).toBeLessThan(0.01);
  expectSameFrames(decoded.output, source);
});

it.each([
  ['mpeg4/lavc52_4mv.avi', 5.8],
  // Its last frame starts 597 ticks after its first, and lasts as long as the others do on average.
  ['h263/pv_2way.h263', (19.92 * 179) / 178],
])('gives %s its length', async (name, seconds) => {
  expect((await decode(resolve(ROOT, '../shared/streams', name))).seconds).toBeCloseTo(seconds, 1);
});

describe.each(['mpeg4 a.mp4', 'mpeg4 a.avi', 'h263 a.mkv', 'libx264 -bf 0 a.ts', 'mpeg4 -f m4v a.m4v'])(
  'a varying rate in %s',
  (format) => {
    const command = `${SOURCE} ${SLOWING} -c:v ${format}`;

    it("keeps its length with a warning, and gives each frame FFmpeg's time", async () => {
      const source = make(command);
      const { seconds, stderr } = await decode(source);
      expect(Math.abs(seconds - 2)).toBeLessThan(0.03);
      expect(stderr).toContain('--repeat-frames');
      const times = probe(source, 'frame=best_effort_timestamp_time').map(Number);
      const { frames } = await decodeAll(source);
      expect(frames.map(({ time }) => time)).toEqual(times.map((time) => expect.closeTo(time - times[0], 3)));
    });

    it('repeats frames when asked', async () => {
      const source = make(command);
      const { output, rate, stderr } = await decode(source, '--repeat-frames');
      const { frames } = await decodeAll(source);
      const shown = Array.from({ length: 50 }, (_, n) => frames[n < 25 ? n : 24 + Math.floor((n - 24) / 5)]);
      expect([
        rate,
        stderr,
        rawFrames(output)
          .subarray(0, 50 * 38016)
          .equals(pixelsOf(shown)),
      ]).toEqual(['25/1', '', true]);
    });
  },
);

it('corrects the header of a file whose rate changes after the part that is surveyed', async () => {
  const source = make(`${SOURCE},noise=alls=100:allf=t,scale=352:288 ${SLOWING} -c:v mpeg4 -qmin 1 -q:v 1 a.mkv`);
  expect((await decodeAll(source, { frames: 1 })).frames[0].format.frameRate).toEqual({
    numerator: 25,
    denominator: 1,
  });
  const { output, rate } = await decode(source);
  expect(rate).toBe('15/1');
  expectSameFrames(output, source);
});

it.each(['a.m2v', 'a.ts'])('gives film with 3:2 flags its own rate in %s', async (name) => {
  const path = make(`${SOURCE},fps=30000/1001 -frames:v 48 -c:v mpeg2video -flags +ildct -f mpeg2video film.m2v`);
  const bytes = readFileSync(path);
  for (let at = 0, count = 0; (at = bytes.indexOf(Buffer.of(0, 0, 1, 0xb5), at + 1)) >= 0;) {
    if (bytes[at + 4] >> 4 !== 8) continue;
    bytes[at + 7] = (bytes[at + 7] & 0x7d) | [0x82, 0, 0x02, 0x80][count++ % 4];
    bytes[at + 8] |= 0x80;
  }
  writeFileSync(path, bytes);
  const { rate, stderr } = await decode(make(`-fflags +genpts -i ${path} -c copy ${name}`));
  expect([rate, stderr]).toEqual(['24000/1001', '']);
});

it.each([
  ['its start', [A_MP4, '-ss 0.6 -i a.mp4 -c copy cut.mp4']],
  ['H.264', [`${SOURCE} -c:v libx264 -g 20 a.mp4`, '-ss 0.93 -i a.mp4 -t 0.7 -c copy cut.mp4']],
  ['reordered frames', [WITH_B, '-ss 0.55 -i b.mp4 -t 0.9 -c copy cut.mov']],
])("gives FFmpeg's frames where an edit list trims %s", async (_, commands) => {
  const source = make(...commands);
  expectSameFrames((await decode(source)).output, source);
});

it("gives FFmpeg's frames where edits skip and go back", async () => {
  const bytes = readFileSync(make(WITH_B));
  const at = bytes.indexOf('elst') + 8;
  const lead = bytes.readUInt32BE(at + 8);
  const edits = Buffer.from(be32(2, 400, lead + 30 * 512, 1 << 16, 200, lead + 3 * 512, 1 << 16));
  const edited = Buffer.concat([bytes.subarray(0, at), edits, bytes.subarray(at + 16)]);
  for (const box of ['moov', 'trak', 'edts', 'elst'].map((type) => edited.lastIndexOf(type, at) - 4)) {
    edited.writeUInt32BE(edited.readUInt32BE(box) + 12, box);
  }
  const source = workspace().write('edited.mp4', edited);
  const { output, seconds } = await decode(source);
  expect(seconds).toBe(0.6);
  expectSameFrames(output, source);
});

it.each(['mp4', 'mkv', 'avi'])("takes the container's aspect in %s", async (extension) => {
  const source = make(A_MP4, `-i a.mp4 -c copy -aspect 16:9 b.${extension}`);
  expect((await decode(source)).aspect).toBe('16:11');
});

it('warns of a rotation', async () => {
  const source = make(A_MP4, '-i a.mp4 -c copy -metadata:s:v rotate=90 b.mp4');
  const [counterclockwise] = probe(source, 'stream_side_data=rotation').map(Number);
  expect((await decode(source)).stderr).toContain(`rotated by ${(360 - counterclockwise) % 360}° clockwise`);
});

it.each([
  ['another PID', '-c:v mpeg2video -mpegts_start_pid 0x300', 4, /^$/],
  ['another program', '-c:v mpeg2video -mpegts_start_pid 0x300 -mpegts_service_id 7 -mpegts_pmt_start_pid 99', 4, /^$/],
  ['another codec', '-c:v mpeg4', 2, /another codec/],
])('follows joined transport streams, or warns, where the second has %s', async (_, options, length, warning) => {
  const parts = ['-c:v mpeg2video', options].map((each) => readFileSync(make(`${SOURCE} ${each} a.ts`)));
  const { seconds, stderr } = await decode(workspace().write('joined.ts', Buffer.concat(parts)));
  expect([seconds, stderr]).toEqual([length, expect.stringMatching(warning)]);
});

it.each([
  ['720x1280', 'mpeg4 a.mp4'],
  ['1080x1920', 'mpeg2video -bf 1 a.ts'],
  ['4000x400', 'mpeg4 a.avi'],
  ['320x3000', 'mpeg2video a.m2v'],
])('decodes pictures of %s', async (size, format) => {
  const source = make(`-f lavfi -i testsrc2=s=${size},scroll=h=0.003:v=0.004 -frames:v 3 -c:v ${format}`);
  expectSameFrames((await decode(source)).output, source);
});

it.each([
  ['WTV', '-c:v mpeg2video a.wtv'],
  ['B-VOPs', '-c:v mpeg4 -bf 2 -vtag XVID a.avi'],
  ['PLUSPTYPE', '-c:v h263p a.avi'],
  ['HEVC', '-c:v libx265 -x265-params log-level=none a.mkv'],
  ['area of 1920 × 1088', '-s 2560x1440 -c:v mpeg4 a.mp4'],
])('refuses %s with a command that converts it', async (name, options) => {
  const { code, stderr } = await arac('decode', make(`${SOURCE} -t 0.2 ${options}`));
  expect([code, stderr]).toEqual([1, expect.stringContaining(name)]);
  const converted = make(/ffmpeg (.*)/.exec(stderr)![1]);
  expect((await decodeAll(converted)).frames).toHaveLength(5);
});

it('refuses video in a container that it has no name for', async () => {
  const bytes = readFileSync(make(`${SOURCE} -c:v mpeg2video a.wtv`)).fill(7, 0, 16);
  await expect(decodeAll(bytes)).rejects.toThrow('container of an unknown kind');
});

describe.each(['mpeg2video a.m2v', 'mpeg2video a.ts', 'mpeg2video a.vob', 'h263 a.avi', 'mpeg4 a.mkv'])(
  '%s',
  (format) => {
    it('gives frames from a pipe that stays open', async () => {
      async function* stalling() {
        yield* createReadStream(make(`${SOURCE} -q:v 20 -c:v ${format}`));
        await new Promise(() => {});
      }
      let count = 0;
      for await (const frame of decodeVideo(stalling(), { frames: 45 })) count += frame.planes.length / 3;
      expect(count).toBe(45);
    });
  },
);

it('writes frames as they arrive on a pipe that does not block', async () => {
  const command = ['dist/cli/main.js', 'decode', '-', '-o', '-', '--jobs', '2'];
  const unblock = 'use Fcntl; fcntl(STDIN, F_SETFL, O_NONBLOCK); exec @ARGV';
  const child = spawn('perl', ['-e', unblock, process.execPath, ...command], { cwd: ROOT });
  const ended = new Promise((done) => child.on('close', done));
  child.stdin.write(readFileSync(make(`${SOURCE} -c:v mpeg4 -f m4v a.m4v`)));
  let bytes = 0;
  for await (const chunk of child.stdout) if ((bytes += chunk.length) > 49 * 38016) child.stdin.end();
  expect([await ended, Math.floor(bytes / 38022)]).toEqual([0, 50]);
});
