/** Every sample equals FFmpeg's, on the array. */
import '../../../support/reuse-machines.js';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { decodeAll } from '../../../support/video.js';
import { MATRIX } from './matrix.js';
import { randomStream } from './random-stream.js';
import { md5Of } from './streams.js';

const SEEDS = 60;
/** FFmpeg takes longer to start than to code a clip, so each run has this many. */
const BATCH = 30;

const NAMES = [
  ...MATRIX.map(([name]) => name),
  ...Array.from({ length: SEEDS }, (_, seed) => `random syntax, seed ${seed}`),
];
const folder = mkdtempSync(join(tmpdir(), 'arac-h264-'));

function ffmpeg(count: number, input: (clip: number) => string, output: (clip: number) => string): void {
  for (let first = 0; first < count; first += BATCH) {
    const clips = Array.from({ length: Math.min(BATCH, count - first) }, (_, k) => first + k);
    const words = [...clips.map(input), ...clips.map((clip) => `-map ${clip - first} ${output(clip)}`)];
    execFileSync('ffmpeg', `-nostdin -v error ${words.join(' ')}`.split(' '), { cwd: folder });
  }
}

beforeAll(() => {
  ffmpeg(
    MATRIX.length,
    (clip) => `-f lavfi -i ${MATRIX[clip][1]}`,
    (clip) => `-pix_fmt yuv420p -threads 1 -c:v libx264 ${MATRIX[clip][2]} ${clip}.264`,
  );
  for (let seed = 0; seed < SEEDS; seed++)
    writeFileSync(join(folder, `${MATRIX.length + seed}.264`), randomStream(seed));
  ffmpeg(
    NAMES.length,
    (clip) => `-threads 1 -i ${clip}.264`,
    (clip) => `-fps_mode passthrough -f md5 ${clip}.md5`,
  );
});

afterAll(() => rmSync(folder, { recursive: true, force: true }));

it.each(NAMES.map((name, clip) => [name, clip] as const))('%s', async (_, clip) => {
  const { frames, warnings } = await decodeAll(join(folder, `${clip}.264`));
  expect(`MD5=${md5Of(frames)}\n`).toBe(readFileSync(join(folder, `${clip}.md5`), 'utf8'));
  expect(warnings).toEqual([]);
});
