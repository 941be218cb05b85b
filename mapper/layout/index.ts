/** Placement, routing and timing: from a netlist to a layout, and from that to a configuration. */
export { cellArcs, type Arc, type ArcEnd, type ArcStart, type Delays } from './arcs.js';
export { UnroutableError } from './errors.js';
export type * from './types.js';
