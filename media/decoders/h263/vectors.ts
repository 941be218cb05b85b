/** Motion vectors: their prediction from the neighbours', their differences in the bits, and those of chroma. */
import { median } from '../common/median.js';
import type { BitReader } from '../common/bit-reader.js';
import { BLOCKS } from '../common/macroblock.js';
import type { CodedMacroblock, CodedPicture } from './coded-picture.js';
import { MVD } from './codes.js';

type Candidate = readonly [dx: number, dy: number, block: number];

const MISSING = -1;

/** For each luma block, where its three candidate predictors are: to the left, above, and the third. */
// prettier-ignore
const CANDIDATES: readonly (readonly Candidate[])[] = [
  [[-1, 0, 1], [0, -1, 2], [1, -1, 2]],
  [[0, 0, 0], [0, -1, 3], [1, -1, 2]],
  [[-1, 0, 3], [0, 0, 0], [0, 0, 1]],
  [[0, 0, 2], [0, 0, 1], [0, 0, 0]],
];

/** Sixteenths of a chroma pixel, rounded to half pixels. */
const SIXTEENTHS = [0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2];

/** Reads the vectors that the macroblock's type announces. H.263 has the range that an `fcode` of 1 gives. */
export function readVectors(
  reader: BitReader,
  picture: CodedPicture,
  macroblock: CodedMacroblock,
  fcode: number,
): void {
  const { xs, ys } = picture.blocks;
  const { type, address } = macroblock;
  for (let block = 0; block < type.vectors; block++) {
    const left = candidate(picture, macroblock, CANDIDATES[block][0]);
    const above = candidate(picture, macroblock, CANDIDATES[block][1]);
    const third = candidate(picture, macroblock, CANDIDATES[block][2]);
    const x = (xs[BLOCKS * address + block] = readComponent(reader, predict(xs, left, above, third), fcode));
    const y = (ys[BLOCKS * address + block] = readComponent(reader, predict(ys, left, above, third), fcode));
    if (type.vectors === 1) picture.setVector(macroblock, x, y);
  }
}

/** A component of the chroma vector, from the sum of the four luma blocks'. */
export function chromaComponent(sum: number): number {
  return 2 * (sum >> 4) + SIXTEENTHS[sum & 15];
}

/** The candidate's number among the picture's blocks, or `MISSING`. */
function candidate(picture: CodedPicture, macroblock: CodedMacroblock, place: Candidate): number {
  const other = picture.neighbour(macroblock, place[0], place[1]);
  return other ? BLOCKS * other.address + place[2] : MISSING;
}

/**
 * The median, in which a missing candidate counts as 0, unless two are missing. A picture one macroblock wide has
 * only the candidate above; there FFmpeg, which writes nearly all such streams, still takes the median.
 */
function predict(components: Int16Array, left: number, above: number, third: number): number {
  const first = left === MISSING ? 0 : components[left];
  const last = third === MISSING ? 0 : components[third];
  if (above === MISSING && (left === MISSING || third === MISSING)) return first + last;
  return median(first, above === MISSING ? 0 : components[above], last);
}

/** The sum wraps around, within the 5 + `fcode` bits of a vector. */
function readComponent(reader: BitReader, predictor: number, fcode: number): number {
  const code = MVD.read(reader);
  if (code === 0) return predictor;
  const negative = reader.flag();
  const magnitude = ((code - 1) << (fcode - 1)) + reader.read(fcode - 1) + 1;
  const unused = 27 - fcode;
  return ((predictor + (negative ? -magnitude : magnitude)) << unused) >> unused;
}
