/** The 8 × 8 DCT and its inverse, from their definitions, in floating point. */

const BASIS = Array.from({ length: 8 }, (_, k) =>
  Array.from({ length: 8 }, (_, n) => (k === 0 ? Math.SQRT1_2 / 2 : Math.cos(((2 * n + 1) * k * Math.PI) / 16) / 2)),
);

/** Transforms each row and transposes, twice. */
function separable(block: ArrayLike<number>, weight: (from: number, to: number) => number): Float64Array {
  const pass = (input: ArrayLike<number>): Float64Array => {
    const output = new Float64Array(64);
    for (let row = 0; row < 8; row++) {
      for (let to = 0; to < 8; to++) {
        for (let from = 0; from < 8; from++) output[8 * to + row] += input[8 * row + from] * weight(from, to);
      }
    }
    return output;
  };
  return pass(pass(block));
}

export function forwardDct(pixels: ArrayLike<number>): Float64Array {
  return separable(pixels, (n, k) => BASIS[k][n]);
}

export function inverseDct(coefficients: ArrayLike<number>): Float64Array {
  return separable(coefficients, (k, n) => BASIS[k][n]);
}

export function clamp(value: number, lowest: number, highest: number): number {
  return Math.max(lowest, Math.min(value, highest));
}
