/** The filters on pictures against their oracles, on either engine. */
import { expect, test } from 'vitest';
import type { EngineName } from '../../../contexts/index.js';
import { openFilter, type Picture } from '../../../media/hosts/index.js';
import { spots } from '../../../media/filters/synthetic.js';
import { Random } from '../../support/random-source.js';
import { channelsOf, largestError, pixelsOf, speckle } from './inputs.js';
import * as oracle from './picture-oracles.js';
import { clamp, range, sumOf } from './sound-oracles.js';

type Size = readonly [width: number, height: number];

export function checkWindowFilters(engine: EngineName, sizes: readonly Size[]): void {
  const pictures = [...sizes.map(([width, height]) => speckle(new Random(width), width, height)), spots(16, 16)];

  test('canny equals three stages, each with its borders replicated', async () => {
    const canny = await openFilter('canny', { engine });
    for (const x of pictures) expect(pixelsOf(canny.apply({ x }).y)).toEqual(oracle.canny(x));
  });

  test('wiener equals its two passes, also with the extreme taps', async () => {
    const wiener = await openFilter('wiener', { engine });
    const taps = [
      [-5, -23, -17],
      [3, -7, 15],
      [10, 8, 46],
      [-5, -23, 46],
    ];
    pictures.forEach((x, index) => {
      const [[h0, h1, h2], [v0, v1, v2]] = [taps[index % 4], taps[(index + 1) % 4]];
      const { y } = wiener.apply({ x }, { h0, h1, h2, v0, v1, v2 });
      expect(pixelsOf(y)).toEqual(oracle.wiener(x, [h0, h1, h2], [v0, v1, v2]));
    });
  });

  test('perona-malik equals eight flows a pixel, and stays within a level of floating point', async () => {
    const diffusion = await openFilter('perona-malik', { engine });
    pictures.forEach((x, index) => {
      const settings = { k: [255, 30, 100][index % 3], iterations: 2, conduction: index % 2 };
      expect(pixelsOf(diffusion.apply({ x }, settings).y)).toEqual(oracle.fixedDiffusion(x, settings));
    });
    const x = spots(12, 10);
    const real = oracle.realDiffusion(x, { k: 10, iterations: 15, conduction: 0 });
    expect(largestError(pixelsOf(x), real)).toBeGreaterThan(5);
    expect(largestError(pixelsOf(diffusion.apply({ x }).y), real)).toBeLessThan(1);
  });
}

export function checkShockFilter(engine: EngineName, [width, height]: Size): void {
  test('shock averages logarithms, iterates exactly, and keeps range and variation', async () => {
    const shock = await openFilter('shock', { engine });
    const x = speckle(new Random(1), width, height, 16);
    const log = (row: number, column: number) => 4096 * Math.log2(Math.max(1, x.pixels[row * width + column]));
    const means = {
      rows: range(height).map((row) => sumOf(width, (column) => log(row, column)) / width),
      columns: range(width).map((column) => sumOf(height, (row) => log(row, column)) / height),
    };
    const [before, after] = [shock.apply({ x }, { iterations: 0 }), shock.apply({ x })];
    const variation = (U: number[]) => sumOf(U.length - 1, (i) => Math.abs(U[i + 1] - U[i]));
    const invariants = (U: number[]) => [Math.min(...U), Math.max(...U), variation(U)];
    for (const name of ['rows', 'columns'] as const) {
      const [[start], [end]] = [channelsOf(before[name]), channelsOf(after[name])];
      expect(largestError(start, means[name])).toBeLessThan(4096 / 64);
      expect(end).toEqual(oracle.shock(start, 50));
      expect(invariants(end)).toEqual(invariants(start));
    }
  });

  test('shock draws its grid between the spots', async () => {
    const pixels = pixelsOf((await openFilter('shock', { engine })).apply({ x: spots(24, 8, 8) }).y);
    expect(range(24).filter((column) => pixels[4 * 24 + column] === 255)).toEqual([0, 7, 15, 22]);
  });
}

export function checkMixers(engine: EngineName, [width, height]: Size): void {
  const random = new Random(1);
  const half = () => speckle(random, Math.ceil(width / 2), Math.ceil(height / 2));
  const [x, background] = range(2).map(() => ({ ...speckle(random, width, height), chroma: [half(), half()] }));
  const planesOf = (picture: Picture) => [picture, ...picture.chroma!];

  /** `value` gets a reader of any plane at the position being made. */
  function expectPlanes(
    y: Picture,
    error: number,
    value: (plane: number, at: (of: Picture, plane: number) => number) => number,
  ) {
    planesOf(x).forEach((shape, plane) => {
      const expected = range(shape.pixels.length).map((i) => {
        const [column, row] = [i % shape.width, Math.floor(i / shape.width)].map((n) => (plane > 0 ? 2 * n : n));
        return value(plane, (of, source) =>
          source === 0
            ? of.pixels[row * width + column]
            : of.chroma![source - 1].pixels[(row >> 1) * of.chroma![0].width + (column >> 1)],
        );
      });
      expect(largestError(planesOf(y)[plane].pixels, expected)).toBeLessThanOrEqual(error);
    });
  }

  const mix = (a: number, b: number, alpha: number) => Math.round((a * alpha + b * (256 - alpha)) / 256);

  test('crossfade gives the nearest level', async () => {
    const fade = await openFilter('crossfade', { engine });
    for (const alpha of [0, 77, 256]) {
      const y = fade.apply({ x, background }, { alpha }).y as Picture;
      expectPlanes(y, 0, (plane, at) => mix(at(x, plane), at(background, plane), alpha));
    }
  });

  test('key mixes every plane by the luma', async () => {
    const key = await openFilter('key', { engine });
    for (const [threshold, gain] of [
      [40, 2],
      [0, 31],
      [255, 31],
    ]) {
      const y = key.apply({ x, background }, { threshold, gain }).y as Picture;
      const alpha = (luma: number) => clamp((luma - threshold) * gain, 0, 256);
      expectPlanes(y, 0, (plane, at) => mix(at(x, plane), at(background, plane), alpha(at(x, 0))));
    }
  });

  test('colour-matrix is within three truncations and a rounding of the real product', async () => {
    const filter = await openFilter('colour-matrix', { engine });
    const toRgb = [
      [1.164, 0, 1.596, -0.871],
      [1.164, -0.392, -0.813, 0.53],
      [1.164, 2.017, 0, -1.081],
    ];
    const channels = range(4).map((column) => Int16Array.from(toRgb, (row) => Math.round(4096 * row[column])));
    expectPlanes(filter.apply({ x, matrix: { channels } }).y as Picture, 0.5 + 3 / 16, (plane, at) => {
      const sum = sumOf(4, (i) => channels[i][plane] * (i < 3 ? at(x, i) : 256));
      return clamp(sum / 4096, 0, 255);
    });
  });

  test("colour-matrix goes from BT.601's colours to BT.709's by default", async () => {
    const { y } = (await openFilter('colour-matrix', { engine })).apply({ x });
    expectPlanes(y as Picture, 0.75, (plane, at) => {
      const [luma, cb, cr] = [(at(x, 0) - 16) / 219, (at(x, 1) - 128) / 224, (at(x, 2) - 128) / 224];
      const [red, blue] = [luma + 1.402 * cr, luma + 1.772 * cb];
      const green = (luma - 0.299 * red - 0.114 * blue) / 0.587;
      const Y = 0.2126 * red + 0.7152 * green + 0.0722 * blue;
      return clamp([16 + 219 * Y, 128 + (224 * (blue - Y)) / 1.8556, 128 + (224 * (red - Y)) / 1.5748][plane], 0, 255);
    });
  });
}
