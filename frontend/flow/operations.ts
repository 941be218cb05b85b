/** The values and ranges of a procedure's pure operations: the graph's, and division. */
import { evaluateOperation } from '../dataflow/operations.js';
import { maximum, minimum, rangeOf, rangeOfValues } from '../dataflow/ranges.js';
import type { IntType, Operation, Range } from '../graph.js';
import type { PureOperation, Rounding } from './procedure.js';

/** The size of external memory, which bounds every array. */
export const MEMORY_BYTES = 1 << 24;

const SHIFTS: Range = { lo: 0n, hi: 256n };

type Division = Extract<PureOperation, { rounding: Rounding }>;

export function isDivision<T extends { readonly op: string }>(operation: T): operation is T & Division {
  return operation.op === 'quotient' || operation.op === 'remainder';
}

/** A divisor of 0 gives 0. */
export function evaluatePure(operation: PureOperation, args: readonly bigint[]): bigint {
  if (!isDivision(operation)) return evaluateOperation(operation as Operation, args);
  const [a, b] = args;
  if (b === 0n) return 0n;
  const quotient = a / b - BigInt(operation.rounding === 'floor' && a % b !== 0n && a < 0n !== b < 0n);
  return operation.op === 'quotient' ? quotient : a - quotient * b;
}

export function rangeOfPure(operation: PureOperation, args: readonly Range[]): Range {
  const [a, b] = args;
  if (isDivision(operation)) return rangeOfDivision(operation, a, b);
  if (operation.op !== 'shl' && operation.op !== 'shr') return rangeOf(operation as Operation, args);
  const confine = (amount: bigint): bigint => minimum(maximum(amount, SHIFTS.lo), SHIFTS.hi);
  return rangeOf({ op: operation.op }, [a, { lo: confine(b.lo), hi: confine(b.hi) }]);
}

function rangeOfDivision(operation: Division, a: Range, b: Range): Range {
  if (operation.op === 'quotient') {
    const divisors = [b.lo, b.hi, -1n, 1n].filter((divisor) => b.lo <= divisor && divisor <= b.hi);
    return rangeOfValues(divisors.flatMap((by) => [a.lo, a.hi].map((end) => evaluatePure(operation, [end, by]))));
  }
  if (operation.rounding === 'floor' && (a.lo < 0n || b.lo < 0n)) {
    return { lo: minimum(b.lo + 1n, 0n), hi: maximum(b.hi - 1n, 0n) };
  }
  const most = maximum(maximum(-b.lo, b.hi) - 1n, 0n);
  return { lo: maximum(minimum(a.lo, 0n), -most), hi: minimum(maximum(a.hi, 0n), most) };
}

/** The bytes that an entry takes in external memory: 1, 2, 4 or 8. */
export function entryBytes({ bits }: IntType): number {
  return [1, 2, 4, 8].find((bytes) => bits <= 8 * bytes)!;
}

/** The most entries that an array can have. */
export function longest({ length, type }: { readonly length?: number; readonly type: IntType }): number {
  return length ?? MEMORY_BYTES / entryBytes(type);
}
