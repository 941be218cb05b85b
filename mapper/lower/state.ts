/** Delays and loop counters. */
import type { GraphNode, NodeId } from '../../frontend/graph.js';
import { fixedValue, kindOf, TRUE, type Constant, type DelayUnit, type Input, type Wire } from '../circuit/circuit.js';
import { sum } from './arithmetic.js';
import {
  bitAt,
  bitOf,
  bitsOf,
  bytesFor,
  flagOperand,
  isVarying,
  not,
  operandOf,
  same,
  slice,
  wantedByte,
  widthOf,
  ZERO,
  type Bit,
  type Operand,
  type Value,
  type Wanted,
} from './bits.js';
import type { Builder } from './builder.js';
import { constantOf, isAtHand, wordOf, wordsOf } from './bytes.js';
import type { Cover } from './cover.js';
import { flagOf } from './flags.js';
import type { Leaf } from './patterns.js';
import { bitWhere, commonDomain, isFreeRing, tabulate } from './tabulate.js';

/** A graph that is being lowered. */
export interface Lowering {
  readonly builder: Builder;
  readonly nodes: readonly GraphNode[];
  readonly cover: Cover;
  /** Postpones work that needs nodes which may not be lowered yet. */
  later(work: () => void): void;
  bit(id: NodeId): Bit;
  operand(leaf: Leaf): Operand;
  leaves(id: NodeId): readonly Leaf[];
}

function connect(unit: DelayUnit, data: Input, enable: Input, initial: Constant): void {
  Object.assign(unit.inputs, { data, enable });
  unit.initial = initial;
  unit.pinned = fixedValue(enable) !== 1 || fixedValue(initial) !== 0;
}

export function lowerDelay(lowering: Lowering, id: NodeId, steps: number): Value {
  const { builder, cover, nodes } = lowering;
  const [data, enable, initial] = lowering.leaves(id);
  const { range } = nodes[id];
  const width = Math.min(widthOf(range), cover.demand[id]);
  const start = lowering.operand(initial).value;
  if (!cover.recurrent.has(id)) {
    const enabled = lowering.operand(enable).value[0];
    const bits = delayBits(builder, lowering.operand(data).value, start, width, steps, enabled);
    return width === widthOf(range) && range.lo < 0n ? bits : [...bits, 0];
  }

  // Where the next value is cut from a wider one, its spare bits are left as they fall: a reader masks them if it must.
  const padded = cover.demand[id] === Infinity && !isCut(lowering, data.node);
  const delays = Array.from({ length: bytesFor(width) }, () => builder.delay(width === 1 ? 'flag' : 'word', steps));
  lowering.later(() => {
    const { value } = lowering.operand(data);
    const flag = flagOf(builder, lowering.operand(enable).value[0]);
    const inputs = width === 1 ? [flagOf(builder, value[0])] : wordsOf(builder, value, width, padded);
    const starts = width === 1 ? [flagOf(builder, start[0])] : wordsOf(builder, start, width, padded);
    delays.forEach(({ unit }, index) => connect(unit, inputs[index], flag, starts[index] as Constant));
  });
  const bits = delays.flatMap(({ q }) => bitsOf(q)).slice(0, padded ? undefined : width);
  return range.lo < 0n ? bits : [...bits, 0];
}

function isCut(lowering: Lowering, id: NodeId): boolean {
  const { op, args } = lowering.nodes[id];
  return op === 'wrap' || (op === 'select' && args.slice(1).some((arm) => isCut(lowering, arm)));
}

/** Delays the low `width` bits of a value that is already lowered, keeping what is known of them. */
function delayBits(builder: Builder, value: Value, initial: Value, width: number, steps: number, enable: Bit): Bit[] {
  const delayed = (data: Input, start: Constant): Wire => {
    const { unit, q } = builder.delay(kindOf(data), steps);
    connect(unit, data, flagOf(builder, enable), start);
    return q;
  };
  const bits: Bit[] = [];
  for (let byte = 0; byte < bytesFor(width); byte++) {
    const needed = wantedByte(value, byte, width);
    const start = slice(initial, 8 * byte, 8);
    if (width - 8 * byte === 1 && (byte === 0 || (steps === 1 && !isAtHand(builder, needed)))) {
      const bit = needed[0]!;
      const turned = enable === 1 ? turnedRing(builder, bit, start[0], steps) : undefined;
      bits.push(turned ?? bitOf(delayed(flagOf(builder, bit), flagOf(builder, start[0]) as Constant)));
      continue;
    }
    const whole = wantedByte(value, byte);
    const wanted: Wanted = isAtHand(builder, whole) || !isAtHand(builder, needed) ? whole : needed;
    const q = delayed(wordOf(builder, wanted), constantOf(start));
    const held = heldBits(bitsOf(q), wanted, start);
    builder.known.learn(q.signal, held);
    bits.push(...held);
  }
  return bits.slice(0, width);
}

/** A delay's `own` bits, where constants that it starts with stay constants, and equal bits stay equal. */
function heldBits(own: readonly Bit[], entering: Wanted, start: readonly Bit[]): Bit[] {
  return entering.map((bit, at) => {
    if (bit === undefined) return own[at];
    if (!isVarying(bit)) return same(bit, start[at]) ? bit : own[at];
    const isEqual = (other: Bit | undefined, place: number): boolean =>
      other !== undefined && same(other, bit) && same(start[place], start[at]);
    return own[entering.findIndex(isEqual)];
  });
}

/** A delayed pattern is the same pattern turned, if it ends in the values that the delay starts with. */
function turnedRing(builder: Builder, bit: Bit, initial: Bit, steps: number): Bit | undefined {
  const domain = commonDomain(builder, [bit]);
  if (!domain || !isFreeRing(domain) || steps > domain.size) return undefined;
  const at = (position: number): Bit => bitWhere(bit, position + domain.size - steps);
  const startsRight = Array.from({ length: steps }, (_, position) => at(position)).every((early) => early === initial);
  return startsRight ? tabulate(domain, (position) => BigInt(at(position) as number))[0] : undefined;
}

export function lowerCounter(lowering: Lowering, id: NodeId, count: number | undefined): Value {
  const { builder } = lowering;
  if (count !== undefined && count <= builder.library.tableSize && builder.has('register'))
    return ringCounter(lowering, id, count);
  const { args, range } = lowering.nodes[id];
  const bytes = Math.max(1, bytesFor(widthOf(range)));
  const delays = Array.from({ length: bytes }, () => builder.delay('word', 1));
  const current = operandOf(delays.map(({ q }) => q));
  lowering.later(() => {
    const restart = count === 256 ** bytes ? 0 : lowering.bit(args[1]);
    const next = wordsOf(builder, builder.use('counter', [current, flagOperand(restart)], [BigInt(bytes)]), 8 * bytes);
    const enable = flagOf(builder, lowering.bit(args[0]));
    delays.forEach(({ unit }, index) => connect(unit, next[index], enable, unit.initial));
  });
  return builder.known.narrow(current.value, range);
}

/**
 * A loop whose counter is only tested counts down from its last value, and ends where that borrows.
 *
 *     i = 0, 1, 2 …; i < n   →   left = n, n - 1 …; left - 1 >= 0
 */
export function lowerCountdown(lowering: Lowering, id: NodeId): Value {
  const { builder, nodes } = lowering;
  const [enable, last] = lowering.leaves(id);
  const { value: start, range } = lowering.operand(last);
  const signed = range.lo < 0n;
  const bytes = Math.max(1, bytesFor(widthOf(range)));
  const delays = Array.from({ length: bytes }, () => builder.delay('word', 1));
  const current = operandOf(
    delays.map(({ q }) => q),
    signed,
  );
  const less = builder.use('subtract', [current, flagOperand(0), flagOperand(1)], [BigInt(bytes)]);
  lowering.later(() => {
    const [next, starts] = [less, start].map((value) => wordsOf(builder, value, 8 * bytes));
    const flag = flagOf(builder, lowering.operand(enable).value[0]);
    delays.forEach(({ unit }, index) => connect(unit, next[index], flag, starts[index] as Constant));
  });
  const isLast = bitAt(less, 8 * bytes);
  return flagOperand(nodes[id].op === 'eq' ? isLast : not(isLast)).value;
}

/** A counter is at `2^bits - 1` where its next value has one bit more. `shareCells` finds that in the counter's cells. */
export function lowerOverflow(lowering: Lowering, id: NodeId, bits: number): Value {
  const { value, range } = lowering.operand(lowering.leaves(id)[0]);
  const terms = { left: value, right: ZERO, subtract: false, carry: 1, demand: Infinity } as const;
  return flagOperand(sum(lowering.builder, { ...terms, range: { lo: 0n, hi: range.hi + 1n } })[bits]).value;
}

/** A short loop's counter is the position of a ring, and nested short loops share one. */
function ringCounter(lowering: Lowering, id: NodeId, count: number): Value {
  const { builder } = lowering;
  const [enableNode] = lowering.nodes[id].args;
  if (lowering.cover.recurrent.has(id)) {
    const { unit, q } = builder.delay('flag', 0);
    lowering.later(() => (unit.inputs.data = flagOf(builder, lowering.bit(enableNode))));
    return tabulate({ kind: 'ring', size: count, enable: q }, BigInt);
  }
  const enable = lowering.bit(enableNode);
  const inner = commonDomain(builder, [enable]);
  if (inner && isFreeRing(inner)) {
    const counts = [0];
    for (let step = 0; step < builder.library.tableSize; step++)
      counts.push((counts[step] + bitWhere(enable, step)) % count);
    const size = counts.findIndex((value, step) => step > 0 && step % inner.size === 0 && value === 0);
    if (size > 0) return tabulate({ kind: 'ring', size, enable: TRUE }, (step) => BigInt(counts[step]));
  }
  return tabulate({ kind: 'ring', size: count, enable: flagOf(builder, enable) }, BigInt);
}
