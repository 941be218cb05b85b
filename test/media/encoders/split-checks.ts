/** The split decisions against a plain integer reference. */
import { expect, test } from 'vitest';
import { openMachine, type EngineName, type Picture } from '../../../index.js';
import { infer, networksOf } from '../../../media/encoders/cu-split/network.js';
import { SHIPPED_WEIGHTS } from '../../../media/encoders/cu-split/weights.js';
import { seededRandom } from '../../../media/hosts/random.js';
import { clamp, listOf, noise, pictureOf, pixelOf, rowsOf, runOn, sum, upTo, waves } from '../hosted.js';

const TAUS = { 8: [1.7, 1.7, 3.0, 1.3], 16: [1.3, 1.7, 2.5, 2.1], 32: [1.3, 2.1, 2.5, 1.7] };

function network(all: ArrayLike<number>, size: number, p: number[], qp: number): number[] {
  const numbers = Array.from(all).slice(1144 * (Math.log2(size) - 3));
  const neuron = (inputs: number, layer: number) => {
    const weights = numbers.splice(0, inputs + 1);
    const tau = TAUS[size as 8][layer];
    const curve = (x: number) => 1.716 * Math.tanh(0.667 * x);
    const line = (x: number) => curve(tau) + ((x - tau) * 1.716 * 0.667) / Math.cosh(0.667 * tau) ** 2;
    return (values: number[]) => {
      const x = clamp((sum(values.map((value, k) => value * weights[k])) + weights[inputs] + 32) >> 6, -128, 127) / 32;
      return Math.round(32 * (Math.abs(x) < tau ? curve(x) : Math.sign(x) * line(Math.abs(x)))) + 0;
    };
  };
  const pooled = upTo(6).flatMap(() => {
    const filter = neuron(9, 0);
    const at = (row: number, column: number) =>
      filter(upTo(9).map((k) => p[8 * (row + Math.floor(k / 3)) + column + (k % 3)]));
    return upTo(9).map((k) =>
      Math.max(...upTo(4).map((j) => at(2 * Math.floor(k / 3) + (j >> 1), 2 * (k % 3) + (j % 2)))),
    );
  });
  const dense = (values: number[], count: number, layer: number) =>
    upTo(count).map(() => neuron(values.length, layer)(values));
  return dense([...dense([...dense(pooled, 16, 1), qp], 10, 2), qp], 2, 3);
}

function decisions(picture: Picture, weights: ArrayLike<number>, qp: number, squares: number): string[] {
  const et = Math.max(qp ** 2, ([0.625, 0.7031, 0.7969, 0.8906, 1, 1.125][qp % 6] * 2 ** Math.floor(qp / 6)) ** 2);
  const visit = (x: number, y: number, size: number): string[] => {
    if (x >= picture.width || y >= picture.height || size < 8) return [];
    const box = size / 8;
    const meanAt = (u: number, v: number) =>
      sum(upTo(box * box).map((k) => pixelOf(picture, u + (k % box), v + Math.floor(k / box)))) / box ** 2;
    const p = upTo(64).map((k) => Math.round(meanAt(x + box * (k % 8), y + box * (k >> 3))));
    const corners = upTo(49).map((k) => 8 * Math.floor(k / 7) + (k % 7));
    const gradients = corners.map((k) => [
      p[k] + p[k + 8] - p[k + 1] - p[k + 9],
      p[k] + p[k + 1] - p[k + 8] - p[k + 9],
    ]);
    const powers = gradients.map(([dx, dy]) => dx ** 2 + dy ** 2);
    const edges = gradients.filter((both) => both.every((d) => (squares ? d * d : d) > et)).length;
    const touches = x * y === 0 || x + size >= picture.width || y + size >= picture.height;
    let verdict =
      sum(powers) < 5 * et && Math.max(...powers) <= qp ** 2 ? [0, 0] : touches && edges > 2 ? [1, 0] : [2, 0];
    if (verdict[0] === 2 && size < 64)
      verdict = [Number(network(weights, size, p, qp).reduce((whole, split) => split - whole) > 0), 1];
    const quarters = verdict[0]
      ? upTo(4).flatMap((k) => visit(x + ((k % 2) * size) / 2, y + ((k >> 1) * size) / 2, size / 2))
      : [];
    return [[0, x, y, size, ...verdict].join(), ...quarters];
  };
  return upTo(3).flatMap((row) => upTo(3).flatMap((column) => visit(64 * column, 64 * row, 64)));
}

export function checkSplits(engine: EngineName) {
  const random = seededRandom(4);
  const own = upTo(3 * 1144).map((at) => Math.round((at % 1144 < 60 ? 50 : 70) * (random() - 0.5)));

  test.each([8, 16, 32])('the network of size %i gives the values of the reference', async (size) => {
    const machine = await openMachine('builtin:cu-split', { engine });
    const means = noise(64, 5, size).pixels.map((level, at) => level >> (at >> 6)) as Uint8Array;
    const expected = upTo(5).flatMap((unit) => network(own, size, [...means.subarray(64 * unit, 64 * unit + 64)], 37));
    expect([...infer(machine, networksOf(own).get(size)!, { size, qp: 37, means, scratch: [0, 1024] })]).toEqual(
      expected,
    );
    expect(new Set(expected).size).toBeGreaterThan(4);
  });

  test.each([
    ['the shipped', SHIPPED_WEIGHTS, 32, 1],
    ["a user's", own, 10, 0],
  ])('the partition equals the reference with %s weights', async (_, weights, qp, squares) => {
    const x = pictureOf(150, 70, (u, v) => (u < 70 ? 80 + v / 16 : waves(u, v) + (u + v > 140 ? 60 : 0)));
    const given = weights === own && { weights: listOf(own) };
    const { outputs } = await runOn(engine, 'cu-split', { x, ...given }, { qp, squares });
    const expected = decisions(x, weights, qp, squares);
    expect(rowsOf(outputs.decisions).map(String).sort()).toEqual(expected.sort());
    expect(new Set(expected.map((row) => row.slice(-3))).size).toBeGreaterThanOrEqual(4);
    // The first tree is plain, and the second has a cross.
    expect([pixelOf(outputs.y, 32, 10), pixelOf(outputs.y, 64, 10), pixelOf(outputs.y, 96, 10)]).toEqual([
      81, 255, 255,
    ]);
  });
}
