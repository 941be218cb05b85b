/**
 * The dataflow graph: what one step of a kernel computes, on exact integers.
 *
 * Every node is evaluated in every step. Booleans are 0 and 1, `!c` is `xor(c, 1)` and `-x` is `sub(0, x)`.
 * Reads see storage as it was when the step began; effects land when it ends, in the order listed.
 */

/** A place in a source file. Lines and columns count from 1, and `length` is in characters. */
export interface Span {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly length: number;
}

/** The integers from `lo` to `hi`, both included. */
export interface Range {
  readonly lo: bigint;
  readonly hi: bigint;
}

/** How an integer is stored: two's complement if signed. `range` is what the type admits, at most all bit patterns. */
export interface IntType {
  readonly bits: number;
  readonly signed: boolean;
  readonly range: Range;
  /** Fraction bits, if the source's type is fixed point. Only hosts look at it. */
  readonly fraction?: number;
}

/** An index into `nodes`. Arguments come before their users, except those of `delay` and `counter`. */
export type NodeId = number;

/**
 * `shr`, `div` and `mod` floor. `lt` and `eq` give 0 or 1. Shift amounts are never negative. A divisor of 0 acts as 1.
 * `settle` expands `div` and `mod`, so no finished graph holds one.
 */
export type BinaryOp =
  'add' | 'sub' | 'mul' | 'div' | 'mod' | 'and' | 'or' | 'xor' | 'shl' | 'shr' | 'lt' | 'eq' | 'min' | 'max';

export type CellKind = 'basic' | 'multiplier' | 'register' | 'memory';
export type CellSetting = string | bigint | readonly bigint[];

/** A macrocell's compile-time parameter: an integer or a table. */
export type Generic = bigint | readonly bigint[];

/**
 * Marks a load that may meet the kernel's own stores, those that name its `group`. It sees no store of its own step or
 * a later one, and sees every store made at least `distance` steps earlier. Nearer stores never touch its bytes.
 */
export interface Ordering {
  readonly group: number;
  readonly distance: number;
}

/** An operation. Each comment lists the node's `args`. */
export type Operation =
  | { readonly op: 'const'; readonly value: bigint }
  /** A run-time parameter, by its index in `Kernel.params`. */
  | { readonly op: 'param'; readonly index: number }
  /** An input of a macrocell fragment. */
  | { readonly op: 'argument'; readonly index: number }
  /** A field of the item that an input stream shows; 0 past the stream's end, so `range` includes 0. */
  | { readonly op: 'input'; readonly stream: number; readonly field: number }
  /** [left, right] */
  | { readonly op: BinaryOp }
  /** [value] */
  | { readonly op: 'abs' }
  /** [condition, if true, if false] */
  | { readonly op: 'select' }
  /** [value, lowest, highest]; the bounds are constants. */
  | { readonly op: 'clamp' }
  /** [value]: its low `bits` bits. */
  | { readonly op: 'wrap'; readonly bits: number; readonly signed: boolean }
  /**
   * [value, enable, initial]: a queue of `steps` values that shows its oldest, and moves in steps where `enable` is 1.
   * `initial` fills it at launch, and is a constant or a `param` node. `value` lies in the delay's range where
   * `enable` is 1, the last step of a launch included, but may be wider in other steps.
   */
  | { readonly op: 'delay'; readonly steps: number }
  /**
   * [enable, restart]: 0 at launch. Where `enable` is 1 it steps to 0 if `restart`, and otherwise up by one.
   * `count` is set when the loop always makes exactly that many iterations.
   */
  | { readonly op: 'counter'; readonly count?: number }
  /** [index]: an entry of a constant table. The index is proved to lie inside it. */
  | { readonly op: 'lookup'; readonly table: readonly bigint[]; readonly tableName: string }
  /** [index]: an entry of `Kernel.buffers[buffer]`. The index is proved to lie inside it. */
  | { readonly op: 'read'; readonly buffer: number }
  /**
   * [address, enable]: `bytes` bytes of external memory, little-endian and unsigned. Unused where not enabled. Unless
   * it is `ordered`, a launch is refused if it has stored one of them: in an earlier step, or with the first `after`
   * stores of this one.
   */
  | { readonly op: 'load'; readonly bytes: number; readonly after?: number; readonly ordered?: Ordering }
  /** [behaviour, ...inputs]: a macrocell called by name. Its value is that of `behaviour`, its inlined definition. */
  | { readonly op: 'macro'; readonly macrocell: string; readonly generics: readonly Generic[] }
  /** One argument for each name in `pins`. Only in a macrocell's implementations. The `lower` pin takes a cell node. */
  | {
      readonly op: 'cell';
      readonly kind: CellKind;
      readonly pins: readonly string[];
      readonly settings: Readonly<Record<string, CellSetting>>;
    }
  /** [cell]: one of its outputs, an unsigned byte or a flag. */
  | { readonly op: 'pin'; readonly pin: string };

export type GraphNode = Operation & {
  readonly args: readonly NodeId[];
  /** Holds in every step of a launch, whatever conditions the source wrote the node under. */
  readonly range: Range;
  /** The name that the source gave this value, if any. */
  readonly name?: string;
  readonly span: Span;
};

/** Something that a step does where `enable` is 1. In those steps, values are proved to fit where they go. */
export type Effect = { readonly enable: NodeId; readonly span: Span } & (
  | { readonly op: 'take'; readonly stream: number } // exactly one for each input stream
  | { readonly op: 'emit'; readonly stream: number; readonly fields: readonly NodeId[] }
  | { readonly op: 'write'; readonly buffer: number; readonly index: NodeId; readonly value: NodeId }
  | {
      readonly op: 'store';
      readonly bytes: number;
      readonly address: NodeId;
      readonly value: NodeId;
      /** The groups of the loads that keep their order with this store. */
      readonly groups?: readonly number[];
    }
);

/** A part of a stream's items. A stream of plain integers has one field, named `value`. */
export interface Field {
  readonly name: string;
  readonly type: IntType;
  /** In bits from the start of the little-endian item. */
  readonly offset: number;
}

/** Bits of an item outside its fields are 0 when emitted and ignored when read. */
export interface Stream {
  readonly name: string;
  readonly fields: readonly Field[];
  readonly bytes: number;
}

export interface Param {
  readonly name: string;
  readonly type: IntType;
  /** Used when a launch gives no value: a number, or the count of items in an input stream. */
  readonly fallback?: bigint | { readonly lengthOf: string };
  /**
   * Values below its type's, down to `from`, leave the kernel's outermost loop empty. A launch would then do nothing
   * but give these results, so a host need not make it.
   */
  readonly idle?: { readonly from: bigint; readonly results: readonly bigint[] };
}

export interface Result {
  readonly name: string;
  readonly type: IntType;
  /** The host receives this node's value in the last step. */
  readonly value: NodeId;
}

export interface Buffer {
  /** Unique in a program for shared buffers, and in a kernel for the others. */
  readonly name: string;
  readonly type: IntType;
  readonly length: number;
  /** A power of two. Entry `i` lies in bank `i % banks`, and each bank has its own port. */
  readonly banks: number;
  /** A shared buffer is filled once and outlives launches. Any other is a state array, filled at each launch. */
  readonly shared: boolean;
  /** The first entries; the rest start at 0. */
  readonly initial: readonly bigint[];
  readonly span: Span;
}

/** Something that must not happen in a launch. The emulator watches for it, and it takes no cells. */
export interface Check {
  /** The launch is refused if this node is 1 in any step. */
  readonly fails: NodeId;
  /** Where it has `{}`, the message shows `value`. */
  readonly message: string;
  readonly value?: NodeId;
  readonly span: Span;
}

export interface Kernel {
  readonly name: string;
  readonly span: Span;
  readonly nodes: readonly GraphNode[];
  readonly effects: readonly Effect[];
  /** The launch ends after the first step in which this node is 1. */
  readonly done: NodeId;
  readonly inputs: readonly Stream[];
  readonly outputs: readonly Stream[];
  readonly params: readonly Param[];
  readonly results: readonly Result[];
  readonly buffers: readonly Buffer[];
  /** In the order in which a step makes them, before its effects. */
  readonly checks?: readonly Check[];
}

/** One fault in a source file, or one thing there that may not mean what it seems to. */
export interface Diagnostic {
  readonly span: Span;
  readonly message: string;
  /** What to do about it. */
  readonly help?: string;
  /** Further facts, each optionally about another place. */
  readonly notes?: readonly Note[];
}

export interface Note {
  readonly message: string;
  readonly span?: Span;
}

/** Kernels that share buffers. Without a host, they run once each in this order. */
export interface Program {
  readonly name: string;
  readonly kernels: readonly Kernel[];
  readonly buffers: readonly Buffer[];
  /** The clock to aim for, if the program's file sets `CLOCK_MHZ`. */
  readonly clockMHz?: number;
  /** `STEP_CYCLES`: each kernel takes the least area at which a step takes at most this many cycles. */
  readonly stepCycles?: number;
  /** `MAX_AREA`: each context takes at most this area, in the fewest cycles a step. */
  readonly maxArea?: number;
  /** Its contexts lie on sites of their own and may run together, as the program's file sets `SIDE_BY_SIDE`. */
  readonly sideBySide?: boolean;
  /** `PROGRAM_COPIES`: each half or quarter of the array holds all its contexts, and the parts may run together. */
  readonly copies?: number;
  /** The macrocells that the program's own files define or import. */
  readonly macrocells: readonly Macrocell[];
  /** The text of each file, by the name that spans use. */
  readonly sources: Readonly<Record<string, string>>;
  readonly warnings?: readonly Diagnostic[];
}

/** A macrocell's behaviour or one of its implementations, over `argument` nodes. */
export interface Fragment {
  readonly nodes: readonly GraphNode[];
  readonly result: NodeId;
}

export interface Macrocell {
  readonly name: string;
  /** Its `///` comment. */
  readonly doc: string;
  readonly span: Span;
  /** A `constant` input must be known at compile time. */
  readonly inputs: readonly { readonly name: string; readonly range: Range; readonly constant: boolean }[];
  /** The default values of its compile-time parameters. */
  readonly generics: readonly Generic[];
  readonly genericNames: readonly string[];
  /** Its inputs with other compile-time arguments, on which their types may depend. */
  inputsFor(generics: readonly Generic[]): Macrocell['inputs'];
  /** An input whose range is one value becomes that constant. Ranges default to the declared ones. */
  behaviour(inputs?: readonly Range[], generics?: readonly Generic[]): Fragment;
  /** The `cells` blocks whose `when` holds for such inputs, in source order. */
  implementations(inputs: readonly Range[], generics?: readonly Generic[]): Fragment[];
}
