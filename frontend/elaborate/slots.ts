/** Where the integers of a state live. */
import type { Signal, Term } from '../dataflow/terms.js';
import type { Buffer, Note } from '../graph.js';
import type { Binding, Expression } from '../syntax/ast.js';
import type { KernelDraft } from './kernel-draft.js';
import type { Level } from './level.js';
import type { Leaf, Type } from './types.js';

export interface Update {
  readonly value: Term;
  readonly enable: Term;
  readonly origin: Expression;
  readonly notes: readonly Note[];
  readonly level: Level;
  /** The level's `opens` or `closes`. */
  readonly position: Signal;
}

/** One integer of a state. `current` and `next` are forwards. */
export interface Register {
  readonly kind: 'register';
  readonly leaf: Leaf;
  /** Where it is declared. */
  readonly level: Level;
  readonly initial: Term;
  readonly current: Signal;
  readonly next: Signal;
  readonly updates: Update[];
}

/** Where one integer of a state lives. */
export type Slot =
  Register | { readonly kind: 'entry'; readonly leaf: Leaf; readonly column: Buffer; readonly index: bigint };

export interface State {
  readonly declaration: Binding;
  readonly type: Type;
  /** In the order of the type's leaves. */
  readonly slots: readonly Slot[];
  /** The kernel that can hold its arrays. They are filled once a launch, with constants, so not every state has one. */
  readonly kernel?: KernelDraft;
}
