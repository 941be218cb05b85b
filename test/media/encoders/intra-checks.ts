/** HEVC's intra prediction, as clause 8.4.4.2 of the standard has it. */
import { expect, test } from 'vitest';
import { openProgram, type EngineName, type Picture, type Samples } from '../../../index.js';
import { clamp, noise, pictureOf, pixelOf, rowsOf, sum, upTo, waves } from '../hosted.js';

const FROM_MODE_2 = [32, 26, 21, 17, 13, 9, 5, 2, 0, -2, -5, -9, -13, -17, -21, -26, -32];
const ANGLES = [0, 0, ...FROM_MODE_2, ...FROM_MODE_2.slice(0, -1).reverse()];
const INVERSES = { 2: -4096, 5: -1638, 9: -910, 13: -630, 17: -482, 21: -390, 26: -315, 32: -256 };

type Neighbours = (x: number, y: number) => number;

function predict(given: Neighbours, n: number, mode: number): Neighbours {
  const distance = Math.min(Math.abs(mode - 26), Math.abs(mode - 10));
  const filters = mode !== 1 && n > 4 && distance > { 8: 7, 16: 1, 32: 0 }[n as 8];
  const p: Neighbours = (x, y) => {
    if (!filters || Math.max(x, y) === 2 * n - 1) return given(x, y);
    const beside =
      x === y
        ? given(-1, 0) + given(0, -1)
        : x < 0
          ? given(x, y - 1) + given(x, y + 1)
          : given(x - 1, y) + given(x + 1, y);
    return (beside + 2 * given(x, y) + 2) >> 2;
  };
  const shift = Math.log2(n) + 1;
  if (mode === 0) {
    return (x, y) =>
      ((n - 1 - x) * p(-1, y) + (x + 1) * p(n, -1) + (n - 1 - y) * p(x, -1) + (y + 1) * p(-1, n) + n) >> shift;
  }
  if (mode === 1) {
    const dc = (sum(upTo(n).map((k) => p(k, -1) + p(-1, k))) + n) >> shift;
    return (x, y) => {
      if (n === 32 || (x > 0 && y > 0)) return dc;
      return x + y === 0
        ? (p(-1, 0) + 2 * dc + p(0, -1) + 2) >> 2
        : ((y === 0 ? p(x, -1) : p(-1, y)) + 3 * dc + 2) >> 2;
    };
  }
  const q: Neighbours = mode >= 18 ? p : (x, y) => p(y, x);
  const angle = ANGLES[mode];
  const ref = (x: number) => (x >= 0 ? q(x - 1, -1) : q(-1, -1 + ((x * INVERSES[-angle as 2] + 128) >> 8)));
  const vertical: Neighbours = (x, y) => {
    if (angle === 0 && n < 32 && x === 0) return clamp(q(0, -1) + ((q(-1, y) - q(-1, -1)) >> 1), 0, 255);
    const [index, fraction] = [((y + 1) * angle) >> 5, ((y + 1) * angle) & 31];
    return fraction
      ? ((32 - fraction) * ref(x + index + 1) + fraction * ref(x + index + 2) + 16) >> 5
      : ref(x + index + 1);
  };
  return mode >= 18 ? vertical : (x, y) => vertical(y, x);
}

/** Visits blocks as a decoder does, each with its neighbours after substitution. The picture is whole blocks. */
function eachBlock(picture: Picture, n: number, visit: (x: number, y: number, p: Neighbours) => void) {
  const [width, height] = [picture.width, picture.height].map((side) => n * Math.ceil(side / n));
  const done = new Set<string>();
  const descend = (x: number, y: number, size: number): void => {
    if (x >= width || y >= height) return;
    if (size > n) return upTo(4).forEach((k) => descend(x + ((k % 2) * size) / 2, y + ((k >> 1) * size) / 2, size / 2));
    const places = upTo(4 * n + 1).map((k) => (k <= 2 * n ? [x - 1, y + 2 * n - 1 - k] : [x + k - 2 * n - 1, y - 1]));
    const chain = places.map(([u, v]) =>
      done.has(`${Math.floor(u / n)} ${Math.floor(v / n)}`) ? pixelOf(picture, u, v) : undefined,
    );
    chain[0] ??= chain.find((level) => level !== undefined) ?? 128;
    chain.forEach((_, k) => (chain[k] ??= chain[k - 1]));
    visit(x, y, (u, v) => chain[2 * n + u - v]!);
    done.add(`${x / n} ${y / n}`);
  };
  for (let y = 0; y < height; y += 64) for (let x = 0; x < width; x += 64) descend(x, y, 64);
}

export function checkIntra(engine: EngineName, blocksASide: number) {
  test.each([4, 8, 16, 32])('all 35 modes equal the standard at size %i', async (size) => {
    const program = await openProgram('builtin:hevc-intra', { engine });
    const x = noise(blocksASide * size, blocksASide * size - 1, size);
    for (const mode of upTo(35)) {
      const blocks = new Map<string, Neighbours>();
      eachBlock(x, size, (left, top, p) => blocks.set(`${left} ${top}`, predict(p, size, mode)));
      const expected = pictureOf(x.width, x.height, (u, v) =>
        blocks.get(`${u - (u % size)} ${v - (v % size)}`)!(u % size, v % size),
      );
      expect((program.apply({ x }, { size, mode }).y as Picture).pixels.join(), `mode ${mode}`).toBe(
        expected.pixels.join(),
      );
    }
  });

  test('each block gets the first mode of the lowest SAD, and its prediction', async () => {
    const x = pictureOf(77, 8 * blocksASide, (u, v) => (u < 24 ? 90 : waves(u, v)));
    const { y, modes } = (await openProgram('builtin:hevc-intra', { engine })).apply({ x });
    const rows: number[][] = [];
    eachBlock(x, 8, (left, top, p) => {
      const predictions = upTo(35).map((mode) => predict(p, 8, mode));
      const sads = predictions.map((own) =>
        sum(upTo(64).map((k) => Math.abs(own(k % 8, k >> 3) - pixelOf(x, left + (k % 8), top + (k >> 3))))),
      );
      const best = sads.indexOf(Math.min(...sads));
      rows.push([0, left, top, best, sads[best]]);
      expect(pixelOf(y as Picture, left + 2, top + 5)).toBe(predictions[best](2, 5));
    });
    expect(rowsOf(modes as Samples)).toEqual(rows.sort((a, b) => a[2] - b[2] || a[1] - b[1]));
  });
}
