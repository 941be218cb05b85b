/** The mapper: from a kernel's dataflow graph to a netlist of cells. `layout/` then places and routes that. */
export { components } from './components.js';
export { nodesReadBy, targetKey } from './effects.js';
export { Estimator } from './estimate.js';
export { NoMacrocellError } from './lower/graph-lowering.js';
export { originsOf } from './lower/origins.js';
export { argumentsOf } from './lower/patterns.js';
export { mapKernel } from './map-kernel.js';
export type * from './netlist.js';
export { STAGES, type MapOptions, type Stage } from './options.js';
export { cellsOf } from './prices.js';
export { specimenOf } from './specimen.js';
