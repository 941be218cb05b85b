/**
 * What the host does to run a lowered procedure. It keeps integers in numbered slots, launches a context with some of
 * them as parameters, keeps the results in others, and goes where the context tells it. It computes nothing.
 */
import type { ArrayId, Procedure } from './procedure.js';

export type Slot = number;

/** A constant, or what a slot holds. */
export type Source = bigint | Slot;

/** What a slot holds when a run starts. A `page` is an array's address in units of `PAGE_BYTES`. */
export type Given =
  | { readonly from: 'param'; readonly index: number }
  | { readonly from: 'length' | 'address' | 'page'; readonly array: ArrayId }
  | { readonly from: 'entry'; readonly array: ArrayId; readonly index: number };

export const PAGE_BYTES = 1 << 16;

/** Where an array lies while the procedure runs. */
export type Home =
  /** Without an `address`, the host chooses a page, or the source gives the address. */
  | { readonly place: 'external memory'; readonly address?: number }
  /** The host copies as many of the first entries as the buffer holds, if they are the host's. */
  | { readonly place: 'memory cells'; readonly buffer: string }
  /** Its few entries are scalars. `written` gives the last value of each that may have changed. */
  | { readonly place: 'variables'; readonly written: readonly { readonly index: number; readonly value: Source }[] }
  | { readonly place: 'register cells' | 'constant table' | 'nowhere' };

export interface Jump {
  /** An index into `Plan.stages`. Without it, the run ends. */
  readonly stage?: number;
  /** Made all at once. */
  readonly moves: readonly { readonly to: Slot; readonly from: Source }[];
}

export interface Stage {
  readonly context: string;
  /** One for each of the context's parameters, which takes its low bits. */
  readonly params: readonly Source[];
  /** One for each of its first results. */
  readonly results: readonly Slot[];
  /** If there are several, the result `EXIT` picks one. */
  readonly exits: readonly Jump[];
}

/** The names of results that no source can write. */
export const EXIT = '(exit)';
export const takenFrom = (stream: string): string => `(taken from ${stream})`;

/** The name of the buffer that holds an array in memory cells. No source can write it either. */
export const arrayBuffer = (procedure: string, array: string): string => `${array} of ${procedure}()`;
export const isArrayBuffer = (name: string): boolean => name.endsWith('()');

export interface Plan {
  readonly given: readonly (Given & { readonly slot: Slot })[];
  /** One for each array. */
  readonly homes: readonly Home[];
  readonly start: Jump;
  readonly stages: readonly Stage[];
  /** One for each of the procedure's results. */
  readonly results: readonly Source[];
  /** Whether some run could be at fault. */
  readonly mayFault: boolean;
}

/** A procedure in a program. Until it has a plan, it runs on the interpreter. */
export interface Routine {
  readonly procedure: Procedure;
  readonly plan?: Plan;
}
