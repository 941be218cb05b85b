/** The fabric: architectures, their geometry, configuration bits, and the engines that run them. */
export * from './architecture.js';
export * from './bus.js';
export * from './cells.js';
export * from './configuration.js';
export * from './device.js';
export * from './engine.js';
export * from './errors.js';
export * from './presets.js';
export * from './semantics.js';
export { EXTERNAL_BYTES, Storage } from './storage.js';
