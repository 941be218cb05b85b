/**
 * A procedure: statements that run in order, on exact integers. C functions become these, and so do the kernels of the
 * language that are more than one nest of loops. `ProcedureBuilder` makes them, and `lowerProcedure` turns one into
 * kernels. A procedure is plain data, and refers to its variables, arrays and streams by their indices.
 */
import type { BinaryOp, IntType, Param, Range, Span, Stream } from '../graph.js';

export type VariableId = number;
export type ArrayId = number;
export type Label = number;

/**
 * It is 0 until it is assigned. Where `type.range` is less than all patterns, the front end has proved it of each
 * value.
 */
export interface Variable {
  /** The source's, which cells then bear. A temporary has none. */
  readonly name?: string;
  readonly type: IntType;
  /** Its value matters only after it has been assigned in the same iteration of the loops around that. */
  readonly scratch?: boolean;
}

/** A flat list of integers. No two arrays overlap. */
export interface FlowArray {
  readonly name: string;
  /** Of at most 64 bits. */
  readonly type: IntType;
  /** Without it, a `host` array is as long as the host makes it, and a `placed` one reaches the end of memory. */
  readonly length?: number;
  /** Of a `host` array that the host has given no length. It may read parameters only. */
  readonly defaultLength?: Expression;
  /**
   * A `host` array is reached by `machine.array(name)`, and outlives runs. A `local` one starts afresh in each run,
   * and is a constant table if nothing writes it. A `buffer` is the program's shared buffer of that name. A `placed`
   * one lies in `machine.memory`, at `address`.
   */
  readonly scope: 'host' | 'local' | 'buffer' | 'placed';
  /** In bytes. It may read parameters only. */
  readonly address?: Expression;
  /** The first entries; the rest start at 0. A `local` array without it starts with any contents. */
  readonly initial?: readonly bigint[];
  /** Set where the source asks for external memory. Otherwise the compiler chooses. */
  readonly external?: boolean;
  /** Of a `buffer`. */
  readonly banks?: number;
  /** What a front end tells the tools that fill a `host` array. The compiler only passes it on. */
  readonly notes?: ArrayNotes;
  readonly span: Span;
}

export interface ArrayNotes {
  /** Its dimensions, outermost first, with 0 for one that is not known. */
  readonly shape?: readonly number[];
  /**
   * Where it is one field of an array of records: that array's name, the field's place, and its entries in a record.
   */
  readonly record?: { readonly name: string; readonly order: number; readonly entries?: number };
}

/** `floor` is the language's rounding of a quotient, and `truncate` is C's. */
export type Rounding = 'floor' | 'truncate';

export type ExactOp = Exclude<BinaryOp, 'div' | 'mod'>;

/** The graph's operations that have no memory, with the same arguments. A shift's amount must lie in 0..=256. */
export type PureOperation =
  | { readonly op: 'const'; readonly value: bigint }
  | { readonly op: ExactOp | 'abs' | 'clamp' }
  /** [condition, if true, if false]. Only the chosen side can be at fault. */
  | { readonly op: 'select' }
  | { readonly op: 'wrap'; readonly bits: number; readonly signed: boolean }
  /** [dividend, divisor]. A divisor of 0 is a fault. */
  | { readonly op: 'quotient' | 'remainder'; readonly rounding: Rounding };

export type FlowOperation =
  | PureOperation
  | { readonly op: 'variable'; readonly variable: VariableId }
  /** [index]. An index outside the array is a fault. */
  | { readonly op: 'element'; readonly array: ArrayId }
  | { readonly op: 'length'; readonly array: ArrayId }
  /** A field of the item that an input stream shows; 0 past its end. */
  | { readonly op: 'input'; readonly stream: number; readonly field: number }
  /** [address]: bytes of external memory outside all arrays, unsigned. */
  | { readonly op: 'load'; readonly bytes: number };

/** A tree with no effects. To use a large one twice, assign it to a variable. */
export type Expression = FlowOperation & {
  readonly args: readonly Expression[];
  /** What the types alone show. */
  readonly range: Range;
  readonly span: Span;
};

/** Conditions are 0 or 1. A value that goes into a type keeps as many low bits as that has. */
export type Statement = { readonly span: Span } & (
  | { readonly kind: 'assign'; readonly variable: VariableId; readonly value: Expression }
  | { readonly kind: 'write'; readonly array: ArrayId; readonly index: Expression; readonly value: Expression }
  | { readonly kind: 'store'; readonly bytes: number; readonly address: Expression; readonly value: Expression }
  | { readonly kind: 'take'; readonly stream: number }
  | { readonly kind: 'emit'; readonly stream: number; readonly fields: readonly Expression[] }
  /** A fault with this message, unless the condition holds. It takes no cells, and the compiler relies on it. */
  | { readonly kind: 'check'; readonly condition: Expression; readonly message: string }
  | { readonly kind: 'if'; readonly condition: Expression; readonly then: Body; readonly otherwise: Body }
  /** Repeats its body until an `exit` leaves it. `unroll` asks for that many copies of the body, or for all. */
  | { readonly kind: 'loop'; readonly body: Body; readonly unroll?: number | 'all' }
  | { readonly kind: 'block'; readonly label: Label; readonly body: Body }
  /** Goes to the end of the enclosing block of that label: `break`, `continue`, `return` and a `switch`'s jumps. */
  | { readonly kind: 'exit'; readonly label: Label }
);

export type Body = readonly Statement[];

export interface Procedure {
  readonly name: string;
  readonly span: Span;
  readonly variables: readonly Variable[];
  readonly arrays: readonly FlowArray[];
  /** Each is the first value of a variable. A fallback's `lengthOf` names an input stream or a `host` array. */
  readonly params: readonly (Param & { readonly variable: VariableId })[];
  /** Each is the last value of a variable. */
  readonly results: readonly { readonly name: string; readonly type: IntType; readonly variable: VariableId }[];
  readonly inputs: readonly Stream[];
  readonly outputs: readonly Stream[];
  readonly body: Body;
}
