/** Built-ins that reach beyond the step: delays, parsing and external memory. */
import { maximum, rangeOfBits } from '../../dataflow/ranges.js';
import { argsOf, rangeOfTerm, type Term } from '../../dataflow/terms.js';
import { fail, formatInteger } from '../../diagnostics.js';
import type { Span } from '../../graph.js';
import { LIMITS } from '../../limits.js';
import { parseAhead } from '../code-windows.js';
import { parseCode, parserOf } from '../codes.js';
import type { Context } from '../context.js';
import { asCondition, confined, demand } from '../fit.js';
import { zipNumbers } from '../lists.js';
import { asCount, asTerm, is, NOTHING, type ArgumentValue, type Value } from '../values.js';
import { whenOf, type Builtin, type Builtins } from './builtin.js';

/** `value`, that many enabled steps ago. One integer as `initial` fills a whole list or record. */
export function delayValue(
  context: Context,
  value: Value,
  steps: ArgumentValue,
  span: Span,
  enable: Term = 1n,
  initial?: ArgumentValue,
): Value {
  const length = lengthOfDelay(context, steps);
  if (length === 0n) return value;
  if (context.purpose === 'constant') fail(span, 'a compile-time value cannot be delayed');
  const fill = initial?.value ?? 0n;
  const isWhole = is(fill, 'list') || is(fill, 'record') || !(is(value, 'list') || is(value, 'record'));
  return zipNumbers(context, isWhole ? [value, fill] : [value], span, ([term, start = asTerm(fill, span)]) => {
    if (typeof start !== 'bigint' && !argsOf(start, 'param')) {
      fail(initial!.span, 'a delay starts with a constant or a parameter');
    }
    const feed = { value: term, enable, initial: start, span };
    if (!context.lines) return context.graph.at(span).delay(term, enable, start, Number(length));
    const delayed =
      typeof length === 'bigint' ? context.lines.constant(feed, Number(length)) : context.lines.variable(feed, length);
    context.kernel(span, 'a delay').delayed.add(delayed);
    return delayed;
  });
}

function lengthOfDelay(context: Context, steps: ArgumentValue): Term {
  const { value, span } = steps;
  if (!is(value, 'signal')) return BigInt(asCount(value, span, 'a delay', 0, LIMITS.length));
  context.kernel(span, 'a delay of run-time length');
  const { lo, hi } = value.range;
  if (hi > LIMITS.length) {
    const message = `this can reach ${formatInteger(hi)}, but a delay has at most ${formatInteger(LIMITS.length)} steps`;
    fail(span, message, 'its range sets the room that it takes: narrow that, as in `param width: 1..=720`');
  }
  const allowed = { lo: maximum(lo, 0n), hi: maximum(hi, 0n) };
  return confined(context, value, steps, { allowed, because: 'a delay cannot be negative', isCheckable: true });
}

function byteCount({ value, span }: ArgumentValue): number {
  return asCount(value, span, 'the number of bytes', 1, 4);
}

export const TIME_BUILTINS: Builtins = {
  delay: {
    parameters: ['x', 'steps?', 'when?', 'initial?'],
    apply({ context, args: [x, steps, when, initial], span }) {
      const enable = when ? context.enable(whenOf(context, when)) : 1n;
      return delayValue(context, x.value, steps ?? { value: 1n, span }, span, enable, initial);
    },
  },
  parse: {
    parameters: ['code', 'bit', 'when?'],
    apply({ context, args: [code, bit, when], span }) {
      if (context.purpose === 'constant') fail(span, 'a compile-time value cannot use `parse`');
      return parseCode(
        context,
        code.value,
        asCondition(context, bit.value, bit),
        context.enable(whenOf(context, when)),
        span,
      );
    },
  },
  parse_ahead: {
    parameters: ['code', 'window', 'when?'],
    apply({ context, args: [code, window, when], span }) {
      if (context.purpose === 'constant') fail(span, 'a compile-time value cannot use `parse_ahead`');
      const wanted = { allowed: rangeOfBits(8, false), because: 'a window has eight bits' };
      const bits = confined(context, asTerm(window.value, window.span), window, wanted);
      const [parser, enable] = [parserOf(context, code.value, span), context.enable(whenOf(context, when))];
      return parseAhead(context.graph.at(span), parser, bits, enable, span);
    },
  },
  load: {
    generics: ['N'],
    parameters: ['address', 'when?'],
    apply({ context, generics: [count], args: [address, when], span }) {
      const after = context.kernel(span, '`load`').effects.filter(({ op }) => op === 'store').length;
      const args = [asTerm(address.value, address.span), context.enable(whenOf(context, when))];
      const operation = { op: 'load', bytes: byteCount(count), ...(after > 0 && { after }) } as const;
      return context.hold(context.graph.at(span).make(operation, args));
    },
  },
  store: {
    generics: ['N'],
    parameters: ['address', 'value', 'when?'],
    apply({ context, generics: [count], args: [address, value, when], span }) {
      const bytes = byteCount(count);
      const enable = context.enable(whenOf(context, when));
      const [place, stored] = [address, value].map((argument) => asTerm(argument.value, argument.span));
      const bits = 8 * bytes;
      const type = `${rangeOfTerm(stored).lo < 0n ? 's' : 'u'}${bits}`;
      demand(context, stored, enable, value, {
        allowed: rangeOfBits(bits, false),
        otherwise: rangeOfBits(bits, true),
        because: `\`store<${bytes}>\` takes a u${bits} or an s${bits}`,
        help: `choose what overflow does with wrap<${type}>(…) or sat<${type}>(…)`,
      });
      const args = [place, stored];
      context.noteEffect(span);
      context.kernel(span, '`store`').addEffect({ op: 'store', bytes, args, enable, span });
      return NOTHING;
    },
  },
};

export const HOLD: Builtin = {
  parameters: ['x'],
  apply: ({ context, args: [x] }) => zipNumbers(context, [x.value], x.span, ([term]) => context.hold(term)),
};
