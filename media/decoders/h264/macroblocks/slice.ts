import type { SliceHeader } from '../headers/slice-header.js';
import type { ReferenceList } from '../pictures/references.js';
import type { Band } from '../reconstruction/band.js';
import type { Cursor } from './cursor.js';
import type { Elements } from './elements.js';
import type { Picture } from './picture.js';

/** What the readers of a slice's macroblocks share. */
export interface Slice {
  readonly header: SliceHeader;
  readonly picture: Picture;
  /** The picture's order count. */
  readonly order: number;
  readonly lists: readonly ReferenceList[];
  readonly cursor: Cursor;
  readonly elements: Elements;
  /** Receives what the array is to do with each macroblock. */
  readonly band: Band;
}

/** The id of a frame that a list lacks. It differs from that of a list that is not used. */
const NO_FRAME = -2;

export function idOf({ lists }: Slice, list: number, index: number): number {
  return index < 0 ? -1 : (lists[list][index]?.id ?? NO_FRAME);
}
