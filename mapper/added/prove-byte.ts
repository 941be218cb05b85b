/**
 * Finds a setting of one cell that equals a fragment, by trying both on every value of the fragment's arguments. So it
 * does not matter how the source writes the function.
 *
 *     x > y ? x - y : y - x   →   absdiff(x, y)          x > 200 ? 200 : x   →   min(x, 200)
 */
import { range, type AddedOperation } from '../../fabric/index.js';
import { behaviourOf } from '../../fabric/operations/added.js';
import { pairIndex } from '../../fabric/operations/behaviour.js';
import { evaluateOperation } from '../../frontend/dataflow/operations.js';
import { bitLength, contains, exactly } from '../../frontend/dataflow/ranges.js';
import type { Fragment, Range } from '../../frontend/graph.js';
import { widthOf } from '../lower/bits.js';
import { argumentsIn } from './cones.js';
import { lowMask, neededBits } from './needed-bits.js';

/** What a pin takes: the eight bits of an argument from bit `from` up, or else a constant. */
export type Feed = { readonly signed: boolean } & (
  { readonly argument: number; readonly from: number } | { readonly constant: number }
);

export interface ByteUse {
  readonly kind: 'byte';
  readonly operation: AddedOperation;
  /** How many low bits of the fragment's result the cell gives. */
  readonly bits: number;
  readonly a: Feed;
  readonly b: Feed;
  readonly result: Reading;
}

/** How the cell's result is read: its byte, or that and its sign flag, then extended and moved up by whole bytes. */
export interface Reading {
  readonly width: 8 | 9;
  readonly signed: boolean;
  readonly shift: number;
}

/** The eight bits of an argument that matter. It is `first + n` there, for each `n` below `count`. */
interface Window {
  readonly from: number;
  readonly first: bigint;
  readonly count: number;
}

const BYTE_VALUES = 256;
/** A prime above any count of cases. Taken in such strides, the first few cases refute nearly every setting. */
const STRIDE = 104_729;
/** Enough cases to see how far up a result lies. */
const SAMPLES = 32;

/** One use for each operation that has any. */
export function proveByte(fragment: Fragment, bits: number, operations: readonly AddedOperation[]): ByteUse[] {
  const masks = neededBits(fragment, bits);
  const windows = argumentsIn(fragment).map((node, index) => windowOf(node.range, masks[index]));
  if (!windows.every((window) => window !== undefined)) return [];
  const cases = new Cases(fragment, bits, windows);
  const readings = cases.readings();
  const feeds = readings.length > 0 ? feedsFor(windows) : [];
  return operations.flatMap((operation): ByteUse[] => {
    const { results } = behaviourOf(operation);
    for (const result of readings) {
      const found = feeds.find(([a, b]) => cases.agree(results, a, b, result));
      if (found) return [{ kind: 'byte', operation, bits, a: found[0], b: found[1], result }];
    }
    return [];
  });
}

/** Every value of the arguments, with the fragment's result. Each is worked out when it is first needed. */
class Cases {
  private readonly count: number;
  private readonly known: { readonly bytes: readonly number[]; readonly value?: bigint }[] = [];
  private readonly wanted = new Map<Reading, number[]>();

  constructor(
    private readonly fragment: Fragment,
    private readonly bits: number,
    private readonly windows: readonly Window[],
  ) {
    this.count = windows.reduce((product, { count }) => product * count, 1);
  }

  /** Those that suit the first cases, the cheapest first. */
  readings(): Reading[] {
    const values = range(Math.min(SAMPLES, this.count)).map((index) => this.at(index).value ?? 0n);
    const all = values.reduce((union, value) => union | value);
    const zeros = Math.max(0, bitLength(all & -all) - 1);
    const shift = zeros - (zeros % 8);
    const widths = this.bits - shift > 8 ? ([8, 9] as const) : ([8] as const);
    return widths
      .flatMap((width) =>
        (this.bits - shift > width ? [false, true] : [false]).map((signed) => ({ width, signed, shift })),
      )
      .filter((reading) => values.every((value) => this.cellBits(value, reading) !== undefined));
  }

  agree(results: Uint16Array, a: Feed, b: Feed, reading: Reading): boolean {
    const mask = 2 ** Math.min(reading.width, this.bits - reading.shift) - 1;
    if (!this.wanted.has(reading)) this.wanted.set(reading, []);
    const wanted = this.wanted.get(reading)!;
    for (let index = 0; index < this.count; index++) {
      const { bytes, value } = this.at(index);
      if (value === undefined) continue;
      wanted[index] ??= this.cellBits(value, reading) ?? -1;
      if ((results[pairIndex(operandOf(a, bytes), operandOf(b, bytes))] & mask) !== wanted[index]) return false;
    }
    return true;
  }

  /** What a cell must give for a reading of it to be `value`, if anything would. */
  private cellBits(value: bigint, { width, signed, shift }: Reading): number | undefined {
    const own = BigInt.asUintN(width, value >> BigInt(shift));
    const read = (signed ? BigInt.asIntN(width, own) : own) << BigInt(shift);
    return BigInt.asUintN(this.bits, read) === value ? Number(own) : undefined;
  }

  private at(index: number): Cases['known'][number] {
    const { windows, known } = this;
    if (index < known.length) return known[index];
    const at = ((index + 1) * STRIDE) % this.count;
    const places = [at % windows[0].count, Math.floor(at / windows[0].count)];
    const fields = windows.map(({ first }, argument) => first + BigInt(places[argument]));
    const value = evaluate(
      this.fragment,
      fields.map((field, argument) => field << BigInt(windows[argument].from)),
    );
    const bytes = fields.map((field) => Number(field & 0xffn));
    return (known[index] = { bytes, value: value && BigInt.asUintN(this.bits, value) });
  }
}

/** What the cell's ALU sees, given each argument's byte. */
export function operandOf(feed: Feed, bytes: readonly number[]): number {
  const byte = 'constant' in feed ? feed.constant : bytes[feed.argument];
  return feed.signed ? (byte << 24) >> 24 : byte;
}

/** A flag is no operand, as it would take a cell to make a word of it. */
function windowOf({ lo, hi }: Range, mask: bigint): Window | undefined {
  const width = widthOf({ lo, hi });
  if (width <= 1) return undefined;
  if (hi - lo < BYTE_VALUES) return { from: 0, first: lo, count: Number(hi - lo) + 1 };
  const needsSign = lo < 0n && mask >> BigInt(width) !== 0n;
  const needed = (mask & lowMask(width)) | (needsSign ? 1n << BigInt(width - 1) : 0n);
  const [lowest, end] = [bitLength(needed & -needed) - 1, bitLength(needed)];
  if (needed === 0n || end - lowest > 8) return undefined;
  const from = end - (lowest - (lowest % 8)) <= 8 ? lowest - (lowest % 8) : lowest;
  const [first, last] = [lo >> BigInt(from), hi >> BigInt(from)];
  const isTop = last - first < BYTE_VALUES;
  return isTop ? { from, first, count: Number(last - first) + 1 } : { from, first: 0n, count: BYTE_VALUES };
}

const feedings = new Map<string, (readonly [Feed, Feed])[]>();

/** Every way to feed the two pins, with the plainest first. */
function feedsFor(windows: readonly Window[]): (readonly [Feed, Feed])[] {
  const key = windows.map(({ from }) => from).join();
  if (!feedings.has(key)) {
    const [x, y] = windows.map(({ from }, argument) => ({ argument, from }));
    const others = y ? [y] : [...range(BYTE_VALUES).map((constant) => ({ constant })), x];
    const pairs = others.flatMap((other) => [
      [x, other],
      [other, x],
    ]);
    const signs = [false, true].flatMap((first) => [false, true].map((second) => [first, second]));
    feedings.set(
      key,
      pairs.flatMap(([a, b]) =>
        signs.map(
          ([first, second]) =>
            [
              { ...a, signed: first },
              { ...b, signed: second },
            ] as const,
        ),
      ),
    );
  }
  return feedings.get(key)!;
}

/** Undefined where a shift's amount or a table's index leaves its range, so that these arguments never meet. */
function evaluate({ nodes, result }: Fragment, given: readonly bigint[]): bigint | undefined {
  const values = [...given];
  for (let id = given.length; id <= result; id++) {
    const node = nodes[id];
    const bounded = node.op === 'lookup' ? node.args[0] : node.op === 'shl' || node.op === 'shr' ? node.args[1] : -1;
    if (bounded >= 0 && !contains(nodes[bounded].range, exactly(values[bounded]))) return undefined;
    const args = node.args.map((arg) => values[arg]);
    values.push(evaluateOperation(node, args) ?? 0n);
  }
  return values[result];
}
