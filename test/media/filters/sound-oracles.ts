/** The filters on sound, from their equations. */
import { readFileSync } from 'node:fs';

type Numbers = ArrayLike<number>;

export const range = (length: number) => Array.from({ length }, (_, i) => i);
export const sumOf = (count: number, term: (i: number) => number) => range(count).reduce((sum, i) => sum + term(i), 0);
export const clamp = (value: number, lo: number, hi: number) => Math.min(Math.max(value, lo), hi);

export const toSample = (sum: number) => clamp(Math.floor(sum / 2 ** 15 + 0.5), -32768, 32767);

/** Exact, since the sums stay below 2^53. */
export function convolve(x: Numbers, c: Numbers): number[] {
  return range(x.length).map((n) => sumOf(c.length, (k) => c[k] * (x[n - k] ?? 0)));
}

/** The standard's C[0..511], from the shipped half. `synthesise` is what shows that the figures are right. */
function analysisWindow(): number[] {
  const source = readFileSync('media/filters/audio-window.ara', 'utf8');
  const half = (JSON.parse(/= (\[.*?\])/s.exec(source)![1]) as number[]).map((value) => value / 2 ** 21);
  return range(512).map((i) => (i <= 256 ? half[i] : i % 64 === 0 ? half[512 - i] : -half[512 - i]));
}

/** The analysis of ISO/IEC 11172-3, annex C, in floating point: 32 values for each block. */
export function analyse(x: Numbers): number[][] {
  const C = analysisWindow();
  return range(Math.ceil(x.length / 32)).map((block) => {
    const Z = range(512).map((i) => C[i] * (x[32 * block + 31 - i] ?? 0));
    const Y = range(64).map((i) => sumOf(8, (j) => Z[i + 64 * j]));
    return range(32).map((k) => sumOf(64, (i) => Math.cos(((2 * k + 1) * (i - 16) * Math.PI) / 64) * Y[i]));
  });
}

/** The standard's decoder, whose window is 32 · C. It gives the signal back 481 samples late. */
export function synthesise(blocks: readonly Numbers[]): number[] {
  const C = analysisWindow();
  let V = new Array<number>(1024).fill(0);
  return blocks.flatMap((S) => {
    const fresh = range(64).map((i) => sumOf(32, (k) => Math.cos(((16 + i) * (2 * k + 1) * Math.PI) / 64) * S[k]));
    V = [...fresh, ...V.slice(0, 960)];
    const U = range(512).map((i) => V[128 * (i >> 6) + (i % 64 < 32 ? 0 : 64) + (i % 64)]);
    return range(32).map((j) => sumOf(16, (i) => 32 * C[j + 32 * i] * U[j + 32 * i]));
  });
}
