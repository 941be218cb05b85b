/** The part of the frontend that works on graphs and text, and that loads without the parser. */
export type * from './graph.js';
export type { MixedProgram } from './program.js';
export { evaluateOperation, isPure } from './dataflow/operations.js';
export { printFragment, printKernel } from './dataflow/print.js';
export { rangeOf, rangeOfBits, typeOfRange } from './dataflow/ranges.js';
export { CompileError, fail, formatInteger, formatSpan, renderDiagnostic, suggest, wholeFile } from './diagnostics.js';
export type { Sources } from './diagnostics.js';
export { evaluateFragment } from './interpreter/fragment.js';
export type { BufferStorage } from './interpreter/generate.js';
export { createBufferStorage, interpretKernel, rehearseKernel } from './interpreter/runner.js';
export type { KernelRunner, Launch, LaunchOutcome } from './interpreter/runner.js';
export { LaunchError, packItems, StepLimitError, unpackItems } from './interpreter/streams.js';
export { LIMITS } from './limits.js';
export { decodeText } from './text.js';
