/**
 * Adds values to a block, folding what it can.
 *
 *     (x + 1) + 2 → x + 3      x * 8 → x << 3      wrap<u8>(wrap<s32>(x)) → wrap<u8>(x)      c ? d : 0 → c & d
 */
import { bitLength, BOOLEAN, contains, isPowerOfTwo, rangeOfBits } from '../../dataflow/ranges.js';
import type { IntType, Range, Span } from '../../graph.js';
import { evaluatePure, rangeOfPure } from '../operations.js';
import type { ExactOp, PureOperation } from '../procedure.js';
import { is, isValue, NOTHING, rangeOfOperand } from './graph.js';
import type { Block, FlowGraph, Instruction, Operand, Value } from './graph.js';

const COMMUTATIVE = new Set<string>(['add', 'mul', 'and', 'or', 'xor', 'eq', 'min', 'max']);

export function isFlag(operand: Operand): boolean {
  return contains(BOOLEAN, rangeOfOperand(operand));
}

/** Equal for pure operations that give the same value. */
export function keyOf(operation: Instruction, args: readonly Operand[]): string {
  const operands = args.map((arg) => (isValue(arg) ? `%${arg.id}` : String(arg)));
  return `${Object.values(operation)} ${COMMUTATIVE.has(operation.op) ? operands.sort() : operands}`;
}

export class Writer {
  /** New values go to the end of `code`, which is the block's unless a pass is rebuilding that. */
  constructor(
    readonly graph: FlowGraph,
    public block: Block,
    public span: Span = block.span,
    public code?: Value[],
  ) {}

  add(operation: Instruction, args: Operand[], range: Range = NOTHING): Value {
    const value = this.graph.value(this.block, operation, args, range, this.span);
    (this.code ?? this.block.code).push(value);
    return value;
  }

  make(operation: PureOperation, operands: Operand[]): Operand {
    const args = COMMUTATIVE.has(operation.op) && !isValue(operands[0]) ? operands.toReversed() : operands;
    const simpler = this.simpler(operation, args);
    if (simpler !== undefined) return simpler;
    const range = rangeOfPure(operation, args.map(rangeOfOperand));
    return range.lo === range.hi ? range.lo : this.add(operation, args, range);
  }

  binary(op: ExactOp, a: Operand, b: Operand): Operand {
    return this.make({ op }, [a, b]);
  }

  not(condition: Operand): Operand {
    return this.binary('xor', condition, 1n);
  }

  select(condition: Operand, ifTrue: Operand, ifFalse: Operand): Operand {
    return this.make({ op: 'select' }, [condition, ifTrue, ifFalse]);
  }

  wrap(value: Operand, { bits, signed }: Pick<IntType, 'bits' | 'signed'>): Operand {
    return this.make({ op: 'wrap', bits, signed }, [value]);
  }

  assume(value: Operand, within: Range): void {
    if (isValue(value) && !contains(within, value.range)) this.add({ op: 'assume', within }, [value]);
  }

  /** Something simpler with the same value, if there is any. */
  simpler(operation: PureOperation, args: readonly Operand[]): Operand | undefined {
    const [a, b, c] = args;
    if (args.every((arg) => typeof arg === 'bigint')) return evaluateSafely(operation, args);
    if (COMMUTATIVE.has(operation.op) && !isValue(a)) return this.make(operation, [b, a]);
    if (operation.op === 'select') return this.simplerChoice(a, b, c);
    if (operation.op === 'abs') return rangeOfOperand(a).lo >= 0n ? a : undefined;
    if (operation.op === 'wrap') {
      if (contains(rangeOfBits(operation.bits, operation.signed), rangeOfOperand(a))) return a;
      return is(a, 'wrap') && a.operation.bits >= operation.bits ? this.make(operation, a.args) : undefined;
    }
    if (a === b && ['sub', 'xor', 'lt', 'eq'].includes(operation.op)) return BigInt(operation.op === 'eq');
    if (a === b && ['and', 'or', 'min', 'max'].includes(operation.op)) return a;
    return isValue(a) && typeof b === 'bigint' ? this.simplerWithConstant(operation.op, a, b) : undefined;
  }

  private simplerChoice(condition: Operand, ifTrue: Operand, ifFalse: Operand): Operand | undefined {
    if (!isValue(condition) || ifTrue === ifFalse) return condition === 0n ? ifFalse : ifTrue;
    if (!isFlag(condition) || !isFlag(ifTrue) || !isFlag(ifFalse)) return undefined;
    if (!isValue(ifFalse)) {
      return ifFalse === 0n ? this.binary('and', condition, ifTrue) : this.binary('or', this.not(condition), ifTrue);
    }
    if (isValue(ifTrue)) return undefined;
    return ifTrue === 1n ? this.binary('or', condition, ifFalse) : this.binary('and', this.not(condition), ifFalse);
  }

  private simplerWithConstant(op: PureOperation['op'], a: Value, b: bigint): Operand | undefined {
    const [base, inner] = a.args;
    const follows = a.operation.op === op && typeof inner === 'bigint';
    switch (op) {
      case 'sub':
        return this.binary('add', a, -b);
      case 'add':
      case 'xor':
        return b === 0n ? a : follows ? this.binary(op, base, op === 'add' ? inner + b : inner ^ b) : undefined;
      case 'mul':
        return isPowerOfTwo(b) ? this.binary('shl', a, BigInt(bitLength(b) - 1)) : undefined;
      case 'or':
      case 'shl':
      case 'shr':
        return b === 0n ? a : undefined;
      case 'and':
        return b === -1n || (isPowerOfTwo(b + 1n) && contains({ lo: 0n, hi: b }, a.range)) ? a : undefined;
      case 'eq':
        return isFlag(a) && isFlag(b) ? (b === 1n ? a : this.not(a)) : undefined;
      default:
        return undefined;
    }
  }
}

/** Code that never runs may shift by any amount. */
function evaluateSafely(operation: PureOperation, args: readonly bigint[]): bigint {
  const isShift = operation.op === 'shl' || operation.op === 'shr';
  return isShift && (args[1] < 0n || args[1] > 256n) ? 0n : evaluatePure(operation, args);
}
