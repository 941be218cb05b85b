import type { BinaryOp, Operation } from '../graph.js';
import { floorDivide, maximum, minimum } from './ranges.js';

const BINARY: Record<BinaryOp, (a: bigint, b: bigint) => bigint> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: floorDivide,
  mod: (a, b) => a - (b || 1n) * floorDivide(a, b),
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  shl: (a, b) => a << b,
  shr: (a, b) => a >> b,
  lt: (a, b) => BigInt(a < b),
  eq: (a, b) => BigInt(a === b),
  min: minimum,
  max: maximum,
};

const PURE = new Set([...Object.keys(BINARY), 'const', 'abs', 'select', 'clamp', 'wrap', 'lookup', 'macro']);

/** Whether an operation's value follows from its arguments in the same step. */
export function isPure(operation: { readonly op: string }): boolean {
  return PURE.has(operation.op);
}

/** The value of a pure operation. Throws for the others. */
export function evaluateOperation(operation: Operation, args: readonly bigint[]): bigint {
  const [a, b, c] = args;
  switch (operation.op) {
    case 'const':
      return operation.value;
    case 'abs':
      return a < 0n ? -a : a;
    case 'select':
      return a === 0n ? c : b;
    case 'clamp':
      return minimum(maximum(a, b), c);
    case 'wrap':
      return operation.signed ? BigInt.asIntN(operation.bits, a) : BigInt.asUintN(operation.bits, a);
    case 'lookup':
      return operation.table[Number(a)];
    case 'macro':
      return a;
    default:
      if (!isPure(operation)) throw new Error(`the value of a ${operation.op} node does not follow from its arguments`);
      return BINARY[operation.op as BinaryOp](a, b);
  }
}
