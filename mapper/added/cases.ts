/** Tries a fragment on every value of the bits that matter, where those are at most a byte of each argument. */
import { evaluateOperation } from '../../frontend/dataflow/operations.js';
import { bitLength, contains, exactly } from '../../frontend/dataflow/ranges.js';
import type { Fragment, NodeId, Range } from '../../frontend/graph.js';
import { widthOf } from '../lower/bits.js';

/** The eight bits of an argument from bit `from` up. They are `first + n`, for each `n` below `count`. */
export interface Window {
  readonly from: number;
  readonly first: bigint;
  readonly count: number;
}

export interface Case {
  /** Of each argument's window. */
  readonly bytes: readonly number[];
  /** Of the watched nodes; only the bits that the windows decide are right. None if these arguments never meet. */
  readonly values?: readonly bigint[];
}

const BYTE_VALUES = 256;
/** A prime above any count of cases. Taken in such strides, the first few cases refute nearly every false claim. */
const STRIDE = 104_729;

export function lowMask(bits: number): bigint {
  return (1n << BigInt(bits)) - 1n;
}

/** Windows that hold the needed bits of each argument, if there are such. */
export function windowsOf(ranges: readonly Range[], needed: readonly bigint[]): Window[] | undefined {
  const windows = ranges.map((range, index) => windowOf(range, needed[index]));
  return windows.every((window) => window !== undefined) ? windows : undefined;
}

/** A flag is no operand, as it would take a cell to make a word of it. */
function windowOf({ lo, hi }: Range, mask: bigint): Window | undefined {
  const width = widthOf({ lo, hi });
  if (width <= 1) return undefined;
  if (hi - lo < BYTE_VALUES) return { from: 0, first: lo, count: Number(hi - lo) + 1 };
  const needsSign = lo < 0n && mask >> BigInt(width) !== 0n;
  const needed = (mask & lowMask(width)) | (needsSign ? 1n << BigInt(width - 1) : 0n);
  const [lowest, end] = [Math.max(0, bitLength(needed & -needed) - 1), bitLength(needed)];
  if (end - lowest > 8) return undefined;
  const from = end - (lowest - (lowest % 8)) <= 8 ? lowest - (lowest % 8) : lowest;
  const [first, last] = [lo >> BigInt(from), hi >> BigInt(from)];
  const isTop = last - first < BYTE_VALUES;
  return isTop ? { from, first, count: Number(last - first) + 1 } : { from, first: 0n, count: BYTE_VALUES };
}

/** Each case is worked out when it is first needed. With fewer than all of them, a claim can only be refuted. */
export class Cases {
  private readonly count: number;
  private readonly tried: number;
  private readonly known: Case[] = [];

  constructor(
    private readonly fragment: Fragment,
    readonly windows: readonly Window[],
    private readonly watched: readonly NodeId[],
    most: number,
  ) {
    this.count = windows.reduce((product, { count }) => product * count, 1);
    this.tried = Math.min(this.count, most);
  }

  every(holds: (values: readonly bigint[], bytes: readonly number[], index: number) => boolean): boolean {
    for (let index = 0; index < this.tried; index++) {
      const { values, bytes } = (this.known[index] ??= this.caseAt(((index + 1) * STRIDE) % this.count));
      if (values && !holds(values, bytes, index)) return false;
    }
    return true;
  }

  /** The first in which the arguments can meet. */
  first(): Required<Case> | undefined {
    let found: Required<Case> | undefined;
    this.every((values, bytes) => {
      found = { values, bytes };
      return false;
    });
    return found;
  }

  private caseAt(number: number): Case {
    const { windows } = this;
    const places = [number % windows[0].count, Math.floor(number / windows[0].count)];
    const fields = windows.map(({ first }, argument) => first + BigInt(places[argument]));
    const values = this.evaluate(fields.map((field, argument) => field << BigInt(windows[argument].from)));
    return { bytes: fields.map((field) => Number(field & 0xffn)), values };
  }

  /** Undefined where a shift's amount or a table's index leaves its range. */
  private evaluate(values: bigint[]): bigint[] | undefined {
    const { nodes } = this.fragment;
    for (let id = values.length, last = Math.max(...this.watched); id <= last; id++) {
      const node = nodes[id];
      const bounded = node.op === 'lookup' ? node.args[0] : node.op === 'shl' || node.op === 'shr' ? node.args[1] : -1;
      if (bounded >= 0 && !contains(nodes[bounded].range, exactly(values[bounded]))) return undefined;
      const args = node.args.map((arg) => values[arg]);
      values.push(evaluateOperation(node, args) ?? 0n);
    }
    return this.watched.map((id) => values[id]);
  }
}
