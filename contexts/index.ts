/**
 * The host API.
 *
 *     const machine = await openMachine('examples/sad.ara');
 *     const { outputs } = machine.kernel('sad').launch({ inputs: { cur, ref } });
 *     console.log(outputs.total, machine.report().cycles);
 */
export type { Architecture } from '../fabric/architecture.js';
export type { CellCounts } from '../fabric/cell-counts.js';
export type { CycleView } from '../fabric/engine.js';
export type { Seat } from '../fabric/storage.js';
export { CompileError, type Diagnostic } from '../frontend/diagnostics.js';
export type { Field, IntType, Param, Stream } from '../frontend/graph.js';
export { loadArchitecture } from './architectures.js';
export { expectLayout } from './bindings/layout-text.js';
export { writeBindings } from './bindings/write-bindings.js';
export type { ContextEnergy, EnergyKind, EnergyReport, LineEnergy } from './runtime/energy/report.js';
export { listBuiltins } from './sources/builtins.js';
export { CycleLimitError, InputError, isUserFacing } from './errors.js';
export * from './runtime/host-api.js';
export { encodeImage } from './image/image-file.js';
export { readField, writeField } from './image/integers.js';
export { packItems, unpackItems } from './runtime/items.js';
export { loadGraphs, loadImage } from './load.js';
export { openMachine } from './open-machine.js';
export { ENGINES } from './options.js';
export type { CompileOptions, EngineName, LaunchEvent, MachineOptions } from './options.js';
export type * from './image/program.js';
export { compileReport, mergeReports } from './runtime/report.js';
export type { CompileReport, ContextCycles, RunReport, SplitReport } from './runtime/report.js';
export { RoutingError } from './compiler/routing-error.js';
export { shareMemory } from './runtime/share-memory.js';
export type { ProgramSource } from './sources/source-tree.js';
export type { ProgramText } from './sources/text-files.js';
export { loadSystem, type SystemFile } from './systems.js';
export type { MemoryEvent, Region, System } from '../fabric/system/index.js';
export type { MemoryReport, SystemReport } from './runtime/system/system-report.js';
export { siliconOf, withMeasuredDelays, type Silicon, type SiliconTable } from '../fabric/silicon/index.js';
export { loadSiliconTable } from './silicon-tables.js';
