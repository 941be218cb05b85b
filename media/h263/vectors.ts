/** Motion vectors: their prediction from the neighbours', their differences in the bits, and those of chroma. */
import type { BitReader } from '../video/bit-reader.js';
import { type CodedBlock, type CodedMacroblock, type CodedPicture, LUMA_BLOCKS } from './coded-picture.js';
import { MVD } from './codes.js';

type Candidate = readonly [dx: number, dy: number, block: number];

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
  const { blocks, type } = macroblock;
  for (let block = 0; block < type.vectors; block++) {
    const left = candidate(picture, macroblock, CANDIDATES[block][0]);
    const above = candidate(picture, macroblock, CANDIDATES[block][1]);
    const third = candidate(picture, macroblock, CANDIDATES[block][2]);
    blocks[block].x = readComponent(reader, predict(left?.x, above?.x, third?.x), fcode);
    blocks[block].y = readComponent(reader, predict(left?.y, above?.y, third?.y), fcode);
  }
  for (let block = 1; type.vectors === 1 && block < LUMA_BLOCKS; block++) {
    blocks[block].x = blocks[0].x;
    blocks[block].y = blocks[0].y;
  }
}

/** A component of the chroma vector, from the sum of the four luma blocks'. */
export function chromaComponent(sum: number): number {
  return 2 * (sum >> 4) + SIXTEENTHS[sum & 15];
}

function candidate(picture: CodedPicture, macroblock: CodedMacroblock, place: Candidate): CodedBlock | undefined {
  return picture.neighbour(macroblock, place[0], place[1])?.blocks[place[2]];
}

/**
 * The median, in which a missing candidate counts as 0, unless two are missing. A picture one macroblock wide has
 * only the candidate above; there FFmpeg, which writes nearly all such streams, still takes the median.
 */
function predict(left: number | undefined, above: number | undefined, third: number | undefined): number {
  if (above === undefined && (left === undefined || third === undefined)) return left ?? third ?? 0;
  return median(left ?? 0, above ?? 0, third ?? 0);
}

function median(a: number, b: number, c: number): number {
  return Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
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
