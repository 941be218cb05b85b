/** The mapper: from a kernel's dataflow graph to a netlist of cells. `layout/` then places and routes that. */
export { sumOf } from './collections.js';
export { components } from './components.js';
export { nodesReadBy, targetKey } from './effects.js';
export { Estimator, MAX_LOWERED_NODES } from './estimate.js';
export { NoMacrocellError } from './lower/graph-lowering.js';
export { originsOf } from './lower/origins.js';
export { argumentsOf } from './lower/patterns.js';
export { mapKernel, mappingsOf, type Mapping } from './map-kernel.js';
export type * from './netlist.js';
export { STAGES, type Goal, type MapOptions, type Stage } from './options.js';
export { cellsOf } from './prices.js';
export { shortageOf } from './shortage.js';
export { specimenOf } from './specimen.js';
