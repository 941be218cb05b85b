/** The operators and functions that a behaviour may use, each in terms of the primitives. */
import type { Primitive } from './behaviour.js';
import { BehaviourFault, type Draft, type Value } from './draft.js';

type Binary = (draft: Draft, x: Value, y: Value) => Value;

const primitive =
  (op: Primitive): Binary =>
  (draft, x, y) =>
    draft.make(op, x, y);
const choose = (draft: Draft, condition: Value, ifSet: number, ifClear: number): Value =>
  draft.make('select', condition, draft.constant(ifSet), draft.constant(ifClear));
const not = (draft: Draft, condition: Value): Value => choose(draft, condition, 0, 1);
const truth = (draft: Draft, condition: Value): Value => choose(draft, condition, 1, 0);
const least: Binary = (draft, x, y) => draft.make('select', draft.make('lt', x, y), x, y);
const greatest: Binary = (draft, x, y) => draft.make('select', draft.make('lt', x, y), y, x);
const negated = (draft: Draft, x: Value): Value => draft.make('sub', draft.constant(0), x);
const lowBits = (draft: Draft, x: Value, count: number): Value => draft.make('and', x, draft.constant(2 ** count - 1));
const plus = (draft: Draft, x: Value, value: number): Value => draft.make('add', x, draft.constant(value));

/** Loosest first. */
export const BINARY_OPERATORS: readonly Readonly<Record<string, Binary>>[] = [
  { '||': (draft, x, y) => draft.make('select', x, draft.constant(1), truth(draft, y)) },
  { '&&': (draft, x, y) => draft.make('select', x, truth(draft, y), draft.constant(0)) },
  {
    '==': primitive('eq'),
    '!=': (draft, x, y) => not(draft, draft.make('eq', x, y)),
    '<': primitive('lt'),
    '>': (draft, x, y) => draft.make('lt', y, x),
    '<=': (draft, x, y) => not(draft, draft.make('lt', y, x)),
    '>=': (draft, x, y) => not(draft, draft.make('lt', x, y)),
  },
  { '|': primitive('or') },
  { '^': primitive('xor') },
  { '&': primitive('and') },
  { '<<': primitive('shl'), '>>': primitive('shr') },
  { '+': primitive('add'), '-': primitive('sub') },
  {
    '*': primitive('mul'),
    '/': (draft, x, y) => draft.make('shr', x, draft.constant(exponentOf(draft, y))),
    '%': (draft, x, y) => lowBits(draft, x, exponentOf(draft, y)),
  },
];

export const UNARY_OPERATORS: Readonly<Record<string, (draft: Draft, x: Value) => Value>> = {
  '-': negated,
  '!': not,
  '~': (draft, x) => draft.make('xor', x, draft.constant(-1)),
};

export interface BuiltIn {
  /** How a call is written. */
  readonly usage: string;
  /** Without one, it takes any number of values, or a list. */
  readonly arity?: number;
  /** What stands in its angle brackets: a type such as `u8`, or a number of bits. */
  readonly generic?: RegExp;
  call(draft: Draft, args: readonly Value[], generic: string): Value;
}

const TYPE = /^[us](1?[1-9]|10|2[0-3])$/;

const folding = (usage: string, join: Binary): BuiltIn => ({
  usage,
  call: (draft, args) => args.reduce((x, y) => join(draft, x, y)),
});

export const BUILT_INS: Readonly<Record<string, BuiltIn>> = {
  abs: {
    usage: 'abs(x)',
    arity: 1,
    call: (draft, [x]) => draft.make('select', draft.make('lt', x, draft.constant(0)), negated(draft, x), x),
  },
  min: folding('min(x, y)', least),
  max: folding('max(x, y)', greatest),
  sum: folding('sum([for i in 0..8: x])', primitive('add')),
  clamp: {
    usage: 'clamp(x, lo, hi)',
    arity: 3,
    call: (draft, [x, lo, hi]) => least(draft, greatest(draft, x, lo), hi),
  },
  bit: { usage: 'bit(x, n)', arity: 2, call: (draft, [x, n]) => lowBits(draft, draft.make('shr', x, n), 1) },
  bits: {
    usage: 'bits(x, from, count)',
    arity: 3,
    call: (draft, [x, from, count]) =>
      draft.make('and', draft.make('shr', x, from), plus(draft, draft.make('shl', draft.constant(1), count), -1)),
  },
  wrap: {
    usage: 'wrap<u8>(x)',
    arity: 1,
    generic: TYPE,
    call(draft, [x], type) {
      const { bits, lo } = typeNamed(type);
      return lo === 0 ? lowBits(draft, x, bits) : plus(draft, lowBits(draft, plus(draft, x, -lo), bits), lo);
    },
  },
  sat: {
    usage: 'sat<u8>(x)',
    arity: 1,
    generic: TYPE,
    call(draft, [x], type) {
      const { bits, lo } = typeNamed(type);
      return least(draft, greatest(draft, x, draft.constant(lo)), draft.constant(lo + 2 ** bits - 1));
    },
  },
  round: {
    usage: 'round<1>(x)',
    arity: 1,
    generic: /^[1-9]\d?$/,
    call: (draft, [x], bits) =>
      draft.make('shr', plus(draft, x, 2 ** (Number(bits) - 1)), draft.constant(Number(bits))),
  },
};

function typeNamed(name: string): { bits: number; lo: number } {
  const bits = Number(name.slice(1));
  return { bits, lo: name.startsWith('s') ? -(2 ** (bits - 1)) : 0 };
}

function exponentOf(draft: Draft, { constant = 0 }: Value): number {
  const exponent = Math.log2(constant);
  if (!Number.isInteger(exponent)) throw new BehaviourFault(draft.at, 'a divisor must be a constant power of two');
  return exponent;
}
