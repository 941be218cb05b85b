/** RDOQ against exhaustive search. The models take the shipped probabilities, and nothing else of the programs. */
import { expect, test } from 'vitest';
import type { EngineName, Picture } from '../../../index.js';
import { AVS3_BINS, H264_BINS } from '../../../media/encoders/rdoq/schemes.js';
import { noise, pictureOf, pixelOf, runOn, sum, upTo, waves } from '../hosted.js';

const LAMBDA = 34;
const bin = (one: number, value: boolean) => Math.round(-16 * Math.log2(value ? one : 1 - one));

/** Each block's residual as rows, in raster order. */
function blocksOf(x: Picture, prediction: Picture, width: number, height: number): number[][][] {
  const residual = (u: number, v: number) => pixelOf(x, u, v) - pixelOf(prediction, u, v);
  return upTo(Math.ceil(x.height / height)).flatMap((row) =>
    upTo(Math.ceil(x.width / width)).map((column) =>
      upTo(height).map((v) => upTo(width).map((u) => residual(width * column + u, height * row + v))),
    ),
  );
}

/** Transforms the rows, and transposes. */
function turned(rows: number[][], matrix: number[][], shift: number): number[][] {
  return matrix.map((wave) =>
    rows.map((row) => Math.floor(sum(row.map((value, k) => value * wave[k])) / 2 ** shift + 0.5)),
  );
}

const H264_ZIGZAG = [0, 1, 4, 8, 5, 2, 3, 6, 9, 12, 13, 10, 7, 11, 14, 15];
const CORE = [
  [1, 1, 1, 1],
  [2, 1, -1, -2],
  [1, -1, -1, 1],
  [1, -2, 2, -1],
];
/** At QP 28. */
const mfOf = (place: number) => ((place & 5) === 0 ? 8192 : (place & 5) === 5 ? 3355 : 5243);

function h264Cost(magnitudes: number[], levels: number[]): number {
  const { significant, last, above_one, more, coded } = H264_BINS;
  const end = levels.findLastIndex((level) => level > 0);
  const rateAt = (m: number, at: number) => {
    if (m === 0) return bin(significant, false);
    const size = m === 1 ? 0 : (Math.min(m, 15) - 2) * bin(more, true) + bin(more, false);
    return bin(significant, true) + bin(last, at === end) + 16 + bin(above_one, m > 1) + size;
  };
  const rate = bin(coded, end >= 0) + sum(levels.slice(0, end + 1).map(rateAt));
  return sum(magnitudes.map((t, at) => (t - 64 * levels[at]) ** 2)) + LAMBDA * rate;
}

function exhaustiveH264(magnitudes: number[]): number {
  const options = magnitudes.map((t) => [...new Set([0, t >> 6, (t + 32) >> 6])]);
  const stop = options.findLastIndex(({ length }) => length === 3);
  const all = options.reduce<number[][]>((lists, own) => lists.flatMap((list) => own.map((m) => [...list, m])), [[]]);
  const permitted = all.filter((levels) => sum(levels) === 0 || levels.findLastIndex((m) => m > 0) >= stop);
  return permitted.reduce((least, levels) => Math.min(least, h264Cost(magnitudes, levels)), Infinity);
}

/** Levels by the context rule, column by column, and then the best of every last position. */
function avs3Model(magnitudes: number[][]): { levels: number[]; cost: number } {
  const [height, width] = [magnitudes.length, magnitudes[0].length];
  const chosen = magnitudes.map((row) => row.map(() => ({ m: 0, cost: 0 })));
  for (const u of upTo(width)) {
    for (const v of upTo(height)) {
      const [t, starts] = [magnitudes[v][u], u === 0 || v === height - 1];
      const [l, n] = [Math.floor((t + 32) / 64), starts ? 0 : chosen[v + 1][u - 1].m];
      const context = Math.min(starts ? 1 : ((u + v) % 2 ? l : n) || 1, 5) - 1;
      const ends = AVS3_BINS.runEnds[context][Number(starts ? l === 0 : n === 0)];
      const grows = (k: number, value: boolean) => bin(AVS3_BINS.levelGrows[context][Math.min(k, 1)], value);
      const rateOf = (m: number) => {
        if (m === 0) return bin(ends, false);
        const tail = m <= 8 ? grows(m - 1, false) : 16 * (2 * Math.floor(Math.log2(m - 8)) + 1);
        return 16 + bin(ends, true) + sum(upTo(Math.min(m - 1, 8)).map((k) => grows(k, true))) + tail;
      };
      const options = [0, Math.max(l - 1, 0), l].map((m) => ({ m, cost: (t - 64 * m) ** 2 + LAMBDA * rateOf(m) }));
      chosen[v][u] = options.reduce((a, b) => (b.cost < a.cost ? b : a));
    }
  }
  const scan = upTo(width + height).flatMap((k) => {
    const down = upTo(height).flatMap((v) => (k - v >= 0 && k - v < width ? v * width + k - v : []));
    return k % 2 ? down : down.reverse();
  });
  const [flat, sizes] = [chosen.flat(), magnitudes.flat()];
  const costTo = (end: number) =>
    sum(
      scan.map((at, k) =>
        k > end ? sizes[at] ** 2 : flat[at].cost + (flat[at].m ? LAMBDA * bin(AVS3_BINS.last, k === end) : 0),
      ),
    );
  const endings = [-1, ...upTo(scan.length).filter((k) => flat[scan[k]].m > 0)].map((end) => ({
    end,
    cost: costTo(end),
  }));
  const { end, cost } = endings.reduce((a, b) => (b.cost < a.cost ? b : a));
  return { cost, levels: flat.map(({ m }, at) => (scan.indexOf(at) <= end ? m : 0)) };
}

export function checkRdoq(engine: EngineName) {
  const grain = noise(32, 32);
  const prediction = pictureOf(31, 30, (u, v) => waves(u + 0.5 + v / 9, v));
  const x = pictureOf(
    31,
    30,
    (u, v) => waves(u, v) + ((pixelOf(grain, u, v) - 128) * u) / 260 + (u < 8 && v < 8 ? 120 : 0),
  );

  test('rdoq-h264 finds the cost of exhaustive search, in every block', async () => {
    const { outputs, results } = await runOn(engine, 'rdoq-h264', { x, prediction });
    const costs = blocksOf(x, prediction, 4, 4).map((rows, block) => {
      const coefficients = turned(turned(rows, CORE, 0), CORE, 0).flat();
      const magnitudes = H264_ZIGZAG.map((at) => (Math.abs(coefficients[at]) * mfOf(at)) >> 13);
      const levels = H264_ZIGZAG.map((at) => outputs.y.channels[0][16 * block + at] * Math.sign(coefficients[at]));
      expect(h264Cost(magnitudes, levels), `block ${block}`).toBe(exhaustiveH264(magnitudes));
      return h264Cost(magnitudes, levels);
    });
    expect(results.cost).toBe(sum(costs));
    expect(results.cost).toBeLessThan(results.roundedCost);
  });

  test("rdoq-h264's error is what a decoder would see", async () => {
    const [whole, flat] = [pictureOf(16, 16, waves), pictureOf(16, 16, () => 128)];
    const { outputs, results } = await runOn(engine, 'rdoq-h264', { x: whole });
    const inverse = [
      [1, 1, 1, 0.5],
      [1, 0.5, -1, -1],
      [1, -0.5, -1, 1],
      [1, -1, 1, -0.5],
    ];
    const errors = blocksOf(whole, flat, 4, 4).flatMap((rows, block) => {
      const scaleOf = (at: number) => 16 * { 8192: 16, 3355: 25, 5243: 20 }[mfOf(at)];
      const scaled = upTo(4).map((v) =>
        upTo(4).map((u) => outputs.y.channels[0][16 * block + 4 * v + u] * scaleOf(4 * v + u)),
      );
      return turned(turned(scaled, inverse, 0), inverse, 6)
        .flat()
        .map((value, at) => (value - rows.flat()[at]) ** 2);
    });
    expect(results.mse / (sum(errors) / 256)).toBeCloseTo(1, 1);
  });

  test.each([
    [4, 4, 32],
    [8, 32, 16],
    [32, 8, 0],
  ])('rdoq-avs3 equals the model on blocks of %i × %i at QP %i', async (width, height, qp) => {
    const { outputs, results } = await runOn(engine, 'rdoq-avs3', { x, prediction }, { width, height, qp });
    const cosines = (n: number) =>
      upTo(n).map((u) =>
        upTo(n).map((k) => (u ? Math.round(Math.sqrt(2048) * Math.cos((Math.PI * u * (k + 0.5)) / n)) : 32)),
      );
    const models = blocksOf(x, prediction, width, height).map((rows) => {
      const coefficients = turned(
        turned(rows, cosines(width), Math.log2(width) - 2),
        cosines(height),
        Math.log2(height) + 5,
      );
      const perStep = (64 * Math.sqrt(width * height)) / 128 / 2 ** (qp / 8);
      const { levels, cost } = avs3Model(coefficients.map((row) => row.map((c) => Math.floor(Math.abs(c) * perStep))));
      return { cost, levels: levels.map((m, at) => m * Math.sign(coefficients.flat()[at]) + 0) };
    });
    expect([...outputs.y.channels[0]]).toEqual(models.flatMap(({ levels }) => levels));
    expect(results.cost).toBe(sum(models.map(({ cost }) => cost)));
    // At the finest steps there is little to gain, and a level chosen for itself can cost the next one more.
    expect(results.cost / results.roundedCost).toBeLessThan(qp > 0 ? 1 : 1.001);
  });
}
