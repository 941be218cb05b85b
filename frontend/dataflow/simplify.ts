/**
 * Identities that the builder applies to each new node. A constant operand is on the right by now.
 *
 *     x + 0 → x      (x + 1) + 2 → x + 3      x * 8 → x << 3      !c ? a : b → c ? b : a
 */
import type { BinaryOp, Operation } from '../graph.js';
import { bitLength, contains, isPowerOfTwo, rangeOfBits } from './ranges.js';
import { argsOf, isBoolean, negated, rangeOfTerm, splitOffset, type Term } from './terms.js';

/** What the identities need of the builder. */
interface Maker {
  binary(op: BinaryOp, a: Term, b: Term): Term;
  and(a: Term, b: Term): Term;
  not(condition: Term): Term;
  select(condition: Term, ifTrue: Term, ifFalse: Term): Term;
}

/** A simpler term with the same value, if there is one. */
export function simplify(graph: Maker, operation: Operation, args: readonly Term[]): Term | undefined {
  const [a, b, c] = args;
  switch (operation.op) {
    case 'abs':
      if (rangeOfTerm(a).lo >= 0n) return a;
      return rangeOfTerm(a).hi <= 0n ? graph.binary('sub', 0n, a) : undefined;
    case 'select':
      return simplifySelect(graph, a, b, c);
    case 'clamp':
      return neverExceeds(b, a) && neverExceeds(a, c) ? a : undefined;
    case 'wrap':
      return contains(rangeOfBits(operation.bits, operation.signed), rangeOfTerm(a)) ? a : undefined;
    default:
      return BINARY[operation.op as BinaryOp]?.(graph, a, b);
  }
}

type Rule = (graph: Maker, a: Term, b: Term) => Term | undefined;

const BINARY: Partial<Record<BinaryOp, Rule>> = {
  add: (graph, a, b) => (typeof b === 'bigint' ? addConstant(graph, a, b) : undefined),
  sub(graph, a, b) {
    if (a === b) return 0n;
    if (typeof b === 'bigint') return addConstant(graph, a, -b);
    const inner = argsOf(b, 'sub');
    return inner?.[0] === a ? inner[1] : undefined;
  },
  mul(graph, a, b) {
    if (b === -1n) return graph.binary('sub', 0n, a);
    return typeof b === 'bigint' && isPowerOfTwo(b) ? graph.binary('shl', a, BigInt(bitLength(b) - 1)) : undefined;
  },
  div: (graph, a, b) =>
    typeof b === 'bigint' && isPowerOfTwo(b) ? graph.binary('shr', a, BigInt(bitLength(b) - 1)) : undefined,
  mod: (graph, a, b) => (typeof b === 'bigint' && isPowerOfTwo(b) ? graph.and(a, b - 1n) : undefined),
  shl: (graph, a, b) => mergeShifts(graph, 'shl', a, b),
  shr: (graph, a, b) => mergeShifts(graph, 'shr', a, b),
  and(_, a, b) {
    if (a === b || b === -1n) return a;
    if (areOpposite(a, b)) return 0n;
    const masksNothing = typeof b === 'bigint' && isPowerOfTwo(b + 1n) && contains({ lo: 0n, hi: b }, rangeOfTerm(a));
    return masksNothing ? a : undefined;
  },
  or(_, a, b) {
    if (a === b || b === 0n) return a;
    return areOpposite(a, b) ? 1n : commonFactor(a, b);
  },
  xor(_, a, b) {
    if (a === b) return 0n;
    if (b === 0n) return a;
    const inner = argsOf(a, 'xor');
    return inner?.[1] === b ? inner[0] : undefined;
  },
  lt: (_, a, b) => (a === b ? 0n : undefined),
  eq(graph, a, b) {
    if (a === b) return 1n;
    if (!isBoolean(a)) return undefined;
    return b === 1n ? a : b === 0n ? graph.not(a) : undefined;
  },
  min: (_, a, b) => (neverExceeds(a, b) ? a : neverExceeds(b, a) ? b : undefined),
  max: (_, a, b) => (neverExceeds(a, b) ? b : neverExceeds(b, a) ? a : undefined),
};

function addConstant(graph: Maker, term: Term, constant: bigint): Term | undefined {
  if (constant === 0n) return term;
  const { base, offset } = splitOffset(term);
  if (offset === 0n) return undefined;
  const total = offset + constant;
  return total < 0n ? graph.binary('sub', base, -total) : graph.binary('add', base, total);
}

function mergeShifts(graph: Maker, op: 'shl' | 'shr', term: Term, amount: Term): Term | undefined {
  if (amount === 0n) return term;
  const inner = argsOf(term, op);
  if (typeof amount !== 'bigint' || typeof inner?.[1] !== 'bigint') return undefined;
  return graph.binary(op, inner[0], inner[1] + amount);
}

function areOpposite(a: Term, b: Term): boolean {
  return negated(a) === b || negated(b) === a;
}

/** `g`, for `(g && c) || (g && !c)`: the two branches of an `if`. */
function commonFactor(a: Term, b: Term): Term | undefined {
  const [left, right] = [argsOf(a, 'and'), argsOf(b, 'and')];
  if (!left || !right) return undefined;
  return left.find(
    (factor, i) =>
      isBoolean(factor) && right.some((other, j) => factor === other && areOpposite(left[1 - i], right[1 - j])),
  );
}

function neverExceeds(a: Term, b: Term): boolean {
  return a === b || rangeOfTerm(a).hi <= rangeOfTerm(b).lo;
}

function simplifySelect(graph: Maker, condition: Term, ifTrue: Term, ifFalse: Term): Term | undefined {
  if (typeof condition === 'bigint') return condition === 0n ? ifFalse : ifTrue;
  if (ifTrue === ifFalse) return ifTrue;
  const inverse = negated(condition);
  if (inverse !== undefined) return graph.select(inverse, ifFalse, ifTrue);
  if (ifTrue === 1n && ifFalse === 0n) return condition;
  if (ifTrue === 0n && ifFalse === 1n) return graph.not(condition);
  const [left, right] = [argsOf(ifTrue, 'select'), argsOf(ifFalse, 'select')];
  if (left?.[0] === condition) return graph.select(condition, left[1], ifFalse);
  return right?.[0] === condition ? graph.select(condition, ifTrue, right[2]) : undefined;
}
