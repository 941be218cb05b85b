/** A DOT node as an operation, with its operands in their places. */
import type { Span } from '../graph.js';
import type { Constant } from './constants.js';
import type { Opcode } from './opcodes.js';
import type { DotNode } from './read.js';

export interface Operand {
  readonly from: Step;
  /** How many steps ago the value was made, and what stands in for it until then. */
  distance: number;
  readonly initial: bigint;
  /** Its edge says that it is a store's address or data. */
  readonly isNamed: boolean;
  readonly span: Span;
}

export interface Step {
  readonly node: DotNode;
  opcode: Opcode;
  /** Of a `const` that has a value. */
  readonly constant?: Constant;
  /** A selection's are its condition, then its values for true and false; a store's, its address and data. */
  operands: (Operand | undefined)[];
  /** A load, store or output acts only where this is not 0. */
  predicate?: Operand;
}
