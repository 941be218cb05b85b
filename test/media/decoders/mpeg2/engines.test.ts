import { expect, it } from 'vitest';
import { decodeAll, pixelsOf } from '../../../support/video.js';
import { randomClip } from './clips.js';
import { writeClip } from './writer.js';

it.each([false, true])('gives the same pictures on all engines, and the same cycles (MPEG-1: %s)', async (mpeg1) => {
  const stream = writeClip(randomClip(4, { mpeg1, types: 'IPB', columns: 3, rows: 2 }));
  const jit = await decodeAll(stream);
  const step = await decodeAll(stream, { engine: 'step' });
  const dataflow = await decodeAll(stream, { engine: 'dataflow' });
  expect(pixelsOf(step.frames).equals(pixelsOf(jit.frames))).toBe(true);
  expect(pixelsOf(dataflow.frames).equals(pixelsOf(jit.frames))).toBe(true);
  expect(step.report.contexts).toEqual(jit.report.contexts);
  expect(step.report.cycles).toBe(jit.report.cycles);
});
