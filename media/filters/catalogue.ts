/** The shipped programs that have a host's part, by their names after `builtin:`. */
import type { Filter } from './filter.js';
import { colourMatrix, crossfade, key } from './mixing.js';
import { canny, peronaMalik, wiener } from './neighbourhoods.js';
import { shock } from './shock.js';
import { complexFir, filterbank, fir } from './sound.js';

export const FILTERS: ReadonlyMap<string, Filter> = new Map([
  ['filterbank', filterbank],
  ['fir', fir],
  ['complex-fir', complexFir],
  ['crossfade', crossfade],
  ['key', key],
  ['colour-matrix', colourMatrix],
  ['canny', canny],
  ['shock', shock],
  ['perona-malik', peronaMalik],
  ['wiener', wiener],
]);
