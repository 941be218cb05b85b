/** The mapper: from a kernel's dataflow graph to a netlist of cells. `layout/` then places and routes that. */
export { mapKernel, STAGES } from './map-kernel.js';
export type { MapOptions, Stage } from './map-kernel.js';
export type * from './netlist.js';
export { specimenOf } from './specimen.js';
export { Estimator } from './estimate.js';
export { argumentsOf } from './lower/patterns.js';
export { cellsOf } from './prices.js';
export { originsOf } from './lower/origins.js';
export { components } from './components.js';
