/**
 * The host API.
 *
 *     const machine = await openMachine('examples/sad.ara');
 *     const { outputs } = machine.kernel('sad').launch({ inputs: { cur, ref } });
 *     console.log(outputs.total, machine.report().cycles);
 */
export type { Buffer as BufferDeclaration, Field, IntType, Param, Stream } from '../frontend/graph.js';
export { CycleLimitError, InputError, isUserFacing } from './errors.js';
export * from './host-api.js';
export { openMachine } from './open-machine.js';
export type { CompileOptions, MachineOptions } from './options.js';
export type { CompileReport, ContextCycles, ContextReport, RunReport } from './report.js';
