/**
 * What a kernel that runs in order does, statement by statement. Values are still terms of one graph, so that ranges
 * are proved as for any kernel; `to-procedure.ts` then writes it all out as a procedure.
 */
import type { Signal, Term } from '../../dataflow/terms.js';
import type { Buffer, IntType, Span } from '../../graph.js';

/** An `array` of the source, flattened. */
export interface ArrayDraft {
  readonly name: string;
  readonly type: IntType;
  /** Outermost first. The host sets one that is 0. */
  readonly shape: readonly number[];
  readonly scope: 'host' | 'local' | 'placed';
  readonly address?: Term;
  readonly initial?: readonly bigint[];
  readonly span: Span;
}

/** One integer that a loop hands from each iteration to the next, and to what follows it. */
export interface Carried {
  readonly name: string;
  readonly initial: Term;
  /** What it is when an iteration ends. */
  readonly value: Term;
  /** What it is when one begins, if the body can see that. */
  readonly current?: Term;
  readonly exit: Term;
}

export interface LoopDraft {
  readonly kind: 'loop';
  /** The loop runs only where this is 1. */
  readonly guard: Term;
  readonly counted?: { readonly name: string; readonly index: Term; readonly from: Term; readonly to: Term };
  /** Of a `while`: what its condition reads, and its value. */
  readonly test: Entry[];
  condition?: Term;
  /** All that is known to be 1 in the body. */
  known: Term;
  readonly body: Entry[];
  /** 1 if this iteration is the last, whatever the bounds say. */
  stops: Term;
  readonly carried: Carried[];
  readonly span: Span;
}

/** Something that happens where `enable` is 1. `args` are as in a kernel's effects. */
export type Action = { readonly enable: Term; readonly args: readonly Term[]; readonly span: Span } & (
  | { readonly op: 'take' | 'emit'; readonly stream: number }
  | { readonly op: 'write'; readonly target: Buffer | ArrayDraft }
  | { readonly op: 'fill'; readonly target: ArrayDraft }
  | { readonly op: 'store'; readonly bytes: number }
  | { readonly op: 'result'; readonly result: number }
  | { readonly op: 'check'; readonly message: string }
);

export type Entry =
  /** Works a term out here. A read of an array or buffer names it, and has the arguments [index, enable]. */
  | { readonly kind: 'value'; readonly term: Term; readonly source?: Buffer | ArrayDraft }
  | { readonly kind: 'length'; readonly term: Term; readonly array: ArrayDraft }
  /** Moves a delay. */
  | { readonly kind: 'push'; readonly delay: Signal }
  | ({ readonly kind: 'action' } & Action)
  | LoopDraft;

/** Every entry, those inside loops included. */
export function entriesIn(entries: readonly Entry[]): Entry[] {
  return entries.flatMap((entry) =>
    entry.kind === 'loop' ? [entry, ...entriesIn([...entry.test, ...entry.body])] : [entry],
  );
}

/** The terms that an entry itself holds. */
export function termsIn(entry: Entry): Term[] {
  if (entry.kind === 'action') return [entry.enable, ...entry.args];
  if (entry.kind === 'push') return [entry.delay];
  if (entry.kind !== 'loop') return [entry.term];
  const { guard, counted, condition = 1n, known, stops, carried } = entry;
  return [
    ...[guard, condition, known, stops],
    ...(counted ? [counted.index, counted.from, counted.to] : []),
    ...carried.flatMap(({ initial, value, current = 0n, exit }) => [initial, value, current, exit]),
  ];
}
