/** The one way from the compiler and the run-time to files, the cache and threads. */
export { platform } from './current.js';
export * from './types.js';
