/** The cases whose outcomes under gcc are kept as digests, so that they can be checked without it. */
import { FUNCTIONS } from './cases.js';
import { randomCase } from './random-program.js';

export const RECORD = new URL('gcc-digests.json', import.meta.url);

export const RECORDED = [...FUNCTIONS, ...Array.from({ length: 25 }, (_, seed) => randomCase(seed + 1))];
