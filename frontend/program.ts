import type { Procedure } from './flow/procedure.js';
import type { Program } from './graph.js';

/** A program of which some parts may be procedures. */
export interface MixedProgram extends Program {
  /** The kernels that are more than one nest of loops. */
  readonly procedures?: readonly Procedure[];
  /** The names of kernels and procedures as they run, if there are procedures. */
  readonly order?: readonly string[];
}
