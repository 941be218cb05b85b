/** FFmpeg decodes the same clips as the quick tests, which confirms the code tables, the writer and the model. */
import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import type { Clip } from './clip.js';
import { CLIPS, TABLE_CLIPS } from './clips.js';
import { displayOrder, largestError } from './model.js';
import { writeClip } from './writer.js';

function expectFfmpegAgrees(clip: Clip): void {
  const command = '-v error -xerror -flags +bitexact -idct faani -f mpegvideo -i - -fps_mode passthrough -f rawvideo -';
  const raw = execFileSync('ffmpeg', command.split(' '), { input: writeClip(clip) });
  const quarter = 64 * clip.columns * clip.rows;
  expect(raw.length).toBe(6 * quarter * clip.frames.length);
  const decoded = clip.frames.map((_, index) => {
    const frame = raw.subarray(6 * quarter * displayOrder(clip).indexOf(index));
    return [0, 4, 5].map((start) => frame.subarray(start * quarter));
  });
  expect(largestError(clip, decoded)).toBeLessThan(0.51);
}

it.each(Object.keys(CLIPS))('FFmpeg agrees with the model on %s', (name) => {
  for (let seed = 1; seed <= 6; seed++) expectFfmpegAgrees(CLIPS[name](seed));
});

it.each(Object.keys(TABLE_CLIPS))('FFmpeg agrees with the model on %s', (name) => {
  expectFfmpegAgrees(TABLE_CLIPS[name]());
});
