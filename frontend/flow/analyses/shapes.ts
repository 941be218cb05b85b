/**
 * How many bytes of each value the array must compute: no more than its range needs, nor than its users look at.
 *
 *     h: u32 = h * 31 + c;  out[i] = wrap<u8>(h)   →   h is kept in one byte
 */
import { bitLength, BOOLEAN, contains, typeOfRange } from '../../dataflow/ranges.js';
import type { Range } from '../../graph.js';
import { isEffect, isValue, RAW, rangeOfOperand, type FlowGraph, type Operand, type Value } from '../ssa/graph.js';

/** Whole bytes, or a flag. What the array holds equals the value if `isExact`, and otherwise in these low bits. */
export interface Shape {
  readonly bits: number;
  readonly signed: boolean;
  readonly isExact: boolean;
}

export function shapeOf(range: Range, demand = Infinity): Shape {
  if (contains(BOOLEAN, range)) return { bits: 1, signed: false, isExact: true };
  const { bits, signed } = typeOfRange(range);
  const [whole, wanted] = [bits, Math.max(1, demand)].map((count) => 8 * Math.ceil(count / 8));
  return wanted < whole ? { bits: wanted, signed: false, isExact: false } : { bits: whole, signed, isExact: true };
}

export class Shapes {
  private readonly demands = new Map<Value, number>();

  constructor(private readonly graph: FlowGraph) {
    const pending = graph.values().filter(isEffect);
    const want = (operand: Operand, bits: number): void => {
      if (!isValue(operand) || bits <= (this.demands.get(operand) ?? 0)) return;
      this.demands.set(operand, bits);
      pending.push(operand);
    };
    for (const { condition } of graph.blocks) want(condition, Infinity);
    for (let user = pending.pop(); user; user = pending.pop()) {
      for (const [at, arg] of user.args.entries()) want(arg, this.atUse(user, at).bits);
    }
  }

  of(value: Value): Shape {
    return shapeOf(value.range, this.demands.get(value));
  }

  /** The shape in which a value needs one of its operands. */
  atUse(user: Value, at: number): Shape {
    // The host may be the one to hand these on, and it extends no signs.
    const isMoved = user.operation.op === 'phi' || user.operation.op === 'end';
    return shapeOf((!isMoved && user.argRanges?.[at]) || rangeOfOperand(user.args[at]), this.demandOn(user, at));
  }

  private demandOn(user: Value, at: number): number {
    const { operation, args } = user;
    const { bits } = this.of(user);
    const constant = typeof args[1] === 'bigint' ? args[1] : undefined;
    switch (operation.op) {
      case 'add':
      case 'sub':
      case 'mul':
      case 'or':
      case 'xor':
      case 'phi':
      case 'delay':
        return bits;
      case 'select':
        return at === 0 ? Infinity : bits;
      case 'and':
        return constant !== undefined && constant >= 0n ? Math.min(bits, bitLength(constant)) : bits;
      case 'wrap':
        return Math.min(bits, operation.bits);
      case 'shl':
        return at > 0 ? Infinity : bits - Number(constant ?? 0n);
      case 'shr':
        return at > 0 ? Infinity : bits + Number(user.argRanges?.[1].hi ?? 256n);
      case 'write':
        if (at === 0) return Infinity;
        return operation.array === RAW ? 8 * operation.bytes! : this.graph.procedure.arrays[operation.array].type.bits;
      default:
        return Infinity;
    }
  }
}
