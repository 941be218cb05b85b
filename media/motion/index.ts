/** Motion estimation on the array. docs/use/motion.md is its manual. */
export { openMotionEstimator } from './estimator.js';
export type { MotionEstimator, MotionField, MotionOptions, MotionReport } from './estimator.js';
export { PATTERNS, type PatternRow, type PatternTable } from './pattern-table.js';
export type { BlockMotion, Luma } from './picture.js';
export type { SearchSettings } from './search.js';
export { SEARCH_NAMES, type SearchName } from './settings.js';
