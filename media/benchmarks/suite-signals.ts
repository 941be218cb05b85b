/** Models of the suite's kernels on signals and pictures, each from its textbook definition. */
import { clamp } from '../arithmetic.js';
import { listOf, scattered, total, type SuiteCase, type Trial } from './suite-case.js';

type Complex = readonly [re: number, im: number];

/** Q15, halved in each stage. */
function fft(points: readonly Complex[]): readonly Complex[] {
  if (points.length === 1) return points;
  const [even, odd] = [0, 1].map((parity) => fft(points.filter((_, at) => at % 2 === parity)));
  const turned = odd.map(([re, im], k) => {
    const angle = (2 * Math.PI * k) / points.length;
    const [wr, wi] = [Math.round(32767 * Math.cos(angle)), Math.round(-32767 * Math.sin(angle))];
    return [Math.floor((wr * re - wi * im) / 32768), Math.floor((wr * im + wi * re) / 32768)];
  });
  return [1, -1].flatMap((sign) =>
    even.map(([re, im], k): Complex => [(re + sign * turned[k][0]) >> 1, (im + sign * turned[k][1]) >> 1]),
  );
}

function fft64(): Trial {
  const [xr, xi] = [1, 2].map((seed) => scattered(64, -23000, 23000, seed));
  const spectrum = fft(xr.map((re, at) => [re, xi[at]]));
  return { inputs: { xr, xi }, outputs: { re: spectrum.map(([re]) => re), im: spectrum.map(([, im]) => im) } };
}

function biquad(): Trial {
  const x = [...scattered(448, -32768, 32767), ...listOf(32, () => 32767), ...listOf(32, () => -32768)];
  const section = (input: number[], [b0, b1, b2, a1, a2]: number[]): number[] => {
    const [u, y] = [
      [0, 0, ...input],
      [0, 0],
    ];
    for (let n = 2; n < u.length; n++) {
      const exact = b0 * u[n] + b1 * u[n - 1] + b2 * u[n - 2] - a1 * y[n - 1] - a2 * y[n - 2];
      y.push(clamp(Math.round(exact / 16384), -32768, 32767));
    }
    return y.slice(2);
  };
  const sections = [
    [1014, 2028, 1014, -17180, 4852],
    [1277, 2554, 1277, -21642, 10367],
  ];
  return { inputs: { x }, outputs: { y: sections.reduce(section, x) } };
}

/** The IMA's table of step sizes. */
const ADPCM_STEPS = [
  7, 8, 9, 10, 11, 12, 13, 14, 16, 17, 19, 21, 23, 25, 28, 31, 34, 37, 41, 45, 50, 55, 60, 66, 73, 80, 88, 97, 107, 118,
  130, 143, 157, 173, 190, 209, 230, 253, 279, 307, 337, 371, 408, 449, 494, 544, 598, 658, 724, 796, 876, 963, 1060,
  1166, 1282, 1411, 1552, 1707, 1878, 2066, 2272, 2499, 2749, 3024, 3327, 3660, 4026, 4428, 4871, 5358, 5894, 6484,
  7132, 7845, 8630, 9493, 10442, 11487, 12635, 13899, 15289, 16818, 18500, 20350, 22385, 24623, 27086, 29794, 32767,
];

function adpcm(): Trial {
  const quiet = scattered(256, 0, 15, 2).map((code) => code & 11);
  const nibble = [...scattered(128, 0, 15), ...quiet, ...scattered(128, 0, 15, 3)];
  let [index, sample] = [0, 0];
  const pcm = nibble.map((code) => {
    const step = ADPCM_STEPS[index];
    const change = (step >> 3) + total(listOf(3, (bit) => ((code >> bit) & 1) * (step >> (2 - bit))));
    index = clamp(index + (code & 4 ? 2 * (code & 3) + 2 : -1), 0, 88);
    return (sample = clamp(code & 8 ? sample - change : sample + change, -32768, 32767));
  });
  return { inputs: { nibble }, outputs: { pcm } };
}

function sobel(): Trial {
  const x = [...scattered(256, 0, 255), ...scattered(256, 100, 150)];
  const y = listOf(14 * 30, (at) => {
    const corner = 32 * Math.floor(at / 30) + (at % 30);
    const [a, b, c, d, , f, g, h, i] = listOf(9, (tap) => x[corner + 32 * Math.floor(tap / 3) + (tap % 3)]);
    return Math.min(255, Math.abs(c + 2 * f + i - a - 2 * d - g) + Math.abs(g + 2 * h + i - a - 2 * b - c));
  });
  return { inputs: { x }, outputs: { y } };
}

function cordic(): Trial {
  const angle = scattered(512, -25735, 25735);
  const ends = angle.map((start) => {
    let [x, y, z] = [9949, 0, start];
    for (let k = 0; k < 12; k++) {
      const sense = z >= 0 ? 1 : -1;
      [x, y, z] = [x - sense * (y >> k), y + sense * (x >> k), z - sense * Math.round(16384 * Math.atan(2 ** -k))];
    }
    return { x, y };
  });
  return { inputs: { angle }, outputs: { cosine: ends.map(({ x }) => x), sine: ends.map(({ y }) => y) } };
}

function h264Idct(): Trial {
  const block = listOf(256, (row) => scattered(4, -2048, 2047, row + 1).map((value, at) => value >> ((row + at) % 3)));
  const transformedAndTurned = (rows: number[][]): number[][] => {
    const done = rows.map(([a, b, c, d]) => [
      a + b + c + (d >> 1),
      a + (b >> 1) - c - d,
      a - (b >> 1) - c + d,
      a - b + c - (d >> 1),
    ]);
    return listOf(4, (column) => done.map((row) => row[column]));
  };
  const rows = listOf(64, (at) => transformedAndTurned(transformedAndTurned(block.slice(4 * at, 4 * at + 4)))).flat();
  return { inputs: { block }, outputs: { residual: rows.map((row) => row.map((value) => (value + 32) >> 6)) } };
}

export const SIGNAL_CASES: readonly SuiteCase[] = [
  { name: 'fft64', unit: 'butterfly', items: 192, trial: fft64 },
  { name: 'biquad', unit: 'sample', items: 512, trial: biquad },
  { name: 'adpcm', unit: 'sample', items: 512, trial: adpcm },
  { name: 'sobel', unit: 'pixel', items: 512, trial: sobel },
  { name: 'cordic', unit: 'angle', items: 512, trial: cordic },
  { name: 'h264_idct', unit: 'block', items: 64, trial: h264Idct },
];
