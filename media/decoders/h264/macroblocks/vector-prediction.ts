/** The prediction of a vector from its neighbours (8.4.1.1, 8.4.1.3). */
import { median } from '../../common/median.js';
import { type Cursor, UNAVAILABLE } from './cursor.js';
import { type ListMotion, vectorOf, xOf, yOf } from './picture.js';

function indexAt({ indices }: ListMotion, block: number): number {
  return block === UNAVAILABLE ? -1 : indices[block];
}

function vectorAt({ vectors }: ListMotion, block: number): number {
  return block === UNAVAILABLE ? 0 : vectors[block];
}

/** Neighbour C, or D in its place. */
function diagonalBlock(cursor: Cursor, x: number, y: number, width: number): number {
  const block = cursor.blockAboveRight(x, y, width);
  return block === UNAVAILABLE ? cursor.block(x - 1, y - 1) : block;
}

/** For a partition that uses reference `index`. Places and sizes are in blocks. */
export function predictVector(
  cursor: Cursor,
  motion: ListMotion,
  index: number,
  x: number,
  y: number,
  width: number,
  height: number,
): number {
  const a = cursor.block(x - 1, y);
  const b = cursor.block(x, y - 1);
  const c = diagonalBlock(cursor, x, y, width);
  if (width * height === 8) {
    const facing = width === 4 ? (y === 0 ? b : a) : x === 0 ? a : c;
    if (indexAt(motion, facing) === index) return motion.vectors[facing];
  }
  const ofA = vectorAt(motion, a);
  if (b === UNAVAILABLE && c === UNAVAILABLE) return ofA;
  const ofB = vectorAt(motion, b);
  const ofC = vectorAt(motion, c);
  const matches =
    Number(indexAt(motion, a) === index) +
    2 * Number(indexAt(motion, b) === index) +
    4 * Number(indexAt(motion, c) === index);
  if (matches === 1) return ofA;
  if (matches === 2) return ofB;
  if (matches === 4) return ofC;
  return vectorOf(median(xOf(ofA), xOf(ofB), xOf(ofC)), median(yOf(ofA), yOf(ofB), yOf(ofC)));
}

/** For P_Skip. */
export function skipVector(cursor: Cursor, motion: ListMotion): number {
  const stands = restsOrLacks(motion, cursor.block(-1, 0)) || restsOrLacks(motion, cursor.block(0, -1));
  return stands ? 0 : predictVector(cursor, motion, 0, 0, 0, 4, 4);
}

function restsOrLacks(motion: ListMotion, block: number): boolean {
  return block === UNAVAILABLE || (motion.indices[block] === 0 && motion.vectors[block] === 0);
}

/** The lowest index that the macroblock's neighbours use, or -1. */
export function lowestIndex(cursor: Cursor, motion: ListMotion): number {
  const a = indexAt(motion, cursor.block(-1, 0)) >>> 0;
  const b = indexAt(motion, cursor.block(0, -1)) >>> 0;
  return Math.min(a, b, indexAt(motion, diagonalBlock(cursor, 0, 0, 4)) >>> 0) | 0;
}
