/** The Hough transform against direct voting, the classifier against vectors in BigInt, and the GLCM against counting. */
import { expect, test } from 'vitest';
import { openMachine, openProgram, type EngineName, type Samples } from '../../../index.js';
import { tableOf } from '../../../media/hosts/signals.js';
import { seededRandom } from '../../../media/hosts/random.js';
import { classify, Encoder, Prototype, seedsOf } from '../../../media/recognition/classifier.js';
import { strokeEvents } from '../../../media/recognition/synthetic-events.js';
import { noise, pictureOf, pixelOf, rowsOf, runOn, sum, upTo } from '../hosted.js';

export function checkHough(engine: EngineName) {
  test.each([
    [37, 9, 1, 40],
    [150, 2, 100, 127],
  ])('hough equals direct voting on %i × %i, for radii of %i to %i', async (width, height, smallest, largest) => {
    const x = noise(width, height);
    const votes = new Map<string, number>();
    const places = upTo(width * height).map((at) => [at % width, Math.floor(at / width)]);
    for (const [u, v] of places.filter(([u, v]) => pixelOf(x, u, v) >= 240)) {
      for (const [a, b] of places) {
        const r = Math.round(Math.hypot(u - a, v - b));
        if (r >= smallest && r <= largest) votes.set(`${a},${b},${r}`, (votes.get(`${a},${b},${r}`) ?? 0) + 1);
      }
    }
    const { outputs } = await runOn(engine, 'hough', { x }, { level: 240, share: 0, smallest, largest });
    expect(rowsOf(outputs.votes).map(String).sort()).toEqual([...votes].map(String).sort());
  });

  test("hough finds planted circles in Canny's output, and draws them", async () => {
    const planted = [
      [16, 15, 9],
      [45, 22, 14],
    ];
    const isInside = (x: number, y: number) => planted.some(([a, b, r]) => Math.hypot(x - a, y - b) <= r);
    const background = pictureOf(66, 42, (x, y) => (isInside(x, y) ? 190 : 50));
    const edges = (await runOn(engine, 'canny', { x: background })).outputs.y;
    const { outputs } = await runOn(engine, 'hough', { x: edges, background }, { largest: 16 });
    expect(
      rowsOf(outputs.circles)
        .map((row) => row.slice(0, 3))
        .sort(),
    ).toEqual(planted);
    expect([16 + 9, 16 + 11, 16].map((x) => pixelOf(outputs.y, x, 15))).toEqual([255, 50, 190]);
  });
}

function model(seeds: readonly Uint8Array[]) {
  const bits = BigInt(8 * seeds[0].length);
  const [level, gx, gy, cx, cy] = seeds.map(numberOf);
  const rot = (v: bigint, k: number) => BigInt.asUintN(Number(bits), (v << BigInt(k)) | (v >> (bits - BigInt(k))));
  const majority = (vectors: bigint[]) => {
    const digits = vectors.map((v) => v.toString(2).padStart(Number(bits), '0'));
    const most = upTo(Number(bits)).map((at) =>
      Number(2 * digits.filter((own) => own[at] === '1').length >= vectors.length),
    );
    return BigInt(`0b${most.join('')}`);
  };
  const query = (features: Uint8Array) => {
    const levelOf = (s: number) => level ^ ((1n << ((BigInt(s) * bits) / 8n)) - 1n);
    const cell = (at: number) =>
      majority(upTo(25).map((k) => levelOf(features[25 * at + k]) ^ rot(gx, k % 5) ^ rot(gy, Math.floor(k / 5))));
    const polarity = (p: number) =>
      majority(upTo(49).map((k) => cell(49 * p + k) ^ rot(cx, k % 7) ^ rot(cy, Math.floor(k / 7))));
    return rot(polarity(0), 1) ^ polarity(1);
  };
  return { query, majority };
}

const numberOf = (bytes: Uint8Array) => bytes.reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n);

export function checkClassifier(engine: EngineName, bits: number, slices: number[]) {
  test.each(slices)(`hdc equals the model at ${bits} bits, in slices of %i`, async (SLICE) => {
    const machine = await openMachine('builtin:hdc', { engine, defines: { SLICE } });
    const [random, seeds] = [seededRandom(2), seedsOf(bits, 7)];
    const samples = upTo(4).map(() => new Uint8Array(2450).map(() => 8 * random()));
    const { query, majority } = model(seeds);
    const encoder = new Encoder(machine, seeds);
    const [queries, expected] = [samples.map((features) => encoder.queryOf(features)), samples.map(query)];
    expect(queries.map(numberOf)).toEqual(expected);

    const members = [[0], [1, 2], [1, 2], [0, 1, 2]];
    const prototypes = members.flatMap((own) => {
      const prototype = new Prototype();
      for (const at of own) prototype.learn(machine, queries[at]);
      return [...prototype.vector];
    });
    for (const at of [1, 3]) {
      const apart = members.map((own) => majority(own.map((member) => expected[member])) ^ expected[at]);
      const distances = apart.map((vector) => sum([...vector.toString(2)].map(Number)));
      const answer = distances.indexOf(Math.min(...distances));
      expect(classify(machine, queries[at], Uint8Array.from(prototypes))).toEqual({ answer, distances });
    }
  });

  test('hdc tells strokes apart that it has not seen', async () => {
    const { outputs, results } = await runOn(
      engine,
      'hdc',
      { train: strokeEvents(6, 1), x: strokeEvents(3, 2) },
      { bits: 2048 },
    );
    expect(rowsOf(outputs.y).map(([, answer]) => answer)).toEqual([0, 1, 2]);
    expect(results).toEqual({ trained: 6, classified: 3, labelled: 3, right: 3 });
  });
}

export function checkGlcm(engine: EngineName) {
  const surrounding = upTo(9).flatMap((at) => (at === 4 ? [] : [[(at % 3) - 1, Math.floor(at / 3) - 1]]));
  const uneven = [
    [2, -1],
    [-12, 6],
    [0, 0],
    [2, -1],
    [13, 0],
    [-1, -7],
  ];
  const pictures = {
    noise: noise(13, 7),
    // Each update is of the bin before, or of the one before that.
    flat: pictureOf(23, 15, () => 255),
    stripes: pictureOf(13, 7, (x) => 200 * (x % 2)),
    pixel: noise(1, 1),
  };

  test.each([2, 5, 16, 17, 256])('glcm equals direct counting at %i levels, frame after frame', async (levels) => {
    const program = await openProgram('builtin:glcm', { engine });
    const run = program.start({ levels });
    let pairs = 0;
    for (const x of Object.values(pictures)) {
      for (const offsets of [undefined, uneven]) {
        const levelAt = (u: number, v: number) => Math.floor((pixelOf(x, u, v) * levels) / 256);
        const matrix = upTo(levels).map(() => Array(levels).fill(0));
        for (const [u, v] of upTo(x.pixels.length).map((at) => [at % x.width, Math.floor(at / x.width)])) {
          for (const [a, b] of (offsets ?? surrounding).map(([dx, dy]) => [u + dx, v + dy])) {
            if (a >= 0 && b >= 0 && a < x.width && b < x.height) matrix[levelAt(u, v)][levelAt(a, b)]++;
          }
        }
        const [{ y }] = run.add(offsets ? { x, offsets: tableOf(['dx', 'dy'], offsets) } : { x });
        expect(rowsOf(y as Samples).join(';')).toBe(matrix.join(';'));
        pairs += sum(matrix.flat());
      }
    }
    expect(run.results()).toEqual({ pairs });
  });
}
