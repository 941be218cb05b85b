/** H.264's and AVS3's transforms, scales and frozen rates. The probabilities are typical ones, and not any stream's. */
import type { Machine } from '../../../contexts/index.js';
import { zigzag } from '../../arithmetic.js';
import { range } from '../../hosts/launch.js';
import { rateOf, type Pass, type Scheme } from './quantiser.js';

const H264_CORE = [
  [1, 1, 1, 1],
  [2, 1, -1, -2],
  [1, -1, -1, 1],
  [1, -2, 2, -1],
];

/** MF by QP modulo 6, for places whose indices are both even, mixed, and both odd. */
const H264_SCALES = [
  [13107, 8066, 5243],
  [11916, 7490, 4660],
  [10082, 6554, 4194],
  [9362, 5825, 3647],
  [8192, 5243, 3355],
  [7282, 4559, 2893],
];

/** The probability that each of CABAC's bins is 1. */
export const H264_BINS = { significant: 0.45, last: 0.4, above_one: 0.3, more: 0.6, coded: 0.5 };

/** AVS3's, by the previous level from 1 to 5: that a run ends at once, or later; that a level passes 1, or any other. */
export const AVS3_BINS = {
  runEnds: [
    [0.35, 0.15],
    [0.55, 0.25],
    [0.65, 0.3],
    [0.7, 0.35],
    [0.8, 0.4],
  ],
  levelGrows: [
    [0.2, 0.35],
    [0.4, 0.45],
    [0.55, 0.55],
    [0.65, 0.65],
    [0.8, 0.75],
  ],
  last: 0.12,
};

const LONGEST_UNARY = 9;
const SIGN_RATE = 16;
const FRACTION_BITS = 6;

/** The quantiser's step, for an orthonormal transform. */
export function h264Step(qp: number): number {
  return 2 ** (13 + Math.floor(qp / 6)) / H264_SCALES[qp % 6][0];
}

export function avs3Step(qp: number): number {
  return 2 ** (qp / 8);
}

export function h264Scheme(qp: number): Scheme {
  const { coded, ...bins } = H264_BINS;
  const rates = Object.entries(bins).flatMap(([name, one]) =>
    [1 - one, one].map((p, bin) => [`${name}[${bin}]`, rateOf(p)]),
  );
  const blockRates = [rateOf(1 - coded), rateOf(coded)] as const;
  const pass = { matrix: H264_CORE, shift: 0 };
  return {
    rows: pass,
    columns: pass,
    order: zigzag(4, 4).map((place) => ({ ...place, kind: (place.u % 2) + (place.v % 2) })),
    scales: [...H264_SCALES[qp % 6], 0],
    shift: 15 + Math.floor(qp / 6) - FRACTION_BITS,
    blockRates,
    decide: Object.fromEntries(rates),
    search: (lambda) => ({ flag: lambda * (blockRates[1] - blockRates[0]) }),
  };
}

/** The two passes leave each coefficient at 128 times the mean of its samples, weighted by its cosines. */
export function avs3Scheme(qp: number, width: number, height: number): Scheme {
  const gain = 128 / Math.sqrt(width * height);
  const factor = 2 ** FRACTION_BITS / (gain * avs3Step(qp));
  const shift = 14 - Math.floor(Math.log2(factor));
  const startsAt = (u: number, v: number): number => Number(u === 0 || v === height - 1);
  const places = zigzag(width, height).map((place) => ({
    ...place,
    kind: startsAt(place.u, place.v) + 2 * ((place.u + place.v) % 2),
  }));
  const last = [rateOf(1 - AVS3_BINS.last), rateOf(AVS3_BINS.last)];
  return {
    rows: cosines(width, Math.log2(width) - 2),
    columns: cosines(height, Math.log2(height) + 5),
    order: places.sort((a, b) => a.u + a.v - b.u - b.v || a.u - b.u),
    scales: range(4).map(() => Math.round(factor * 2 ** shift)),
    shift,
    blockRates: [0, 0],
    decide: { 'last[0]': last[0], 'last[1]': last[1] },
    search: (lambda) => ({ flag: lambda * (last[1] - last[0]), size: width * height }),
  };
}

export function loadAvs3Rates(machine: Machine): void {
  const runs = AVS3_BINS.runEnds.flat();
  machine.buffer('run_ends').write(runs.map(rateOf));
  machine.buffer('run_goes_on').write(runs.map((ends) => rateOf(1 - ends)));
  AVS3_BINS.levelGrows.forEach(([first, later], previous) => {
    const grows = (bin: number): number => (bin === 0 ? first : later);
    const unary = (level: number): number =>
      range(level - 1).reduce(
        (rate, bin) => rate + rateOf(grows(bin)),
        level < LONGEST_UNARY ? rateOf(1 - grows(level - 1)) : 0,
      );
    machine.buffer('unary').write(
      range(LONGEST_UNARY).map((below) => SIGN_RATE + unary(below + 1)),
      16 * previous + 1,
    );
  });
}

/** AVS3's DCT-II, whose first row is all 32. */
function cosines(n: number, shift: number): Pass {
  const entry = (u: number, k: number): number =>
    u === 0 ? 32 : 32 * Math.SQRT2 * Math.cos((Math.PI * u * (2 * k + 1)) / (2 * n));
  return { matrix: range(n).map((u) => range(n).map((k) => Math.round(entry(u, k)))), shift };
}
