/** Procedures: their form, and how to write one. */
export { patternsOf, ProcedureBuilder, type LoopLabels, type LoopParts, type Operand, type Queue } from './builder.js';
export type * from './procedure.js';
