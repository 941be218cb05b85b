import { expect, it } from 'vitest';
import { decodeVideo } from '../../../../media/decoders/common/index.js';
import { unitsOf } from '../../../../media/decoders/common/start-codes.js';
import { decodeAll, pixelsOf, sample } from '../../../support/video.js';

const stream = sample('mpeg1.m1v');

async function* inChunks(bytes: Uint8Array, size: number): AsyncGenerator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

it.each([1, 2, 3, 5, 100])('finds start codes in chunks of %i bytes', async (size) => {
  const units = [
    [0, 0, 1, 7, 9, 0, 0, 2, 0],
    [0, 0, 1, 0],
    [0, 0, 1, 8, 0, 0],
  ];
  const found = [];
  const bytes = Uint8Array.from([5, 0, ...units.flat()]);
  for await (const unit of unitsOf(inChunks(bytes, size), (third) => third === 1))
    found.push([unit.position, [...unit.bytes]]);
  expect(found).toEqual([2, 11, 15].map((position, index) => [position, units[index]]));
});

it('gives frames from a stream that never ends, and stops when asked', async () => {
  async function* endless(): AsyncGenerator<Uint8Array> {
    for (;;) yield* inChunks(stream, 1000);
  }
  const whole = await decodeAll(stream);
  const { frames, report } = await decodeAll(endless(), { frames: 4 });
  expect(pixelsOf(frames).equals(pixelsOf(whole.frames.slice(0, 4)))).toBe(true);
  expect(report.cycles).toBe((await decodeAll(stream, { frames: 4 })).report.cycles);
});

it('gives planes of their own, unless it may use them again', async () => {
  const { frames } = await decodeAll(stream);
  const buffers = new Set();
  let count = 0;
  for await (const frame of decodeVideo(stream, { reusePlanes: true })) {
    expect(pixelsOf([frame]).equals(pixelsOf([frames[count++]]))).toBe(true);
    buffers.add(frame.planes[0].buffer);
  }
  expect([count, buffers.size]).toEqual([frames.length, 1]);
  expect(frames[0].planes.map(({ buffer }) => buffer)).toEqual(
    [96 * 64, 48 * 32, 48 * 32].map(() => expect.any(ArrayBuffer)),
  );
});

it('reports its work', async () => {
  const { frames, report } = await decodeAll(stream, { macroblockCycles: true });
  expect(report).toMatchObject({ codec: 'mpeg1', width: 96, height: 64, frames: 13, macroblocks: 13 * 24 });
  expect(report.cyclesPerMacroblock).toBe(report.cycles / report.macroblocks);
  expect(report.fps).toBeCloseTo((13 * 1e6 * report.clockMHz) / report.cycles);
  const mapped = frames.flatMap(({ macroblockCycles }) => [...macroblockCycles!]).reduce((sum, cycles) => sum + cycles);
  expect(mapped / (report.cycles - report.hostTransferCycles)).toBeCloseTo(1, 4);
});

it.each([{ jobs: 0 }, { jobs: 17 }, { frames: 1.5 }])('refuses the option %o', (options) => {
  expect(() => decodeVideo(stream, options)).toThrow('must be a whole number');
});
