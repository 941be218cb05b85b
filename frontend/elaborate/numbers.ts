/** Arithmetic that is sugar for the graph's operations: fixed point and compile-time reals. */
import type { Builder } from '../dataflow/builder.js';
import type { Term } from '../dataflow/terms.js';
import { fail } from '../diagnostics.js';
import type { Span } from '../graph.js';
import type { ScalarType } from './types.js';
import { asTerm, is, type Fixed, type Value } from './values.js';

/** An integer counts as fixed point with no fraction bits. */
export function asFixed(value: Value, span: Span): Omit<Fixed, 'kind'> {
  if (is(value, 'real')) {
    fail(
      span,
      'a real number exists only at compile time',
      'round(…) it, or give it a fixed-point type: `let c: fixed<s16, 14> = …`',
    );
  }
  return is(value, 'fixed') ? value : { raw: asTerm(value, span), fraction: 0 };
}

/** The raw integer of a number with its point moved. Bits that fall off are floored. */
function movePoint(graph: Builder, { raw, fraction }: Omit<Fixed, 'kind'>, to: number): Term {
  return to >= fraction
    ? graph.binary('shl', raw, BigInt(to - fraction))
    : graph.binary('shr', raw, BigInt(fraction - to));
}

/** The raw integers of some numbers at their finest point. A real takes the nearest value there. */
export function align(graph: Builder, values: readonly Value[], span: Span): { raws: Term[]; fraction: number } {
  const fraction = values.reduce((finest, value) => Math.max(finest, is(value, 'fixed') ? value.fraction : 0), 0);
  return { raws: values.map((value) => rawWithFraction(graph, value, fraction, span)), fraction };
}

export function rawWithFraction(graph: Builder, value: Value, fraction: number, span: Span): Term {
  if (is(value, 'real') && fraction > 0) {
    return BigInt(Math.round(asReal(real(value.value * 2 ** fraction, span), span)));
  }
  return movePoint(graph.at(span), asFixed(value, span), fraction);
}

/** The raw integer of a number that goes into `type`, which must have room for its fraction bits. */
export function rawAt(graph: Builder, value: Value, type: ScalarType, span: Span): Term {
  if (is(value, 'fixed') && value.fraction > type.fraction) {
    const lost = value.fraction - type.fraction;
    const help = `drop them with round<${lost}>(…), wrap<${type.name}>(…) or sat<${type.name}>(…)`;
    fail(span, `this has ${value.fraction} fraction bits, but ${type.name} has ${type.fraction}`, help);
  }
  return rawWithFraction(graph, value, type.fraction, span);
}

export function real(value: number, span: Span): Value {
  return Number.isFinite(value) ? { kind: 'real', value } : fail(span, 'this is not a finite number');
}

export function asReal(value: Value, span: Span): number {
  if (is(value, 'real')) return value.value;
  const { raw, fraction } = asFixed(value, span);
  return typeof raw === 'bigint' ? Number(raw) / 2 ** fraction : fail(span, 'this must be known at compile time');
}

/** Combines terms pairwise, so that the depth is the logarithm of their number. */
export function reduceAsTree(terms: readonly Term[], combine: (a: Term, b: Term) => Term): Term {
  if (terms.length === 1) return terms[0];
  const half = Math.ceil(terms.length / 2);
  return combine(reduceAsTree(terms.slice(0, half), combine), reduceAsTree(terms.slice(half), combine));
}
