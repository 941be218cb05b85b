/**
 * Division that is too wide for one step becomes a loop that finds a bit of the quotient in each iteration, or a
 * product if the divisor is constant and the division is repeated.
 *
 *     q = a / b   →   r = 0; q = a; repeat 32 { t = 2r + top bit of q; r = t < b ? t : t - b; q = 2q + !(t < b) }
 */
import { bitLength, isPowerOfTwo, maximum, rangeOfBits } from '../../dataflow/ranges.js';
import type { Range } from '../../graph.js';
import type { Rounding } from '../procedure.js';
import { Block, isValue, link, type Operand, type Value } from './graph.js';
import type { Writer } from './writer.js';

export interface Division {
  readonly quotient: Operand;
  readonly remainder: Operand;
}

/** An operand, and what an earlier analysis found of it. */
export interface Sized {
  readonly value: Operand;
  readonly range: Range;
}

const NARROW_BITS = { byConstant: 16, byByte: 16, byAny: 8 };

function sizeOf({ lo, hi }: Range): bigint {
  return maximum(-lo, hi);
}

/** Whether the graph's own expansion is small enough. */
export function suitsOneStep(dividend: Range, divisor: Range): boolean {
  const bits = bitLength(sizeOf(dividend));
  if (divisor.lo === divisor.hi) return bits <= NARROW_BITS.byConstant || isPowerOfTwo(sizeOf(divisor));
  const isByByte = divisor.lo >= 0n && divisor.hi < 256n;
  return bits <= (isByByte ? NARROW_BITS.byByte : NARROW_BITS.byAny) && sizeOf(divisor) < 1n << 16n;
}

/** It may move the writer to a new block. */
export function divide(writer: Writer, a: Sized, b: Sized, rounding: Rounding, isRepeated: boolean): Division {
  const [below, opposite] = [a, b].map(({ value, range }) => (range.lo < 0n ? writer.binary('lt', value, 0n) : 0n));
  const [dividend, divisor] = [magnitude(writer, a), magnitude(writer, b)];
  const sizes =
    typeof divisor === 'bigint' && divisor > 0n && isRepeated
      ? byProduct(writer, dividend, sizeOf(a.range), divisor)
      : byLoop(writer, dividend, bitLength(sizeOf(a.range)), divisor, bitLength(sizeOf(b.range)));
  const differ = writer.binary('xor', below, opposite);
  const quotient = negatedIf(writer, differ, sizes.quotient);
  const remainder = negatedIf(writer, below, sizes.remainder);
  if (rounding === 'truncate' || differ === 0n) return { quotient, remainder };
  const overshot = writer.binary('and', differ, writer.not(writer.binary('eq', sizes.remainder, 0n)));
  return {
    quotient: writer.binary('sub', quotient, overshot),
    remainder: writer.binary('add', remainder, writer.select(overshot, b.value, 0n)),
  };
}

function magnitude(writer: Writer, { value, range }: Sized): Operand {
  const size = range.lo < 0n ? writer.make({ op: 'abs' }, [value]) : value;
  return writer.wrap(size, { bits: Math.max(1, bitLength(sizeOf(range))), signed: false });
}

function negatedIf(writer: Writer, condition: Operand, value: Operand): Operand {
  return condition === 0n ? value : writer.select(condition, writer.binary('sub', 0n, value), value);
}

/** With m = ceil(2^s / d), the product is exact while x * (m * d - 2^s) < 2^s. */
function byProduct(writer: Writer, dividend: Operand, most: bigint, divisor: bigint): Division {
  for (let shift = 0n; ; shift++) {
    const factor = ((1n << shift) + divisor - 1n) / divisor;
    if (most * (factor * divisor - (1n << shift)) >= 1n << shift) continue;
    const quotient = writer.binary('shr', writer.binary('mul', dividend, factor), shift);
    const rest = writer.binary('sub', dividend, writer.binary('mul', quotient, divisor));
    return { quotient, remainder: writer.wrap(rest, { bits: Math.max(1, bitLength(divisor - 1n)), signed: false }) };
  }
}

function byLoop(writer: Writer, dividend: Operand, bits: number, divisor: Operand, restBits: number): Division {
  const { graph, span } = writer;
  const [header, latch, after] = [0, 1, 2].map(() => new Block(span));
  graph.blocks.push(header, latch, after);
  for (const [from, to] of [
    [writer.block, header],
    [header, latch],
    [header, after],
    [latch, header],
  ])
    link(from, to);
  writer.block = header;
  const phi = (first: Operand, width: number, name: string): Value => {
    const value = graph.value(header, { op: 'phi' }, [first], rangeOfBits(Math.max(1, width), false), span);
    header.phis.push(value);
    return Object.assign(value, { name });
  };
  const [count, rest, whole] = [phi(0n, 8, 'bit'), phi(0n, restBits, 'remainder'), phi(dividend, bits, 'quotient')];
  const trial = writer.binary('or', writer.binary('shl', rest, 1n), writer.binary('shr', whole, BigInt(bits - 1)));
  const less = writer.binary('sub', trial, divisor);
  const isShort = writer.binary('lt', less, 0n);
  const remainder = writer.wrap(writer.select(isShort, trial, less), { bits: Math.max(1, restBits), signed: false });
  const shifted = writer.wrap(writer.binary('shl', whole, 1n), { bits: Math.max(1, bits), signed: false });
  const quotient = writer.binary('or', shifted, writer.not(isShort));
  const counted = writer.binary('add', count, 1n);
  header.condition = writer.binary('lt', counted, BigInt(bits));
  count.args.push(counted);
  rest.args.push(remainder);
  whole.args.push(quotient);
  writer.block = after;
  if (!isValue(divisor) && divisor > 0n) writer.assume(remainder, { lo: 0n, hi: divisor - 1n });
  return { quotient, remainder };
}
