/**
 * A procedure as blocks of values that are each assigned once (Cytron and others, "Efficiently Computing Static Single
 * Assignment Form and the Control Dependence Graph", 1991). The blocks keep the source's order: every edge goes
 * forwards but for one to each loop's header, a loop's blocks lie together, and a branch leads to blocks with no other
 * way in.
 */
import { exactly } from '../../dataflow/ranges.js';
import type { Range, Span } from '../../graph.js';
import type { Given } from '../plan.js';
import type { ArrayId, Procedure, PureOperation } from '../procedure.js';

export type Operand = bigint | Value;

/** External memory as `load` and `store` reach it: an array whose index is an address. */
export const RAW: ArrayId = -1;

/** Each comment lists the value's `args`. */
export type Instruction =
  | PureOperation
  /**
   * One for each of the block's `preds`. A `counter` is 0 in a loop's first iteration and goes up by 1, and an
   * `induction` by more. Where a `partial` one takes a constant 0, its value does not matter.
   */
  | { readonly op: 'phi'; readonly role?: 'counter' | 'induction' | 'partial' }
  | { readonly op: 'given'; readonly given: Given }
  /** [index]: an entry of an array that never changes. */
  | { readonly op: 'lookup'; readonly array: ArrayId }
  /** [index]. `bytes` is for `RAW`. A `speculative` one may lie outside the array, and is then not used. */
  | { readonly op: 'read'; readonly array: ArrayId; readonly bytes?: number; readonly speculative?: boolean }
  /** [index, value] */
  | { readonly op: 'write'; readonly array: ArrayId; readonly bytes?: number }
  /** [value]: as it was `steps` runs of this block ago. One context must hold the `levels` loops around it. */
  | { readonly op: 'delay'; readonly steps: number; readonly levels: number }
  | { readonly op: 'input'; readonly stream: number; readonly field: number }
  | { readonly op: 'take'; readonly stream: number }
  /** The item's fields. */
  | { readonly op: 'emit'; readonly stream: number }
  /** [value]: it lies in `within` whenever this block runs. */
  | { readonly op: 'assume'; readonly within: Range }
  /** What the host keeps: the results, and then `FlowGraph.kept`. */
  | { readonly op: 'end' };

export interface Value<Kind extends Instruction['op'] = Instruction['op']> {
  readonly id: number;
  operation: Instruction & { readonly op: Kind };
  args: Operand[];
  block: Block;
  /** Holds whenever its block runs, in a run without faults. */
  range: Range;
  /** The ranges of `args` where this value uses them, as last analysed. */
  argRanges?: readonly Range[];
  name?: string;
  readonly span: Span;
}

export type Access = Value<'read' | 'write'>;

export class Block {
  phis: Value[] = [];
  code: Value[] = [];
  /** A header's are the way in and then the way back. */
  preds: Block[] = [];
  /** With two, the first is taken if `condition` is 1. */
  succs: Block[] = [];
  condition: Operand = 1n;
  /** Of a header: its loop makes at most this many iterations, and perhaps always that many. Its counter may end it. */
  trips?: { readonly most: bigint; readonly isExact: boolean; readonly isCounted: boolean };
  /** The rest is set by `survey`. */
  index = 0;
  dominator?: Block;
  /** The interval that it and the blocks it dominates take in a walk of the dominator tree. */
  first = 0;
  last = 0;
  loop?: Loop;

  constructor(readonly span: Span) {}
}

export interface Loop {
  readonly header: Block;
  readonly latch: Block;
  readonly parent?: Loop;
  /** The loops directly within it. */
  readonly inner: Loop[];
  /** Whether it holds no other. */
  isInnermost: boolean;
}

export class FlowGraph {
  blocks: Block[] = [];
  /** Outer ones first. Set by `survey`. */
  loops: Loop[] = [];
  /** The arrays whose entries became variables. */
  readonly scalars = new Set<ArrayId>();
  /** The entries of the host's arrays that became variables and may have changed. */
  readonly kept: { readonly array: ArrayId; readonly index: number }[] = [];
  /** What the entries of each array can be. */
  readonly contents: Range[] = [];
  size = 0;

  constructor(readonly procedure: Procedure) {}

  /** A value that is in no block's list yet. */
  value(block: Block, operation: Instruction, args: Operand[], range: Range, span: Span): Value {
    return { id: this.size++, operation, args, block, range, span };
  }

  values(): Value[] {
    return valuesIn(this.blocks);
  }
}

export const NOTHING: Range = exactly(0n);

const EFFECTS = new Set<string>(['write', 'take', 'emit', 'assume', 'end']);
const PINNED = new Set<string>([...EFFECTS, 'phi', 'given', 'read', 'input', 'delay']);

export function isEffect({ operation }: Value): boolean {
  return EFFECTS.has(operation.op);
}

/** Whether a value follows from its arguments alone. */
export function isPure({ operation }: Value): boolean {
  return !PINNED.has(operation.op);
}

export function is<Kind extends Instruction['op']>(operand: Operand, op: Kind): operand is Value<Kind> {
  return typeof operand !== 'bigint' && operand.operation.op === op;
}

export function isValue(operand: Operand): operand is Value {
  return typeof operand !== 'bigint';
}

export function isAccess(value: Value): value is Access {
  return value.operation.op === 'read' || value.operation.op === 'write';
}

export function isCounter(operand: Operand): boolean {
  return is(operand, 'phi') && operand.operation.role === 'counter';
}

export function rangeOfOperand(operand: Operand): Range {
  return typeof operand === 'bigint' ? exactly(operand) : operand.range;
}

export function valuesIn(blocks: readonly Block[]): Value[] {
  return blocks.flatMap(({ phis, code }) => [...phis, ...code]);
}

/** A branch's condition without its negations, and what that is on the way to `side`. */
export function conditionFor(fork: Block, side: Block): { condition: Operand; holds: boolean } {
  let [condition, holds] = [fork.condition, fork.succs[0] === side];
  while (is(condition, 'xor') && condition.args[1] === 1n) [condition, holds] = [condition.args[0], !holds];
  return { condition, holds };
}

export function link(from: Block, to: Block): void {
  from.succs.push(to);
  to.preds.push(from);
}

export function dominates(upper: Block, lower: Block): boolean {
  return upper.first <= lower.first && lower.first <= upper.last;
}

export function isInside({ index }: Block, { header, latch }: Loop): boolean {
  return header.index <= index && index <= latch.index;
}

export function isInvariant(operand: Operand, loop: Loop): boolean {
  return typeof operand === 'bigint' || !isInside(operand.block, loop);
}

export function blocksOf({ blocks }: FlowGraph, { header, latch }: Loop): Block[] {
  return blocks.slice(header.index, latch.index + 1);
}

/** The edges that leave a loop. */
export function exitsOf(graph: FlowGraph, loop: Loop): { from: Block; to: Block }[] {
  return blocksOf(graph, loop).flatMap((from) =>
    from.succs.flatMap((to) => (isInside(to, loop) ? [] : [{ from, to }])),
  );
}

/** The loops around a block, outermost first. */
export function loopsAround(block: Block): Loop[] {
  const loops: Loop[] = [];
  for (let loop = block.loop; loop; loop = loop.parent) loops.unshift(loop);
  return loops;
}
