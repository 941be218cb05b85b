/** The graph while it is being built: nodes point at each other, and constants are plain integers. */
import type { Operation, Range, Span } from '../graph.js';
import { BOOLEAN, contains, exactly } from './ranges.js';

/** What the graph of a kernel that runs in order says besides. It is only analysed, and never numbered. */
interface Marks {
  /** Keeps apart operations that read the same thing at different times. */
  readonly site?: number;
  /** On a `delay` that stands for a value of a loop. Its initial value may be any term. */
  readonly isCarried?: boolean;
  /** On such a value after its loop: the most iterations. A fourth argument is then its value inside the loop. */
  readonly iterations?: bigint;
  /** On a `clamp` that changes no value that matters. */
  readonly isAssumed?: boolean;
}

export type MarkedOperation = Operation & Marks;

/** A `forward` stands for a value that is defined later, which then becomes its one argument. */
export type DraftOperation = MarkedOperation | { readonly op: 'forward' };

/** A value that is known only at run time. */
export interface Signal {
  readonly kind: 'signal';
  /** Greater than the ids of the signals that it is computed from within a step, forwards aside. */
  readonly id: number;
  readonly operation: DraftOperation;
  args: readonly Term[];
  range: Range;
  /** A range that was proved by other means than the arguments' ranges, and that copies keep. */
  promise?: Range;
  name?: string;
  readonly span: Span;
}

export type Term = bigint | Signal;

export function rangeOfTerm(term: Term): Range {
  return typeof term === 'bigint' ? exactly(term) : term.range;
}

export function isBoolean(term: Term): boolean {
  return contains(BOOLEAN, rangeOfTerm(term));
}

/** The arguments of a term, if it is that operation. */
export function argsOf(term: Term, op: DraftOperation['op']): readonly Term[] | undefined {
  return typeof term !== 'bigint' && term.operation.op === op ? term.args : undefined;
}

/** `c`, if the term is `!c`. */
export function negated(term: Term): Term | undefined {
  const args = argsOf(term, 'xor');
  return args?.[1] === 1n && isBoolean(args[0]) ? args[0] : undefined;
}

/** A term as `base + offset`. */
export function splitOffset(term: Term): { base: Term; offset: bigint } {
  const args = argsOf(term, 'add') ?? argsOf(term, 'sub');
  if (typeof args?.[1] !== 'bigint') return { base: term, offset: 0n };
  return { base: args[0], offset: argsOf(term, 'add') ? args[1] : -args[1] };
}

/** Whether a signal shows what its arguments were in earlier steps. */
export function isRegister({ operation }: Signal): boolean {
  return operation.op === 'delay' || operation.op === 'counter';
}

/** Gives a signal its source name, unless it has one. */
export function nameTerm(term: Term, name: string | undefined): void {
  if (typeof term !== 'bigint') term.name ??= name;
}
