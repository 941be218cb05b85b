/** Types, reals and checks: built-ins that leave nothing in the graph. */
import { fail } from '../../diagnostics.js';
import { LIMITS } from '../../limits.js';
import { asCondition } from '../fit.js';
import { asReal, real } from '../numbers.js';
import { asScalarType } from '../typed-values.js';
import { bitsType } from '../types.js';
import { asConstant, asCount, is, NOTHING } from '../values.js';
import type { Builtin, Builtins } from './builtin.js';

function integerType(signed: boolean): Builtin {
  return {
    generics: ['N'],
    apply: ({ generics: [{ value, span }] }) => ({
      kind: 'type',
      type: bitsType(asCount(value, span, 'a width', 1, LIMITS.typeBits), signed),
    }),
  };
}

function realFunction(compute: (x: number) => number): Builtin {
  return { parameters: ['x'], apply: ({ args: [x], span }) => real(compute(asReal(x.value, x.span)), span) };
}

const REAL_FUNCTIONS = ['sin', 'cos', 'tan', 'atan', 'exp', 'log', 'log2', 'sqrt'] as const;

export const COMPILE_TIME_BUILTINS: Builtins = {
  ...Object.fromEntries(REAL_FUNCTIONS.map((name) => [name, realFunction(Math[name])])),
  pow: {
    parameters: ['x', 'y'],
    apply: ({ args: [x, y], span }) => real(asReal(x.value, x.span) ** asReal(y.value, y.span), span),
  },
  uint: integerType(false),
  sint: integerType(true),
  fixed: {
    generics: ['T', 'N'],
    apply({ generics: [storage, count] }) {
      const { int, name } = asScalarType(storage.value, storage.span);
      const fraction = asCount(count.value, count.span, 'the number of fraction bits', 0, LIMITS.typeBits);
      const stored = fraction > 0 ? { ...int, fraction } : int;
      return { kind: 'type', type: { kind: 'scalar', name: `fixed<${name}, ${fraction}>`, int: stored, fraction } };
    },
  },
  binary: {
    parameters: ['x', 'digits'],
    apply({ args: [x, digits] }) {
      const count = asCount(digits.value, digits.span, 'the number of digits', 0, LIMITS.shift);
      const withLeadingOne = (1n << BigInt(count)) | BigInt.asUintN(count, asConstant(x.value, x.span));
      return { kind: 'string', value: withLeadingOne.toString(2).slice(1) };
    },
  },
  assert: {
    parameters: ['condition', 'message?'],
    apply({ context, args: [condition, message] }) {
      const holds = asConstant(asCondition(context, condition.value, condition), condition.span) === 1n;
      return holds
        ? NOTHING
        : fail(condition.span, is(message?.value, 'string') ? message.value.value : 'this does not hold');
    },
  },
};
