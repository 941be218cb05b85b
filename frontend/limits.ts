import { CompileError, formatInteger } from './diagnostics.js';
import type { Span } from './graph.js';

/** Sizes past which a source is refused. docs/reference/language.md lists them. */
export const LIMITS = {
  sourceCharacters: 1_000_000,
  files: 256,
  /** Brackets, blocks or lists inside one another. */
  nesting: 64,
  callDepth: 200,
  /** Expressions and blocks being evaluated at once, through all calls. */
  evaluationDepth: 900,
  /** Expressions, statements and list entries evaluated for one program, or for one use of a macrocell. */
  evaluations: 1_500_000,
  nodes: 50_000,
  /** Entries of a list, table or buffer, steps of a delay, and iterations of a `for`. */
  length: 65_536,
  /** Bytes in one item of a stream. */
  itemBytes: 256,
  shift: 256,
  /** The widest declared type, and the widest value in between. */
  typeBits: 64,
  valueBits: 1024,
  /** States of a code's automaton, before and after equivalent ones are merged. */
  codeStates: 16_384,
  mergedCodeStates: 1024,
  errors: 20,
} as const;

/** A limit was passed. Unlike other faults, this ends the run at once. */
export class LimitError extends CompileError {
  constructor(span: Span, what: string, limit: number, help?: string) {
    super([{ span, message: `${what}; the limit is ${formatInteger(limit)}`, ...(help && { help }) }]);
  }
}
