/** Narrowing, slicing and the other built-ins that compute at run time. */
import { BYTE, typeOfRange, usesAllPatterns } from '../../dataflow/ranges.js';
import { rangeOfTerm, type Term } from '../../dataflow/terms.js';
import { fail } from '../../diagnostics.js';
import type { Range } from '../../graph.js';
import { LIMITS } from '../../limits.js';
import type { Context } from '../context.js';
import { confined } from '../fit.js';
import { asItems } from '../lists.js';
import { align, asFixed, asReal, rawWithFraction, real, reduceAsTree } from '../numbers.js';
import { shiftAmount } from '../operators.js';
import { lengthOfArray } from '../ordered/arrays.js';
import { asScalarType } from '../typed-values.js';
import type { ScalarType } from '../types.js';
import { asCount, asTerm, fixed, is, list, type ArgumentValue, type Value } from '../values.js';
import type { Builtin, Builtins, Call } from './builtin.js';

/** Applies to each entry of a list. Fraction bits that the type lacks are floored. */
function narrowing(narrow: (call: Call, raw: Term, type: ScalarType) => Term): Builtin {
  return {
    generics: ['T'],
    parameters: ['x'],
    apply(call) {
      const {
        context,
        generics: [written],
        args: [x],
      } = call;
      const type = asScalarType(written.value, written.span);
      const each = (value: Value): Value => {
        if (is(value, 'list')) return list(value.items.map(each));
        const raw = rawWithFraction(context.graph, value, type.fraction, x.span);
        context.graph.at(call.span);
        return fixed(narrow(call, raw, type), type.fraction);
      };
      return each(x.value);
    },
  };
}

/** Takes several numbers, or one list of them. */
function extremum(op: 'min' | 'max'): Builtin {
  return {
    parameters: 'any',
    apply({ context, args, span }) {
      const values = args.length === 1 ? asItems(context, args[0].value, span) : args.map(({ value }) => value);
      if (values.length === 0) fail(span, `\`${op}\` needs at least one value`);
      if (values.some((value) => is(value, 'real')) && !values.some((value) => is(value, 'fixed'))) {
        return real(
          values.map((value) => asReal(value, span)).reduce((a, b) => Math[op](a, b)),
          span,
        );
      }
      const { raws, fraction } = align(context.graph, values, span);
      return fixed(
        reduceAsTree(raws, (a, b) => context.graph.binary(op, a, b)),
        fraction,
      );
    },
  };
}

function slice({ context, span }: Call, x: ArgumentValue, from: Term, count: number): Term {
  const { graph } = context;
  return graph.at(span).wrap(graph.binary('shr', asTerm(x.value, x.span), from), { bits: count, signed: false });
}

function position(context: Context, argument: ArgumentValue): Term {
  return shiftAmount(context, asTerm(argument.value, argument.span), argument);
}

/** A fact about the range of an integer, or of a type. */
function rangeFact(fact: (range: Range) => bigint | boolean | number): Builtin {
  return {
    parameters: ['x'],
    apply({ args: [{ value, span }] }) {
      const isType = is(value, 'type') || is(value, 'interval');
      return BigInt(fact(isType ? asScalarType(value, span).int.range : rangeOfTerm(asFixed(value, span).raw)));
    },
  };
}

/** A real or fixed-point number to an integer. `bias` gives what to add before `bits` bits are floored away. */
function rounding(onReal: (x: number) => number, bias: (bits: bigint) => bigint): Builtin {
  return {
    generics: ['N?'],
    parameters: ['x'],
    apply({ context: { graph }, generics: [count], args: [x] }) {
      const dropped = count && asCount(count.value, count.span, 'the number of bits', 0, LIMITS.shift);
      if (is(x.value, 'real')) return BigInt(onReal(x.value.value / 2 ** (dropped ?? 0)));
      const { raw, fraction } = asFixed(x.value, x.span);
      const bits = dropped ?? fraction;
      if (fraction > 0 && bits > fraction) fail(count.span, `this number has only ${fraction} fraction bits to drop`);
      const rounded = graph.binary('shr', graph.binary('add', raw, bias(BigInt(bits))), BigInt(bits));
      return fixed(rounded, Math.max(0, fraction - bits));
    },
  };
}

export const INTEGER_BUILTINS: Builtins = {
  wrap: narrowing(({ context, generics }, raw, { int, name }) => {
    if (usesAllPatterns(int)) return context.graph.wrap(raw, int);
    fail(generics[0].span, `\`wrap\` keeps whole bits, but ${name} leaves some patterns out`, 'use `sat`, or `%`');
  }),
  sat: narrowing(({ context }, raw, type) => context.graph.clamp(raw, type.int.range)),
  clamp: {
    parameters: ['x', 'lo', 'hi'],
    apply({ context, args, span }) {
      const { graph } = context;
      const { raws, fraction } = align(
        graph,
        args.map(({ value }) => value),
        span,
      );
      const [x, lo, hi] = raws;
      if (rangeOfTerm(lo).lo > rangeOfTerm(hi).hi) fail(span, 'the lower bound is above the upper');
      if (context.isFixed(lo) && context.isFixed(hi)) return fixed(graph.make({ op: 'clamp' }, raws), fraction);
      return fixed(graph.binary('min', graph.binary('max', x, lo), hi), fraction);
    },
  },
  round: rounding(Math.round, (bits) => (1n << bits) >> 1n),
  floor: rounding(Math.floor, () => 0n),
  ceil: rounding(Math.ceil, (bits) => (1n << bits) - 1n),
  abs: {
    parameters: ['x'],
    apply({ context, args: [{ value, span }] }) {
      if (is(value, 'real')) return real(Math.abs(value.value), span);
      const { raw, fraction } = asFixed(value, span);
      return fixed(context.graph.make({ op: 'abs' }, [raw]), fraction);
    },
  },
  min: extremum('min'),
  max: extremum('max'),
  sum: {
    parameters: ['list'],
    apply({ context, args: [x], span }) {
      const items = asItems(context, x.value, x.span);
      if (items.some((item) => is(item, 'real'))) {
        return real(
          items.reduce<number>((total, item) => total + asReal(item, span), 0),
          span,
        );
      }
      const { raws, fraction } = align(context.graph, items, span);
      return raws.length === 0
        ? 0n
        : fixed(
            reduceAsTree(raws, (a, b) => context.graph.binary('add', a, b)),
            fraction,
          );
    },
  },
  len: {
    parameters: ['list'],
    apply({ context, args: [{ value, span }] }) {
      if (is(value, 'array')) return lengthOfArray(context, value, span);
      if (is(value, 'buffer')) return BigInt(value.length);
      return BigInt(is(value, 'string') ? value.value.length : asItems(context, value, span).length);
    },
  },
  bit: { parameters: ['x', 'n'], apply: (call) => slice(call, call.args[0], position(call.context, call.args[1]), 1) },
  bits: {
    parameters: ['x', 'from', 'count'],
    apply(call) {
      const [x, from, count] = call.args;
      return slice(
        call,
        x,
        position(call.context, from),
        asCount(count.value, count.span, 'the number of bits', 1, LIMITS.shift),
      );
    },
  },
  byte: {
    parameters: ['x', 'n'],
    apply(call) {
      const [x, n] = call.args;
      const from = call.context.graph.binary('shl', asTerm(n.value, n.span), 3n);
      return slice(call, x, shiftAmount(call.context, from, n), 8);
    },
  },
  join: {
    parameters: ['bytes'],
    apply({ context, args: [bytes], span }) {
      const { graph } = context;
      return asItems(context, bytes.value, bytes.span).reduce<Term>((joined, item, index) => {
        const byte = confined(context, asTerm(item, bytes.span), bytes, {
          allowed: BYTE,
          because: '`join` takes bytes',
        });
        return graph.at(span).or(joined, graph.binary('shl', byte, BigInt(8 * index)));
      }, 0n);
    },
  },
  raw: { parameters: ['x'], apply: ({ args: [{ value, span }] }) => asFixed(value, span).raw },
  scaled: {
    generics: ['N'],
    parameters: ['x'],
    apply: ({ generics: [n], args: [x] }) =>
      fixed(asTerm(x.value, x.span), asCount(n.value, n.span, 'the number of fraction bits', 0, LIMITS.shift)),
  },
  lowest: rangeFact(({ lo }) => lo),
  highest: rangeFact(({ hi }) => hi),
  width: rangeFact((range) => typeOfRange(range).bits),
  is_signed: rangeFact(({ lo }) => lo < 0n),
};
