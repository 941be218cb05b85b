/**
 * Data files, and runs on them.
 *
 *     const x = machine.kernel('fir').input('x');
 *     x.bind((await readDataFile('speech.wav', x.layout)).bytes);
 */
export type { Numeral } from './fixed-point.js';
export type { Shape, Size } from './formats.js';
export { OptionError, type DataOptions, type ReadOptions } from './options.js';
export { readDataFile } from './read-stream.js';
export { namedOutput, type Emitted, type Execution, type FrameSink, type Plan } from './run/execute.js';
export { findMisreads } from './run/misreads.js';
export type { RunOptions } from './run/options.js';
export { planRun } from './run/plan.js';
export type { StreamData } from './values.js';
export { formatDataFile } from './write-stream.js';
