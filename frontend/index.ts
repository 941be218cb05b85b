/** The language: from `.ara` text to dataflow graphs, and the interpreter that defines what those compute. */
export * from './core.js';
export type { SourceFile, SourceReader } from './elaborate/modules.js';
export { elaborateLibrary, elaborateProgram, type ElaborateOptions } from './elaborate/program.js';
export { Facts, type Fact } from './elaborate/facts.js';
