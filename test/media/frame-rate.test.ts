import { expect, test } from 'vitest';
import { checkFrameRate, converted } from './frame-rate-checks.js';
import { noise, pictureOf } from './hosted.js';

checkFrameRate('dataflow', [2, 5]);

test('a fade between flat frames, even of one pixel, is even', async () => {
  const { frames } = await converted('dataflow', [pictureOf(1, 1, () => 40), pictureOf(1, 1, () => 80)], { factor: 4 });
  expect(frames.map(({ pixels }) => pixels[0])).toEqual([40, 50, 60, 70, 80, 80, 80, 80]);
});

test('frames of two sizes, or too large for the memory, are refused', async () => {
  await expect(converted('dataflow', [noise(4, 4), noise(4, 5)])).rejects.toThrow('is 4 × 4 and `x` is 4 × 5');
  const large = { width: 2560, height: 1440, maxValue: 255, pixels: new Uint8Array(2560 * 1440) };
  await expect(converted('dataflow', [large])).rejects.toThrow("2560 × 1440 needs more than the array's 16 MiB");
});
