/** Selections and bitwise operations, a byte at a time. Bits that constants decide cost nothing. */
import type { Input } from '../circuit/circuit.js';
import { hasAddedXor } from './added.js';
import { bestAlignment } from './alignment.js';
import {
  bitAt,
  bitsOf,
  isVarying,
  not,
  same,
  shiftedRight,
  slice,
  trimmed,
  type Bit,
  type Value,
  type Wanted,
} from './bits.js';
import type { Builder } from './builder.js';
import { flipped, isAtHand, useByte, wordOf, xorWords } from './bytes.js';
import { and, flagOf, or, selectBit, xor } from './flags.js';

export type BitwiseOp = 'and' | 'or' | 'xor';

/** An operation on pairs of bits. */
interface Combiner {
  /** The result, where it costs nothing. */
  free(a: Bit, b: Bit): Bit | undefined;
  bit(a: Bit, b: Bit): Bit;
  word(a: Input, b: Input): Input;
  /** The result's byte, where some other way is cheaper than `word`. */
  shortcut?(a: readonly Bit[], b: readonly Bit[]): Input | undefined;
  /** Whether one costly pair in a byte is cheaper as flags. */
  prefersFlags(a: Bit, b: Bit): boolean;
}

/** Combines the low `demand` bits of two values; all of them if that reaches their signs. */
export function combine(builder: Builder, a: Value, b: Value, demand: number, combiner: Combiner): Value {
  const length = Math.max(a.length, b.length);
  const width = Math.min(length, demand);
  const free = slice(a, 0, width).map((bit, at) => combiner.free(bit, bitAt(b, at)));
  const firstCostly = free.indexOf(undefined);
  const top = free.lastIndexOf(undefined) + 1;
  const zeros = free.findIndex((bit) => bit !== 0);
  const skip = firstCostly < 0 ? width : bestAlignment(builder, [a, b], top, firstCostly, zeros);
  const bits = free.slice(0, skip) as Bit[];
  for (let from = skip; from < width; from += 8) {
    const [x, y] = [a, b].map((value) => slice(shiftedRight(value, from), 0, Math.min(8, demand - from)));
    bits.push(...combineByte(builder, x, y, combiner, length - from));
  }
  return trimmed(demand < length ? [...bits.slice(0, width), 0] : bits.slice(0, length));
}

/** Bits from `length - 1` up all repeat the operands' signs. */
function combineByte(
  builder: Builder,
  a: readonly Bit[],
  b: readonly Bit[],
  combiner: Combiner,
  length: number,
): Bit[] {
  const free = a.map((bit, at) => combiner.free(bit, b[at]));
  const costly = free.flatMap((bit, at) => (bit === undefined && at < length ? [at] : []));
  if (costly.length === 0) return free as Bit[];
  if (costly.length === 1 && combiner.prefersFlags(a[costly[0]], b[costly[0]])) {
    return free.map((bit) => bit ?? combiner.bit(a[costly[0]], b[costly[0]]));
  }
  const short = combiner.shortcut?.(a, b) ?? combiner.shortcut?.(b, a);
  if (short) return bitsOf(short).slice(0, a.length);
  const needed = (bits: readonly Bit[]): Wanted =>
    bits.map((bit, at) => (free[at] === undefined && at < length ? bit : undefined));
  const isSparse = (bits: readonly Bit[]): boolean => !isAtHand(builder, bits) && isAtHand(builder, needed(bits));
  const sparse = isSparse(a) || isSparse(b);
  const word = combiner.word(wordOf(builder, sparse ? needed(a) : a), wordOf(builder, sparse ? needed(b) : b));
  const made = bitsOf(word);
  const bits = free.map((bit, at) => bit ?? made[Math.min(at, length - 1)]);
  if (word.signal && !sparse) builder.known.learn(word.signal, bits);
  return bits;
}

export function select(builder: Builder, condition: Bit, ifTrue: Value, ifFalse: Value, demand = Infinity): Value {
  if (typeof condition === 'number') return condition ? ifTrue : ifFalse;
  const constants = [...ifTrue, ...ifFalse].every((bit) => typeof bit === 'number');
  const isFlag = demand === 1 || Math.max(ifTrue.length, ifFalse.length) <= 2;
  return combine(builder, ifTrue, ifFalse, demand, {
    free(a, b) {
      if (same(a, b)) return a;
      if (!constants) return undefined;
      return a ? condition : not(condition);
    },
    bit: (a, b) => selectBit(builder, condition, a, b),
    word: (a, b) => useByte(builder, 'multiplex', [flagOf(builder, condition), a, b]),
    prefersFlags: (a, b) => isFlag || (typeof a === 'number' && typeof b === 'number'),
  });
}

function freeBitwise(op: BitwiseOp, a: Bit, b: Bit): Bit | undefined {
  if (typeof a === 'number' && typeof b !== 'number') return freeBitwise(op, b, a);
  if (op === 'xor' && typeof b === 'number') return b ? not(a) : a;
  if (op === 'xor') return same(a, b) ? 0 : undefined;
  const decisive = op === 'and' ? 0 : 1;
  if (b === decisive || same(a, not(b))) return decisive;
  return typeof b === 'number' || same(a, b) ? a : undefined;
}

export function bitwise(builder: Builder, op: BitwiseOp, left: Value, right: Value, demand: number): Value {
  const gate = { and, or, xor }[op];
  return combine(builder, left, right, demand, {
    free: (a, b) => freeBitwise(op, a, b),
    bit: (a, b) => gate(builder, a, b),
    word: (a, b) =>
      op === 'xor' ? xorWords(builder, a, b) : useByte(builder, { and: 'mask', or: 'bit_join' }[op], [a, b]),
    shortcut: (a, b) => (op === 'xor' && !hasAddedXor(builder) ? flippedByFlag(builder, a, b) : undefined),
    prefersFlags: () => true,
  });
}

/** `a ^ (flag ? K : 0)` */
function flippedByFlag(builder: Builder, a: readonly Bit[], b: readonly Bit[]): Input | undefined {
  const flag = b.find(isVarying);
  if (!flag || !b.every((bit) => bit === 0 || same(bit, flag))) return undefined;
  return flipped(
    builder,
    a,
    b.map((bit) => bit !== 0),
    flag,
  );
}

/** Picks among values by the bits of an index. Where `choice` gives none, any will do. */
export function selectAmong(
  builder: Builder,
  index: readonly Bit[],
  choice: (index: number) => Value | undefined,
  width: number,
): Value | undefined {
  if (index.length === 0) return choice(0);
  const [top, rest] = [index.at(-1)!, index.slice(0, -1)];
  const half = (level: number): Value | undefined =>
    top === 1 - level ? undefined : selectAmong(builder, rest, (low) => choice(low + level * 2 ** rest.length), width);
  const [low, high] = [half(0), half(1)];
  return low && high ? select(builder, top, high, low, width) : (low ?? high);
}
