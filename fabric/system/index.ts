/** The system around the array. */
export { periodOf } from './burst-bus.js';
export * from './counts.js';
export * from './memory-model.js';
export * from './presets.js';
export { regionsProblem } from './regions.js';
export * from './schema.js';
export * from './storage-size.js';
export * from './system.js';
export { forEachWord, Playhead, Port } from './tape.js';
