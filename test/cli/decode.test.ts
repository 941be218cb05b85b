import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { decodeVideo, y4mFrame, y4mHeader } from '../../index.js';
import { arac, workspace } from '../workspace.js';

const SAMPLE = 'samples/mpeg2.m2v';

test("the file holds the library's frames, and the report counts them", async () => {
  const files = workspace();
  const { code, stdout } = await arac('decode', SAMPLE, '--frames', '2', '-o', files.path('out.y4m'), '--json');
  const frames = [];
  for await (const frame of decodeVideo(SAMPLE, { frames: 2 })) frames.push(frame);
  const expected = Buffer.concat([y4mHeader(frames[0].format), ...frames.map(({ planes }) => y4mFrame(planes))]);
  expect([code, files.read('out.y4m').equals(expected)]).toEqual([0, true]);
  const report = JSON.parse(stdout);
  expect(report).toMatchObject({ codec: 'mpeg2', frames: 2, width: frames[0].format.width, concealedMacroblocks: 0 });
  expect(report.cyclesPerMacroblock).toBe(report.cycles / report.macroblocks);
});

test('a damaged stream that still gives pictures succeeds, with a count of what was concealed', async () => {
  const damaged = workspace().write('damaged.m2v', readFileSync(SAMPLE).fill(0, 300, 400));
  const { code, stderr } = await arac('decode', damaged, '--frames', '1');
  expect([code, stderr]).toEqual([
    0,
    expect.stringMatching(/warning: the stream is damaged: \d+ macroblocks? concealed/),
  ]);
});

test('what is not a video leaves no output', async () => {
  const files = workspace();
  for (const stream of [files.write('notes.txt', 'no pictures here'), files.path('absent.m2v'), files.folder]) {
    const { code, stderr } = await arac('decode', stream, '-o', files.path('out.y4m'));
    expect([code, stderr, files.list()]).toEqual([1, expect.stringMatching(/^error: .*\n$/), ['notes.txt']]);
  }
});
