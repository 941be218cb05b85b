/** Expressions on 32-bit integers, one machine operation each. Equal ones are one object, and each knows its range. */
import { bitLength, isOneBit, maskOf } from '../graph/graph.js';

export type BinaryOp = 'add' | 'sub' | 'mul' | 'and' | 'or' | 'xor' | 'shl' | 'shr' | 'sar' | 'eq' | 'below';
export type ExpressionOp = BinaryOp | 'constant' | 'cursor' | 'load' | 'select' | 'extend8' | 'extend16';

/** What is known of a value. */
export interface Facts {
  readonly min: number;
  readonly max: number;
  /** The bits that may be 1. */
  readonly ones: number;
}

export interface Table {
  readonly id: number;
  readonly entries: readonly number[];
  /** Of an entry. */
  readonly bytes: number;
  /** Gives its address. */
  place(): number;
}

/** Where a load or store goes, besides the address that it computes. */
export interface Access {
  readonly offset: number;
  readonly bytes: number;
  readonly signed?: boolean;
  /** Of a store to external memory: loads rely on the margin after its end to hold its first bytes. */
  readonly isMirrored?: boolean;
  /** Either stands in place of the offset. A `register` is a place on a tape that is kept in a local. */
  readonly table?: Table;
  readonly register?: number;
  /**
   * `fixed` holds for a whole launch, and `cycle` for a whole cycle. The others are written in place: the `external`
   * memory, whose addresses wrap, and the `array` at `offset`.
   */
  readonly space: 'fixed' | 'cycle' | 'array' | 'external';
}

export interface Expression extends Facts {
  readonly id: number;
  readonly op: ExpressionOp;
  /** A `select` has its value if the third is not 0, and then its value if it is. */
  readonly args: readonly Expression[];
  /** A constant, or the number of a cursor. */
  readonly value: number;
  readonly access?: Access;
  /** The same in every cycle of a launch. */
  readonly invariant: boolean;
}

/** Holds while `value` is not 0, or if `negated` while it is. */
export interface Condition {
  readonly value: Expression;
  readonly negated: boolean;
}

const [MIN, MAX] = [-(2 ** 31), 2 ** 31 - 1];
export const UNKNOWN: Facts = { min: MIN, max: MAX, ones: -1 };

export function within(min: number, max: number, ones = -1): Facts {
  if (min < MIN || max > MAX) [min, max] = [MIN, MAX];
  if (ones >= 0) [min, max] = min >= 0 ? [min, Math.min(max, ones)] : [0, ones];
  return { min, max, ones: min >= 0 ? ones & maskOf(bitLength(max)) : ones };
}

export function either(first: Facts, second: Facts): Facts {
  return within(Math.min(first.min, second.min), Math.max(first.max, second.max), first.ones | second.ones);
}

/** Whether every value is the sign extension of its low `bits` bits. */
export function fitsSigned({ min, max }: Facts, bits: number): boolean {
  return min >= -(2 ** (bits - 1)) && max < 2 ** (bits - 1);
}

function factsOfBytes(bytes: number, signed = false): Facts {
  if (bytes === 4) return UNKNOWN;
  return signed ? within(-(2 ** (8 * bytes - 1)), 2 ** (8 * bytes - 1) - 1) : within(0, 2 ** (8 * bytes) - 1);
}

const FOLD: Readonly<Record<BinaryOp, (a: number, b: number) => number>> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: Math.imul,
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  shl: (a, b) => a << b,
  shr: (a, b) => a >>> b,
  sar: (a, b) => a >> b,
  eq: (a, b) => Number(a === b),
  below: (a, b) => Number(a >>> 0 < b >>> 0),
};
const COMMUTATIVE = new Set<BinaryOp>(['add', 'mul', 'and', 'or', 'xor', 'eq']);

/** What an expression gives for these operands. A load must be from a table. */
export function fold({ op, value, access }: Expression, a: number, b: number, c: number): number {
  switch (op) {
    case 'constant':
    case 'cursor':
      return value;
    case 'load':
      return access!.table!.entries[a / access!.bytes];
    case 'select':
      return c ? a : b;
    case 'extend8':
      return (a << 24) >> 24;
    case 'extend16':
      return (a << 16) >> 16;
    default:
      return FOLD[op](a, b);
  }
}

function binaryFacts(op: BinaryOp, a: Expression, b: Expression): Facts {
  const isConstant = b.op === 'constant';
  switch (op) {
    case 'add':
      return within(a.min + b.min, a.max + b.max);
    case 'sub':
      return within(a.min - b.max, a.max - b.min);
    case 'mul': {
      const corners = [a.min * b.min, a.min * b.max, a.max * b.min, a.max * b.max];
      return within(Math.min(...corners), Math.max(...corners));
    }
    case 'and':
    case 'or':
    case 'xor': {
      const reach = 2 ** bitLength(Math.max(a.max, b.max, ~a.min, ~b.min));
      return within(-reach, reach - 1, op === 'and' ? a.ones & b.ones : a.ones | b.ones);
    }
    case 'shl':
      return isConstant ? within(a.min * 2 ** b.value, a.max * 2 ** b.value, a.ones << b.value) : UNKNOWN;
    case 'shr':
      if (a.min >= 0) return binaryFacts('sar', a, b);
      return isConstant ? within(0, MAX, a.ones >>> b.value) : UNKNOWN;
    case 'sar':
      if (isConstant) return within(a.min >> b.value, a.max >> b.value, a.ones >> b.value);
      return within(Math.min(a.min, 0), Math.max(a.max, 0));
    case 'eq':
    case 'below':
      return within(0, 1);
  }
}

export class Expressions {
  private readonly known = new Map<string, Expression>();

  constant(value: number): Expression {
    value |= 0;
    return this.make('constant', [], { min: value, max: value, ones: value }, value);
  }

  cursor(index: number): Expression {
    return this.make('cursor', [], within(0, MAX), index);
  }

  load(address: Expression, access: Access, facts = factsOfBytes(access.bytes, access.signed)): Expression {
    return this.make('load', [address], facts, 0, access);
  }

  /** The address counts bytes. */
  lookup(table: Table, address: Expression, facts: Facts): Expression {
    return this.load(address, { offset: 0, bytes: table.bytes, space: 'fixed', table }, facts);
  }

  /** Loads `bytes` of another load's bytes, from byte `first`. */
  narrowed(whole: Expression, first: number, bytes: number, signed: boolean): Expression {
    const access = { ...whole.access!, offset: whole.access!.offset + first, bytes, signed };
    const ones = (whole.ones >> (8 * first)) & maskOf(8 * bytes);
    return this.load(whole.args[0], access, signed ? undefined : within(0, MAX, ones));
  }

  extend(value: Expression, bits: 8 | 16): Expression {
    return this.make(`extend${bits}`, [value], factsOfBytes(bits / 8, true));
  }

  select({ value, negated }: Condition, ifSet: Expression, ifClear: Expression): Expression {
    if (negated) [ifSet, ifClear] = [ifClear, ifSet];
    if (value.op === 'constant' || ifSet === ifClear) return value.value ? ifSet : ifClear;
    const isBit = value.ones > 0 && isOneBit(value.ones) && value.op !== 'eq' && value.op !== 'below';
    if (isBit && ifSet.op === 'constant' && ifClear.op === 'constant') {
      const factor = (ifSet.value - ifClear.value) / value.ones;
      if (Number.isInteger(factor)) return this.binary('add', this.binary('mul', value, factor), ifClear);
    }
    const isFlag = isBit && value.ones === 1;
    const facts = either(ifSet, ifClear);
    // One instruction in place of a test, a move and a conditional move.
    if (isFlag && ifClear === this.constant(0)) return this.make('mul', [ifSet, value], facts);
    if (isFlag && ifSet === this.constant(0)) {
      return this.make('and', [ifClear, this.binary('add', value, -1)], facts);
    }
    return this.make('select', [ifSet, ifClear, value], facts);
  }

  binary(op: BinaryOp, a: Expression, operand: Expression | number): Expression {
    const b = typeof operand === 'number' ? this.constant(operand) : operand;
    if (a.op === 'constant' && b.op === 'constant') return this.constant(FOLD[op](a.value, b.value));
    if (COMMUTATIVE.has(op) && (a.op === 'constant' || (b.op !== 'constant' && a.id > b.id)))
      return this.binary(op, b, a);
    if (b.op === 'constant' && op !== 'below') {
      if (op === 'sub') return this.binary('add', a, -b.value);
      if (op === 'and' ? (a.ones & ~b.value) === 0 : op !== 'eq' && b.value === (op === 'mul' ? 1 : 0)) return a;
      if (op === a.op && COMMUTATIVE.has(op) && op !== 'eq' && a.args[1].op === 'constant') {
        return this.binary(op, a.args[0], FOLD[op](a.args[1].value, b.value));
      }
    }
    const facts = binaryFacts(op, a, b);
    return facts.min === facts.max ? this.constant(facts.min) : this.make(op, [a, b], facts);
  }

  /** Left by `amount`, or right if that is negative. */
  shift(value: Expression, amount: number, right: 'shr' | 'sar'): Expression {
    return amount >= 0 ? this.binary('shl', value, amount) : this.binary(right, value, -amount);
  }

  private make(op: ExpressionOp, args: Expression[], facts: Facts, value = 0, access?: Access): Expression {
    let key = `${op} ${value}`;
    for (const arg of args) key += ` ${arg.id}`;
    if (access)
      key += ` ${access.offset} ${access.bytes} ${access.signed ?? false} ${access.table?.id} ${access.register}`;
    let expression = this.known.get(key);
    if (!expression) {
      const invariant = op !== 'cursor' && (!access || access.space === 'fixed') && args.every((arg) => arg.invariant);
      const { min, max, ones } = facts;
      expression = { id: this.known.size, op, args, value, access, invariant, min, max, ones };
      this.known.set(key, expression);
    }
    return expression;
  }
}
