import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { importDot } from '../../frontend/dot/index.js';
import type { Kernel } from '../../frontend/index.js';
import { Random } from '../support/random-source.js';
import { runKernel } from './helpers.js';

const GRAPHS = new URL('../../../shared/graphs/', import.meta.url);

function kernelOf(path: string, width: number): Kernel {
  return importDot(readFileSync(new URL(path, GRAPHS), 'utf8'), { name: path, width }).program.kernels[0];
}

function samples(seed: number, bits: number, signed = false): number[] {
  const random = new Random(seed);
  return Array.from({ length: 200 }, () => Number(random.value({ bits, signed })));
}

/** What a graph emits on each of its outputs, given a list for each of its inputs. */
function outputsOf(kernel: Kernel, columns: readonly number[][]): number[][] {
  const inputs = Object.fromEntries(kernel.inputs.map(({ name }, index) => [name, columns[index]]));
  return Object.values(runKernel(kernel, { inputs }).outputs).map((values) => values.map(Number));
}

describe.skipIf(!existsSync(GRAPHS))('public graphs', () => {
  const luma = (r: number, g: number, b: number): number => (306 * r + 601 * g + 117 * b) >> 10;
  const channels = (pixel: number): number[] => [pixel >> 16, (pixel >> 8) & 255, pixel & 255];

  test.each([24, 32])('gray gives the scaled sum of the channels in each, at %i bits', (width) => {
    const pixels = samples(1, 24);
    const grays = pixels.map((pixel) => (channels(pixel).reduce((a, b) => a + b) * 21) >> 6);
    const [actual] = outputsOf(kernelOf('genmap/gray.dot', width), [pixels]);

    expect(actual).toEqual(grays.map((gray) => gray * 0x010101));
  });

  test('sepia tints the luma of green, blue and red', () => {
    const [r, g, b] = [1, 2, 3].map((seed) => samples(seed, 8));
    const expected = [240, 200, 145].map((tint) => r.map((_, i) => (luma(r[i], g[i], b[i]) * tint) >> 8));
    expect(outputsOf(kernelOf('genmap/sepia.dot', 32), [g, b, r])).toEqual(expected);
  });

  test('sf does the same to packed pixels', () => {
    const pixels = samples(4, 24);
    const tinted = pixels.map((pixel) => {
      const [r, g, b] = channels(pixel);
      return [240, 200, 145].reduce((word, tint) => 256 * word + ((luma(r, g, b) * tint) >> 8), 0);
    });
    expect(outputsOf(kernelOf('genmap/sf.dot', 32), [pixels])).toEqual([tinted]);
  });

  test('dct4 is within its rounding of a four-point DCT', () => {
    const x = [1, 2, 3, 4].map((seed) => samples(seed, 10, true));
    outputsOf(kernelOf('genmap/dct4.dot', 32), x).forEach((values, k) => {
      const basis = (n: number): number => (k === 0 ? 0.5 : Math.SQRT1_2 * Math.cos(((2 * n + 1) * k * Math.PI) / 8));
      const errors = values.map((value, i) =>
        Math.abs(value - x.reduce((sum, column, n) => sum + basis(n) * column[i], 0)),
      );
      // Two products are floored, and the graph's 8835 is a thousandth short of its cosine.
      expect(Math.max(...errors)).toBeLessThan(3.1);
    });
  });

  test('every ExPRESS graph imports at 16 bits with all its multiplications, and runs', () => {
    for (const file of readdirSync(new URL('express/', GRAPHS))) {
      const kernel = kernelOf(`express/${file}`, 16);
      const labels = readFileSync(new URL(`express/${file}`, GRAPHS), 'utf8').match(/label *= *mul/gi)!;
      expect(
        kernel.nodes.filter(({ op }) => op === 'mul'),
        file,
      ).toHaveLength(labels.length);
      const outputs = outputsOf(
        kernel,
        kernel.inputs.map((_, seed) => samples(seed, 16, true)),
      );
      expect(new Set(outputs.map((values) => values.length)), file).toEqual(new Set([200]));
    }
  });
});
