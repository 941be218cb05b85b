/**
 * A step as the folder sees it: one list of operations, effects among them. A plain delay is no operation, but a number
 * of steps on the edge that reads it.
 *
 *     d = x@2; y = d + k   →   y = add(x two steps ago, k)
 */
import { exactly, hull, rangeOf } from '../../frontend/dataflow/ranges.js';
import type { BinaryOp, Field, Operation, Range, Span } from '../../frontend/graph.js';
import type { AddedTile } from '../added/finder.js';

/** Those that hold something or act on the world take their enable first. Each comment lists the arguments. */
export type Action =
  | Exclude<Operation, { op: 'param' | 'input' | 'argument' | 'macro' | 'cell' | 'pin' }>
  /** A parameter plus a constant, which the host works out. */
  | { readonly op: 'param'; readonly index: number; readonly addend: bigint }
  /** [value]: some of its bits. */
  | { readonly op: 'field'; readonly offset: number; readonly bits: number; readonly signed: boolean }
  /** [a, b, carry]: their sum, or `a` less the others. */
  | { readonly op: 'carrying'; readonly subtracts: boolean }
  /** [high byte, low byte]: the eight bits from `offset` up. */
  | { readonly op: 'funnel'; readonly offset: number }
  /** The tile's leaves. Its nodes share a unit together or not at all, so that lowering finds the operation again. */
  | { readonly op: 'added'; readonly tile: AddedTile }
  /** [enable]: an item or one of its parts, as an unsigned number. */
  | { readonly op: 'take'; readonly stream: number; readonly bytes: number }
  /** [enable, ...fields] of an item or one of its parts. */
  | { readonly op: 'emit'; readonly stream: number; readonly bytes: number; readonly fields: readonly Field[] }
  /** [enable, index, value]. A `read` is [0, index], as it is a use of the port that writes nothing. */
  | { readonly op: 'write'; readonly buffer: number }
  /** [enable, address, value]. A `load` is [enable, address]. */
  | { readonly op: 'store'; readonly bytes: number; readonly groups?: readonly number[] }
  /** [done, ...results]. A `delay` is [enable, value, initial]. */
  | { readonly op: 'end' };

export interface Op {
  readonly action: Action;
  args: Use[];
  readonly range: Range;
  readonly name?: string;
  readonly span: Span;
  /** Its place in the step. Arguments come before their readers, but for state and earlier steps. */
  index: number;
}

/** An operation's value `steps` steps ago, which is 0 before the first. */
export interface Use {
  readonly op: Op;
  readonly steps: number;
  readonly range: Range;
  /** Set if its reader ignores it before the first step, so that it need not be 0 then. */
  readonly startsAnyhow?: boolean;
}

export type Source = Pick<Op, 'name' | 'span'>;

export function useOf(op: Op): Use {
  return { op, steps: 0, range: op.range };
}

/** Makes operations, and keeps them in order. */
export class OpList {
  readonly ops: Op[] = [];

  add(action: Action, args: readonly Use[], range: Range, { name, span }: Source): Use {
    const op: Op = { action, args: [...args], range, name, span, index: this.ops.length };
    this.ops.push(op);
    return useOf(op);
  }

  constant(value: bigint, { span }: Source): Use {
    return this.add({ op: 'const', value }, [], exactly(value), { span });
  }

  binary(op: BinaryOp, a: Use, b: Use, source: Source): Use {
    return this.add({ op }, [a, b], rangeOf({ op }, [a.range, b.range]), source);
  }

  select(condition: Use, ifTrue: Use, ifFalse: Use, source: Source): Use {
    return this.add({ op: 'select' }, [condition, ifTrue, ifFalse], hull(ifTrue.range, ifFalse.range), source);
  }
}

export function constantOf({ op, steps }: Use): bigint | undefined {
  return op.action.op === 'const' && steps === 0 ? op.action.value : undefined;
}

/** Whether it is the same throughout a launch. */
export function isFixed({ action }: Op): boolean {
  return action.op === 'const' || action.op === 'param';
}

export function isState({ action }: Op): boolean {
  return action.op === 'delay' || action.op === 'counter';
}

/** Names the port that an operation needs to itself for a cycle. */
export function portOf({ action }: Op): string | undefined {
  if ('buffer' in action) return `buffer ${action.buffer}`;
  if ('stream' in action) return `${action.op} ${action.stream}`;
  return action.op === 'load' || action.op === 'store' ? action.op : undefined;
}

export function isEffect({ action }: Op): boolean {
  return ['take', 'emit', 'write', 'store', 'end'].includes(action.op);
}

/** A load comes no later than the store of its own step, and after that of `distance` steps ago. */
export interface Ordering {
  readonly load: Op;
  readonly store: Op;
  readonly distance: number;
}

export function orderingsOf(ops: readonly Op[]): Ordering[] {
  const stores = ops.filter(({ action }) => action.op === 'store');
  return ops.flatMap((load) => {
    const ordered = load.action.op === 'load' ? load.action.ordered : undefined;
    const isMet = ({ action }: Op): boolean => action.op === 'store' && (action.groups ?? []).includes(ordered!.group);
    return ordered ? stores.filter(isMet).map((store) => ({ load, store, distance: ordered.distance })) : [];
  });
}

/** Those that effects depend on, in their order and numbered afresh. */
export function liveOps(ops: readonly Op[]): Op[] {
  const live = new Set(ops.filter(isEffect));
  for (const op of live) for (const arg of op.args) live.add(arg.op);
  const kept = ops.filter((op) => live.has(op));
  kept.forEach((op, index) => (op.index = index));
  return kept;
}

/** The readers of each operation, by its index. One that reads it twice is there twice. */
export function readersOf(ops: readonly Op[]): Op[][] {
  const readers = ops.map((): Op[] => []);
  for (const op of ops) for (const arg of op.args) readers[arg.op.index].push(op);
  return readers;
}
