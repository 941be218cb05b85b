import { expect, it } from 'vitest';
import { separateStamps, type Stamp } from '../../../../media/containers/stamps.js';
import type { Show, Timing } from '../../../../media/decoders/common/codec.js';
import { Y4mWriter } from '../../../../media/decoders/common/index.js';
import { Timeline } from '../../../../media/decoders/common/timeline.js';
import { readY4m, y4mHeader } from '../../../../media/formats/index.js';

const NTSC = { numerator: 30000, denominator: 1001 };
const FORMAT = { width: 2, height: 2, fieldOrder: 'progressive', chromaSiting: 'left' } as const;
const list = <T>(length: number, item: (n: number) => T): T[] => Array.from({ length }, (_, n) => item(n));

function play(timings: readonly Timing[], rates: Partial<Show['format']> = {}) {
  const timeline = new Timeline(separateStamps((async function* () {})()).stamps, undefined);
  const format = { ...FORMAT, ...rates };
  const times = timings.map((timing) => timeline.take({ kind: 'show', places: [], type: 'I', format, ...timing }));
  const { pace } = timeline;
  return { times, pace, rate: Object.values(pace.frameRate).join(':') };
}

const stamped = (times: readonly number[], more: Partial<Stamp> = {}) =>
  times.map((time) => ({ stamp: { time, ...more } }));

it.each<[string, Timing[], Partial<Show['format']>, string]>([
  ['3:2 flags', list(48, (n) => ({ periods: n % 2 ? 1 : 1.5 })), { frameRate: NTSC }, '24000:1001'],
  ['frames shown twice', list(9, () => ({ periods: 2 })), { frameRate: NTSC }, '15000:1001'],
  ['every third tick', list(20, (n) => ({ time: n * 0.1001 })), { nominalRate: NTSC }, '10000:1001'],
  [
    '25 a second on that clock',
    list(50, (n) => ({ time: Math.floor(n * 1.1988) / 29.97 })),
    { nominalRate: NTSC },
    '25:1',
  ],
  ['milliseconds', stamped(list(200, (n) => Math.round(n * 41.7083) / 1000)), {}, '24000:1001'],
  ['a slide show', stamped([0, 7, 14, 21]), {}, '1:7'],
  ['a lone frame', [{}], { frameRate: NTSC }, '30000:1001'],
])('finds the steady rate of %s', (_, timings, rates, wanted) => {
  const { rate, pace } = play(timings, rates);
  expect([rate, pace.isSteady]).toEqual([wanted, true]);
});

it("starts a broadcast's clock again where it jumps, and leaves out hidden frames", () => {
  const timings = [...stamped([90], { hidden: true }), ...stamped([95, 95.5, 3, 3.5, 60, 60.5], { mayJump: true })];
  expect(play(timings).times).toEqual([undefined, 0, 0.5, 1, 1.5, 2, 2.5]);
});

it.each([
  [false, [0, 1, 2, 3], [/lasts 0.40 s, but its source 1.00 s/, /--repeat-frames keeps their times/]],
  [true, [0, 1, 2, 2, 2, 2, 2, 2, 2, 3], []],
])('writes uneven frames to a pipe, with repeats %s', async (repeatFrames, wanted, patterns) => {
  const { times, pace } = play(stamped([0, 0.1, 0.2, 0.9], { duration: 0.1 }));
  const [pieces, warnings]: [Uint8Array[], string[]] = [[], []];
  const output = { write: async (...more: Uint8Array[]) => void pieces.push(...more) };
  const writer = new Y4mWriter(output, { repeatFrames, onWarning: (text) => warnings.push(text) });
  const format = { ...FORMAT, frameRate: { numerator: 10, denominator: 1 }, nominalRate: pace.repeatRate };
  for (const [n, time] of times.entries()) {
    await writer.add({ planes: [4, 1, 1].map((size) => new Uint8Array(size).fill(n)), format, type: 'I', time: time! });
  }
  await writer.finish(pace);
  const written = [];
  for await (const { planes } of (await readY4m(Buffer.concat(pieces))).frames) written.push(planes[0][0]);
  expect([written, warnings]).toEqual([wanted, patterns.map((pattern) => expect.stringMatching(pattern))]);
});

it("keeps a Y4M header's own tags", async () => {
  const header = 'YUV4MPEG2 W2 H2 F25:1 Ip A1:1 C420jpeg XYSCSS=420JPEG XCOLORRANGE=FULL\n';
  const { format } = await readY4m(Buffer.from(header));
  expect([format.fullRange, Buffer.from(y4mHeader(format)).toString()]).toEqual([true, header]);
  expect(() => y4mHeader({ ...format, tags: ['X W9'] })).toThrow('one word');
});
