/** Placement, routing and timing: from a netlist to a layout, and from that to a configuration. */
export { cellArcs, type Arc, type ArcEnd, type ArcStart, type Delays } from './arcs.js';
export { toConfiguration } from './configure.js';
export { UnroutableError } from './errors.js';
export { checkFit, layOut } from './lay-out.js';
export { checkLegality } from './legality.js';
export { assignMemories, type MemoryOptions } from './memories.js';
export type * from './types.js';
