/** A procedure's pure operations as the graph's, in no more bytes than their shapes ask for. */
import type { Builder } from '../../dataflow/builder.js';
import { truncatedDivision } from '../../dataflow/division.js';
import { bitLength, contains, isPowerOfTwo, maximum, minimum } from '../../dataflow/ranges.js';
import { argsOf, rangeOfTerm, splitOffset, type Term } from '../../dataflow/terms.js';
import type { Operation } from '../../graph.js';
import { shapeOf, type Shape } from '../analyses/shapes.js';
import { patternsOf } from '../builder.js';
import { isDivision } from '../operations.js';
import type { PureOperation } from '../procedure.js';
import type { Value } from '../ssa/graph.js';

/**
 * A step computes everything, needed or not, so a value may leave its range there. It is cut to whole bytes, which
 * costs no cell. An exact one gets its sign back.
 */
export function shaped(graph: Builder, term: Term, shape: Shape): Term {
  const range = rangeOfTerm(term);
  if (contains(patternsOf(shape), range) || (!shape.isExact && shapeOf(range).bits <= shape.bits)) return term;
  return cut(graph, term, shape);
}

/** A wrap, in place of any wider one. */
export function cut(graph: Builder, term: Term, type: Pick<Shape, 'bits' | 'signed'>): Term {
  return contains(patternsOf(type), rangeOfTerm(term)) ? term : graph.wrap(lowBitsOf(term, type.bits), type);
}

function lowBitsOf(term: Term, bits: number): Term {
  const isWider = typeof term !== 'bigint' && term.operation.op === 'wrap' && term.operation.bits >= bits;
  return isWider ? lowBitsOf(term.args[0], bits) : term;
}

/** The host adds a constant to a parameter for free, and the sign of the sum is then one of its bits. */
function onParameter(graph: Builder, op: string, [a, b]: readonly Term[], bits: number): Term | undefined {
  const isParameter = (term: Term): boolean => argsOf(splitOffset(term).base, 'param') !== undefined;
  const isSmall = (term: Term): term is bigint => typeof term === 'bigint' && bitLength(term) < 30;
  const plus = (term: Term, more: bigint): Term =>
    graph.binary(more < 0n ? 'sub' : 'add', term, more < 0n ? -more : more);
  if (op === 'add' && isSmall(b) && isParameter(lowBitsOf(a, bits))) return plus(lowBitsOf(a, bits), b);
  if (op !== 'lt') return undefined;
  if (isSmall(b) && isParameter(a)) return graph.binary('lt', plus(a, -b), 0n);
  return isSmall(a) && isParameter(b) ? graph.not(graph.binary('lt', plus(b, -a - 1n), 0n)) : undefined;
}

export function operate(graph: Builder, value: Value, args: readonly Term[], { bits }: Shape): Term {
  const operation = value.operation as PureOperation;
  const [a, b] = args;
  const free = onParameter(graph, operation.op, args, bits);
  if (free !== undefined) return free;
  if (operation.op === 'wrap') return cut(graph, a, operation);
  if (operation.op === 'shl' || operation.op === 'shr') {
    const bits = Math.max(1, bitLength(minimum(maximum(value.argRanges![1].hi, 0n), 255n)));
    return graph.binary(operation.op, a, graph.wrap(b, { bits, signed: false }));
  }
  if (operation.op === 'add' && typeof b === 'bigint' && b < 0n) return graph.binary('sub', a, -b);
  if (!isDivision(operation)) return graph.make(operation as Operation, args);
  if (operation.rounding === 'floor') return graph.binary(operation.op === 'quotient' ? 'div' : 'mod', a, b);
  if (typeof b !== 'bigint' || !isPowerOfTwo(b)) return truncatedDivision(graph, a, b)[operation.op];
  const raised = graph.binary('add', a, graph.select(graph.binary('lt', a, 0n), b - 1n, 0n));
  const quotient = graph.binary('div', raised, b);
  if (operation.op === 'quotient') return quotient;
  return rangeOfTerm(a).lo >= 0n ? graph.and(a, b - 1n) : graph.binary('sub', a, graph.binary('mul', quotient, b));
}
