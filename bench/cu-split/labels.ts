/** What it costs to keep a unit whole and to split it, by arac's own predictor and a model of a quantiser. */
import { openProgram, type Picture, type Plane } from '../../index.js';
import { range } from '../../media/hosts/launch.js';

export interface Costs {
  readonly whole: number;
  /** With the best partition of each quarter. */
  readonly split: number;
}

export type CostsAt = (x: number, y: number, size: number, qp: number) => Costs;

const SIZES = [4, 8, 16, 32];
/** A block's mode and flags, and a level's sign and place. */
const [BLOCK_BITS, LEVEL_BITS] = [6, 5];

const predictor = await openProgram('builtin:hevc-intra');

export function costsOf(picture: Picture): CostsAt {
  const predictions = new Map(SIZES.map((size) => [size, predictor.apply({ x: picture }, { size }).y as Picture]));
  const spectra = new Map<string, number[]>();
  const whole = (x: number, y: number, size: number, qp: number): number => {
    const key = [x, y, size].join();
    if (!spectra.has(key)) spectra.set(key, spectrumOf(picture, predictions.get(size)!, x, y, size));
    return rateAndDistortion(spectra.get(key)!, qp);
  };
  const best = (x: number, y: number, size: number, qp: number): number =>
    size === SIZES[0] ? whole(x, y, size, qp) : Math.min(...Object.values(costsAt(x, y, size, qp)));
  const costsAt: CostsAt = (x, y, size, qp) => {
    const quarters = range(4).map((k) => best(x + ((k % 2) * size) / 2, y + ((k >> 1) * size) / 2, size / 2, qp));
    return { whole: whole(x, y, size, qp), split: quarters.reduce((sum, cost) => sum + cost) };
  };
  return costsAt;
}

/** The residual's orthonormal cosine transform. */
function spectrumOf(picture: Plane, prediction: Plane, x: number, y: number, n: number): number[] {
  const basis = range(n).map((u) =>
    range(n).map((k) => Math.sqrt((u ? 2 : 1) / n) * Math.cos((Math.PI * u * (k + 0.5)) / n)),
  );
  const turn = (rows: number[][]): number[][] =>
    basis.map((wave) => rows.map((row) => row.reduce((sum, value, k) => sum + value * wave[k], 0)));
  const residualAt = (at: number): number => picture.pixels[at] - prediction.pixels[at];
  return turn(turn(range(n).map((v) => range(n).map((u) => residualAt((y + v) * picture.width + x + u))))).flat();
}

/** With the rounding and the lambda of HEVC's reference encoder. */
function rateAndDistortion(coefficients: readonly number[], qp: number): number {
  const [step, lambda] = [2 ** ((qp - 4) / 6), 0.57 * 2 ** ((qp - 12) / 3)];
  return coefficients.reduce((cost, coefficient) => {
    const level = Math.floor(Math.abs(coefficient) / step + 1 / 3);
    const bits = level === 0 ? 0 : LEVEL_BITS + 2 * Math.log2(level);
    return cost + (Math.abs(coefficient) - level * step) ** 2 + lambda * bits;
  }, lambda * BLOCK_BITS);
}
