/** The unary and binary operators, on values. `&&`, `||` and `? :` choose what to evaluate, so they are not here. */
import type { Builder } from '../dataflow/builder.js';
import { quotient, remainder } from '../dataflow/division.js';
import type { Term } from '../dataflow/terms.js';
import { fail } from '../diagnostics.js';
import type { BinaryOp } from '../graph.js';
import { LIMITS } from '../limits.js';
import type { ExpressionOf } from '../syntax/ast.js';
import type { Context } from './context.js';
import { asCondition, confined, type Origin } from './fit.js';
import { asItems } from './lists.js';
import { align, asFixed, asReal, real } from './numbers.js';
import { asTerm, checkLength, checkSize, fixed, is, list, type Value } from './values.js';

type Binary = ExpressionOf<'binary'>;

export function applyUnary(context: Context, { operator, operand, span }: ExpressionOf<'unary'>, value: Value): Value {
  const { graph } = context;
  if (operator === '!') return graph.not(asCondition(context, value, operand));
  if (operator === '~') return graph.at(span).binary('sub', -1n, asTerm(value, operand.span));
  if (is(value, 'real')) return real(-value.value, span);
  const { raw, fraction } = asFixed(value, operand.span);
  return fixed(graph.at(span).binary('sub', 0n, raw), fraction);
}

const COMPARISONS: Readonly<Record<string, (graph: Builder, a: Term, b: Term) => Term>> = {
  '==': (graph, a, b) => graph.binary('eq', a, b),
  '!=': (graph, a, b) => graph.not(graph.binary('eq', a, b)),
  '<': (graph, a, b) => graph.binary('lt', a, b),
  '>': (graph, a, b) => graph.binary('lt', b, a),
  '<=': (graph, a, b) => graph.not(graph.binary('lt', b, a)),
  '>=': (graph, a, b) => graph.not(graph.binary('lt', a, b)),
};

const ON_REALS: Readonly<Record<string, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a - b * Math.floor(a / b),
};

const BITWISE: Readonly<Record<string, BinaryOp>> = { '&': 'and', '|': 'or', '^': 'xor' };

export function applyBinary(context: Context, expression: Binary, a: Value, b: Value): Value {
  const { operator, left, right, span } = expression;
  const graph = context.graph.at(span);
  if (operator === '++') return concatenate(context, expression, a, b);
  if (operator in COMPARISONS) return compare(graph, expression, a, b);
  if (operator in ON_REALS && needsReals(a, b)) {
    return real(ON_REALS[operator](asReal(a, left.span), asReal(b, right.span)), span);
  }
  if (operator in BITWISE) return graph.binary(BITWISE[operator], asTerm(a, left.span), asTerm(b, right.span));
  if (operator === '..' || operator === '..=') {
    const to = graph.binary('add', asTerm(b, right.span), BigInt(operator === '..='));
    return { kind: 'interval', from: asTerm(a, left.span), to };
  }
  return arithmetic(context, expression, a, b);
}

/** A real beside a run-time value is rounded to that value's point instead. */
function needsReals(a: Value, b: Value): boolean {
  const isRunTime = (value: Value): boolean => is(is(value, 'fixed') ? value.raw : value, 'signal');
  return (is(a, 'real') || is(b, 'real')) && !isRunTime(a) && !isRunTime(b);
}

function arithmetic(context: Context, expression: Binary, a: Value, b: Value): Value {
  const { operator, left, right, span } = expression;
  const { graph } = context;
  if (operator === '+' || operator === '-') {
    if (!is(a, 'real')) asFixed(a, left.span);
    if (!is(b, 'real')) asFixed(b, right.span);
    const { raws, fraction } = align(graph, [a, b], span);
    return fixed(graph.binary(operator === '+' ? 'add' : 'sub', raws[0], raws[1]), fraction);
  }
  const { raw, fraction } = asFixed(a, left.span);
  if (operator === '*') {
    const factor = asFixed(b, right.span);
    return fixed(graph.binary('mul', raw, factor.raw), fraction + factor.fraction);
  }
  if (operator === '/' || operator === '%') return divide(context, expression, a, b);
  const amount = shiftAmount(context, asTerm(b, right.span), right);
  return fixed(graph.at(span).binary(operator === '<<' ? 'shl' : 'shr', raw, amount), fraction);
}

/** A quotient has the dividend's fraction bits, and a remainder those of the finer operand. */
function divide(context: Context, { operator, left, right, span }: Binary, a: Value, b: Value): Value {
  const { graph } = context;
  const [top, bottom] = [asFixed(a, left.span), is(b, 'fixed') ? b : { raw: asTerm(b, right.span), fraction: 0 }];
  if (bottom.raw === 0n) fail(right.span, 'this divisor is 0');
  context.check(graph.at(right.span).binary('eq', bottom.raw, 0n), 'this divisor is 0', right.span);
  const apply = (op: 'div' | 'mod', dividend: Term, divisor: Term): Term => {
    const waitsForRanges = typeof divisor !== 'bigint' || context.recorder;
    return waitsForRanges
      ? graph.binary(op, dividend, divisor)
      : (op === 'div' ? quotient : remainder)(graph, dividend, divisor);
  };
  graph.at(span);
  if (operator === '/') {
    return fixed(apply('div', graph.binary('shl', top.raw, BigInt(bottom.fraction)), bottom.raw), top.fraction);
  }
  const { raws, fraction } = align(graph, [a, b], span);
  return fixed(apply('mod', raws[0], raws[1]), fraction);
}

export function shiftAmount(context: Context, amount: Term, origin: Origin): Term {
  const allowed = { lo: 0n, hi: BigInt(LIMITS.shift) };
  return confined(context, amount, origin, { allowed, because: `a shift is by 0 to ${LIMITS.shift} bits` });
}

function compare(graph: Builder, { operator, left, right, span }: Binary, a: Value, b: Value): Term {
  if (is(a, 'string') && is(b, 'string')) return COMPARISONS[operator](graph, order(a.value, b.value), 0n);
  if (needsReals(a, b)) return COMPARISONS[operator](graph, order(asReal(a, left.span), asReal(b, right.span)), 0n);
  const { raws } = align(graph, [a, b], span);
  return COMPARISONS[operator](graph, raws[0], raws[1]);
}

function order<Ordered extends string | number>(a: Ordered, b: Ordered): bigint {
  return BigInt(a > b) - BigInt(a < b);
}

function concatenate(context: Context, { left, right, span }: Binary, a: Value, b: Value): Value {
  if (is(a, 'string') && is(b, 'string')) {
    checkLength(a.value.length + b.value.length, span);
    return { kind: 'string', value: a.value + b.value };
  }
  const items = asItems(context, a, left.span).concat(asItems(context, b, right.span));
  context.session.spend(span, items.length >> 3);
  return checkSize(list(items), span);
}
