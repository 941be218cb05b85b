/** Worker threads need the built package, so this runs after `npm run build`. */
import { execFileSync, spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { expect, it } from 'vitest';
import type { DecodeOptions, DecodeReport } from '../../../../media/decoders/common/index.js';
import { sample } from '../../../support/video.js';
import { workspace } from '../../../workspace.js';

const ROOT = resolve(import.meta.dirname, '../../../..');

it.each(['bench/mpeg2-sd-6M.m2v', 'mpeg2/mpeg2_field_encoding.ts', 'mpeg4/bbb_cif.m4v'])(
  'gives the same pictures and cycles for %s on three threads as on one',
  (stream) => {
    const files = workspace();
    const [one, three] = [1, 3].map((jobs) => {
      const command = ['dist/cli/main.js', 'decode', `../shared/streams/${stream}`, '--json', '--jobs', `${jobs}`];
      const json = execFileSync(process.execPath, [...command, '-o', files.path(`${jobs}.y4m`)], { cwd: ROOT });
      return JSON.parse(json.toString()) as DecodeReport;
    });
    expect([one.threads, three.threads]).toEqual([1, 3]);
    expect(three.cycles).toBe(one.cycles);
    expect(three.contexts).toEqual(one.contexts);
    expect(files.read('3.y4m').equals(files.read('1.y4m'))).toBe(true);
  },
);

/** Decodes with the built library in a process of its own, and gives what could be seen at each frame. */
function watch(stream: Uint8Array, options: DecodeOptions): { frames: unknown[]; threads: number; fault?: string } {
  const script = `
    import { createHash } from 'node:crypto';
    import { decodeVideo } from './dist/index.js';
    const video = decodeVideo(process.stdin, ${JSON.stringify(options)});
    const seen = { frames: [] };
    try {
      for await (const { planes, macroblockCycles = [] } of video) {
        const { cycles, macroblocks, threads } = video.report();
        const digest = createHash('md5').update(Buffer.concat(planes)).update(macroblockCycles.join()).digest('hex');
        seen.frames.push([digest, cycles, macroblocks]);
        seen.threads = threads;
      }
    } catch (error) {
      seen.fault = error.userFacing && error.message;
    }
    console.log(JSON.stringify(seen));
    process.stdin.destroy();`;
  const file = workspace().write('watch.mjs', script.replace('./dist', resolve(ROOT, 'dist')));
  return JSON.parse(execFileSync(process.execPath, [file], { input: stream }).toString());
}

const repeated = (name: string, times: number) => Buffer.concat(Array(times).fill(sample(name)));

it.each([
  ['MPEG-2', repeated('mpeg2.m2v', 20)],
  ['H.263', repeated('h263.263', 80)],
])('gives the same frames, maps and reports of %s along the way, on any number of threads', (_, stream) => {
  const [one, two, five] = [1, 2, 5].map((jobs) => watch(stream, { jobs, macroblockCycles: true }));
  expect([one.threads, two.threads]).toEqual([1, 2]);
  expect(two.frames).toEqual(one.frames);
  expect(five.frames).toEqual(one.frames);
});

it.each(['ideal', 'embedded'])('does so too where four copies of the decoder share the buses of %s', (system) => {
  const options = { arch: 'aram-x6', system, macroblockCycles: true };
  const [one, two] = [1, 2].map((jobs) => watch(repeated('mpeg2.m2v', 6), { ...options, jobs }));
  expect([one.threads, two.threads]).toEqual([1, 2]);
  expect(two.frames).toEqual(one.frames);
});

it('warns of a worker that dies as it starts, and does without it', () => {
  const killer = workspace().write(
    'killer.cjs',
    "if (!require('worker_threads').isMainThread) throw new Error('no room');",
  );
  const command = ['--require', killer, 'dist/cli/main.js', 'decode', '-', '--json', '--jobs', '2'];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, {
    cwd: ROOT,
    input: repeated('h263.263', 80),
  });
  expect([status, JSON.parse(`${stdout}`)]).toMatchObject([0, { frames: 80 * 15, threads: 1 }]);
  expect(`${stderr}`).toContain('a thread could not start, so the others do its work: no room');
});

it('ends with the fault of whichever thread meets one', () => {
  const clip = (...args: string[]) =>
    execFileSync('ffmpeg', [
      '-v',
      'error',
      '-f',
      'lavfi',
      '-i',
      'color=size=704x576',
      ...args,
      '-f',
      'mpeg2video',
      '-',
    ]);
  // Only skipped macroblocks make a launch as long as the limit, and the first pictures have none.
  const stream = Buffer.concat([clip('-frames', '30', '-g', '1'), clip('-frames', '20')]);
  for (const jobs of [1, 2, 4]) {
    expect(watch(stream, { jobs, maxCycles: 3000 }).fault).toBe('kernel `mc` was still running after 3,000 cycles');
  }
});
