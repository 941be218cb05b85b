/**
 * Sweeps of architectures, systems, constants and seeds.
 *
 *     const sheet = await sweep('examples/sad.ara', { vary: [{ key: 'tracks', values: [2, 3] }] });
 *     console.log(formatSheet(sheet), bestOf(sheet.rows));
 */
export { bestOf, type CostName, type CostPair } from './costs.js';
export type { Figures, Status } from './figures.js';
export type { Axis, Shard, SweepOptions } from './options.js';
export { drawSheet } from './plot.js';
export { formatSheet, mergeSheets, type Row, type Sheet } from './sheet.js';
export { sweep } from './sweep.js';
