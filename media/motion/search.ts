/** What the searches have in common. */
import type { Machine } from '../../contexts/index.js';
import type { Needs, Part } from './frame-store.js';
import type { PatternTable } from './pattern-table.js';
import type { BlockMotion, Match } from './picture.js';

export interface SearchSettings {
  /** The side of a block, from 4 to 64. The default is 16. */
  readonly block: number;
  /** How far a vector may reach, from 1 to 64. The default is 16; 32 for `diamond`, and 64 for `epzs`. */
  readonly range: number;
  /** Blocks of over 8 rows are compared on their even rows alone, and the sum is doubled. */
  readonly skipRows: boolean;
  /** The table that `pattern` walks. The default is `PATTERNS.diamond`. */
  readonly pattern: PatternTable;
  /** `pattern` stops at a SAD of at most this. The default is 0. */
  readonly threshold: number;
  /** What `diamond` charges for each bit of a vector, from 0 (the default) to 255. */
  readonly lambda: number;
}

/** What has been found, for predictors. */
export interface History {
  /** The width of the pictures. */
  readonly width: number;
  /** The current frame's blocks so far, in raster order. */
  readonly found: readonly BlockMotion[];
  /** Those of the frame before, if it had any. */
  readonly previous: readonly BlockMotion[];
}

/** Gives the match of each of a part's blocks. One is in the `history` by the time that the next is asked for. */
export type PartSearch = (part: Part, history: History) => Iterable<Match>;

export interface Search {
  readonly program: string;
  /** The settings that it heeds besides `block`. */
  readonly settings: readonly (keyof SearchSettings)[];
  readonly defaultRange?: number;
  /** The compile-time constants that the program needs for these settings. */
  defines?(settings: SearchSettings): Record<string, number>;
  needs(settings: SearchSettings): Needs;
  start(machine: Machine, settings: SearchSettings): PartSearch;
}
