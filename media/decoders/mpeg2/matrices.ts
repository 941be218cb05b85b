/** Quantiser matrices, in raster order. */
import type { BitReader } from '../common/bit-reader.js';
import { DamageError } from '../common/errors.js';

export interface Matrices {
  readonly intra: readonly number[];
  readonly nonIntra: readonly number[];
}

// prettier-ignore
export const DEFAULT_MATRICES: Matrices = {
  intra: [
     8, 16, 19, 22, 26, 27, 29, 34,
    16, 16, 22, 24, 27, 29, 34, 37,
    19, 22, 26, 27, 29, 34, 34, 38,
    22, 22, 26, 27, 29, 34, 37, 40,
    22, 26, 27, 29, 32, 35, 40, 48,
    26, 27, 29, 32, 35, 40, 48, 58,
    26, 27, 29, 34, 38, 46, 56, 69,
    27, 29, 35, 38, 46, 56, 69, 83,
  ],
  nonIntra: new Array<number>(64).fill(16),
};

/** Raster positions in the order that matrices are sent: diagonal by diagonal, going down the odd ones. */
const ZIGZAG = Array.from({ length: 64 }, (_, position) => position).sort((a, b) => {
  const diagonal = (position: number): number => (position >> 3) + (position & 7);
  return diagonal(a) - diagonal(b) || (diagonal(a) % 2 === 1 ? a - b : b - a);
});

/** Reads the two load flags and the matrices that they announce. One that is not loaded stays as it is in `current`. */
export function readMatrices(reader: BitReader, current: Matrices): Matrices {
  const intra = reader.flag() ? readMatrix(reader) : current.intra;
  const nonIntra = reader.flag() ? readMatrix(reader) : current.nonIntra;
  return { intra, nonIntra };
}

function readMatrix(reader: BitReader): number[] {
  const matrix = new Array<number>(64);
  for (const position of ZIGZAG) matrix[position] = reader.read(8);
  if (matrix.includes(0, 1)) throw new DamageError('a quantiser matrix has a weight of 0');
  return matrix;
}
