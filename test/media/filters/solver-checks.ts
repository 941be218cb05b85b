/** The Wiener statistics and solver against a BigInt model. */
import { expect, test } from 'vitest';
import { openMachine, type EngineName, type Picture } from '../../../index.js';
import { solve, statisticsOf } from '../../../media/filters/wiener-solve.js';
import { noise, pictureOf, pixelOf, psnr, runOn, sum, upTo, waves } from '../hosted.js';

const S = 65536n;
const SEVEN = upTo(7);
const size = (value: bigint) => (value < 0n ? -value : value);

function statistics(x: Picture, target: Picture) {
  const mean = Math.floor(sum([...x.pixels]) / x.pixels.length);
  const shifted = (picture: Picture, index: number) =>
    upTo(x.pixels.length).map(
      (at) =>
        pixelOf(picture, (at % x.width) + Math.floor(index / 7) - 3, Math.floor(at / x.width) + (index % 7) - 3) - mean,
    );
  const windows = upTo(49).map((index) => shifted(x, index));
  const withEach = (own: number[]) => windows.map((other) => sum(own.map((value, at) => value * other[at])));
  return { h: windows.flatMap(withEach), m: withEach(shifted(target, 24)) };
}

function solved(A: bigint[], B: bigint[][]): bigint[] | undefined {
  for (const i of [0, 1, 2]) A[i] -= 2n * A[3] + B[i][3] - 2n * B[3][3];
  for (const i of [0, 1, 2]) for (const j of [0, 1, 2]) B[i][j] -= 2n * (B[i][3] + B[3][j] - 2n * B[3][3]);
  for (const k of [0, 1]) {
    for (let i = 2; i > k; i--) {
      if (size(B[i - 1][k]) < size(B[i][k])) [B[i - 1], B[i], A[i - 1], A[i]] = [B[i], B[i - 1], A[i], A[i - 1]];
    }
    for (let r = k + 1; r < 3; r++) {
      const [c, d] = [B[r][k], B[k][k]];
      if (d === 0n) return undefined;
      for (const j of [0, 1, 2]) B[r][j] -= (((c / 256n) * B[k][j]) / d) * 256n;
      A[r] -= (c * A[k]) / d;
    }
  }
  const x = [0n, 0n, 0n];
  for (const i of [2, 1, 0]) {
    if (B[i][i] === 0n) return undefined;
    x[i] = (S * x.reduce((rest, tap, j) => rest - (B[i][j] * tap) / S, A[i])) / B[i][i];
  }
  return [...x, S - 2n * (x[0] + x[1] + x[2]), ...x.toReversed()];
}

function model({ h, m }: { h: number[]; m: number[] }): number[][] {
  const [H, M] = [h.map(BigInt), m.map(BigInt)];
  const w = (i: number) => Math.min(i, 6 - i);
  let a = [3, -7, 15, 106, 15, -7, 3].map((tap) => 512n * BigInt(tap));
  let b = a;
  for (const turn of upTo(8)) {
    const [A, B] = [Array(4).fill(0n), upTo(4).map(() => Array(4).fill(0n))];
    for (const [i, j] of upTo(49).map((at) => [Math.floor(at / 7), at % 7])) {
      if (turn % 2 === 0) A[w(j)] += (M[7 * i + j] * b[i]) / S;
      else A[w(i)] += (M[7 * i + j] * a[j]) / S;
      for (const [k, l] of upTo(49).map((at) => [Math.floor(at / 7), at % 7])) {
        if (turn % 2 === 0) B[w(l)][w(k)] += (((H[49 * (7 * j + k) + 7 * i + l] * b[i]) / S) * b[j]) / S;
        else B[w(j)][w(i)] += (((H[49 * (7 * i + k) + 7 * j + l] * a[k]) / S) * a[l]) / S;
      }
    }
    if (turn % 2 === 0) a = solved(A, B) ?? a;
    else b = solved(A, B) ?? b;
  }
  return [a.map(Number), b.map(Number)];
}

function filtered(x: Picture, across: number[], down: number[]): Picture {
  const at = (u: number, v: number) =>
    sum(SEVEN.flatMap((i) => SEVEN.map((j) => across[i] * down[j] * pixelOf(x, u + i - 3, v + j - 3))));
  return pictureOf(x.width, x.height, (u, v) => at(u, v) / (sum(across) * sum(down)));
}

export function checkSolver(engine: EngineName) {
  const grain = noise(36, 30);
  const sharp = pictureOf(36, 30, (u, v) => (waves(u, v) + pixelOf(grain, u, v)) / 2);
  const blurred = filtered(sharp, [0, 0, 1, 6, 1, 0, 0], [0, 0, 1, 5, 1, 0, 0]);

  test.each([
    ['a blurred picture', blurred, sharp],
    ['a flat one, which is singular', pictureOf(5, 3, () => 77), noise(5, 3)],
  ])('the statistics and the solver equal the model on %s', async (_, x, target) => {
    const machine = await openMachine('builtin:wiener-solve', { engine });
    const found = statisticsOf(machine, x, target);
    expect(found).toEqual(statistics(x, target));
    expect(solve(machine, found, 4)).toEqual(model(found));
  });

  test('a planted filter is recovered, from statistics of any size', async () => {
    const x = pictureOf(36, 30, (u, v) => 64 + pixelOf(grain, u, v) / 2);
    const target = filtered(x, [2, -9, 30, 82, 30, -9, 2], [-3, 5, -11, 146, -11, 5, -3]);
    const { results, machine } = await runOn(engine, 'wiener-solve', { x, target });
    expect(results).toEqual({ h0: 2, h1: -9, h2: 30, v0: -3, v1: 5, v2: -11 });
    const { h, m } = statistics(x, target);
    const [vertical] = solve(machine, { h: h.map((value) => 7000 * value), m: m.map((value) => 7000 * value) }, 16);
    expect(vertical.slice(0, 3).map((tap) => Math.round(tap / 512))).toEqual([-3, 5, -11]);
  });

  test('a blurred picture gains PSNR', async () => {
    const { outputs } = await runOn(engine, 'wiener-solve', { x: blurred, target: sharp });
    expect(psnr(outputs.y, sharp)).toBeGreaterThan(psnr(blurred, sharp) + 3);
  });
}
