/** Scaling lists (7.3.2.1.1.1), with their defaults and fall-back rules (tables 7-2 to 7-4). */
import { zigzag } from '../../../arithmetic.js';
import { DamageError } from '../../common/errors.js';
import type { GolombReader } from './golomb.js';

/** Intra Y, Cb and Cr, inter Y, Cb and Cr, and then intra and inter 8 × 8. Each is in scan order. */
export type ScalingLists = readonly (readonly number[])[];

/** What a parameter set says: a list that it leaves out is undefined. */
export type CodedLists = readonly (readonly number[] | undefined)[];

export const FIRST_8X8_LIST = 6;
const LISTS = 8;

const INTRA_4X4 = [6, 13, 13, 20, 20, 20, 28, 28, 28, 28, 32, 32, 32, 37, 37, 42];
const INTER_4X4 = [10, 14, 14, 20, 20, 20, 24, 24, 24, 24, 27, 27, 27, 30, 30, 34];
const INTRA_8X8 = [
  6, 10, 10, 13, 11, 13, 16, 16, 16, 16, 18, 18, 18, 18, 18, 23, 23, 23, 23, 23, 23, 25, 25, 25, 25, 25, 25, 25, 27, 27,
  27, 27, 27, 27, 27, 27, 29, 29, 29, 29, 29, 29, 29, 31, 31, 31, 31, 31, 31, 33, 33, 33, 33, 33, 36, 36, 36, 36, 38,
  38, 38, 40, 40, 42,
];
const INTER_8X8 = [
  9, 13, 13, 15, 13, 15, 17, 17, 17, 17, 19, 19, 19, 19, 19, 21, 21, 21, 21, 21, 21, 22, 22, 22, 22, 22, 22, 22, 24, 24,
  24, 24, 24, 24, 24, 24, 25, 25, 25, 25, 25, 25, 25, 27, 27, 27, 27, 27, 27, 28, 28, 28, 28, 28, 30, 30, 30, 30, 32,
  32, 32, 33, 33, 35,
];
const DEFAULTS: ScalingLists = [INTRA_4X4, INTRA_4X4, INTRA_4X4, INTER_4X4, INTER_4X4, INTER_4X4, INTRA_8X8, INTER_8X8];
const FLAT: ScalingLists = DEFAULTS.map((list) => list.map(() => 16));

export function readScalingLists(reader: GolombReader, count: number): CodedLists {
  return Array.from({ length: count }, (_, index) => (reader.flag() ? readList(reader, index) : undefined));
}

function readList(reader: GolombReader, index: number): readonly number[] {
  const list: number[] = [];
  for (let last = 8, next = 8; list.length < (index < FIRST_8X8_LIST ? 16 : 64); list.push(last)) {
    if (next !== 0) next = (last + reader.signed('delta_scale', -128, 127)) & 255;
    if (next === 0 && list.length === 0) return DEFAULTS[index];
    last = next || last;
  }
  if (reader.bitsLeft < 0) throw new DamageError('a scaling list ends early');
  return list;
}

function completed(coded: CodedLists, fallback: ScalingLists): ScalingLists {
  const lists: (readonly number[])[] = [];
  for (let index = 0; index < LISTS; index++) {
    const isChroma = index < FIRST_8X8_LIST && index % 3 !== 0;
    lists.push(coded[index] ?? (isChroma ? lists[index - 1] : fallback[index]));
  }
  return lists;
}

/** Where a list starts in what `weightScale` gives. */
export function listStart(index: number): number {
  return index < FIRST_8X8_LIST ? 16 * index : 16 * FIRST_8X8_LIST + 64 * (index - FIRST_8X8_LIST);
}

/** The lists that are in force, one after another, each in raster order. */
export function weightScale(sequence: CodedLists | undefined, picture: CodedLists | undefined): Uint8Array {
  const ofSequence = sequence && completed(sequence, DEFAULTS);
  const lists = picture ? completed(picture, ofSequence ?? DEFAULTS) : (ofSequence ?? FLAT);
  const weights = new Uint8Array(listStart(LISTS));
  lists.forEach((list, index) => {
    const size = Math.sqrt(list.length);
    for (const { u, v, position } of zigzag(size, size)) weights[listStart(index) + size * v + u] = list[position];
  });
  return weights;
}
