/** The standard functions that the compiler knows itself. Those that are written in C are in ../library.ts. */
import { fail, formatCount } from '../../diagnostics.js';
import { contains, type Expression } from '../syntax/ast.js';
import { copyBytes, fillBytes } from './blocks.js';
import { conditionOf } from './choices.js';
import { evaluate } from './expressions.js';
import { refuse } from './refusals.js';
import type { Translation } from './translation.js';
import { BYTE, INT, LONG, pointerTo, UNSIGNED_LONG, VOID, type Integer, type Type } from './types.js';
import { convert, expectInteger, expectPointer, held, integerValue, NOTHING, type Value } from './values.js';

interface Call {
  readonly name: string;
  readonly args: readonly Expression[];
  readonly used: boolean;
}

type Builtin = (t: Translation, call: Call) => Value;

const ANY = pointerTo(VOID);

function checkCount(t: Translation, { name, args }: Call, count: number): void {
  if (args.length !== count)
    fail(t.span, `\`${name}\` takes ${formatCount(count, 'argument')}, and is given ${args.length}`);
}

function argumentsOf(t: Translation, call: Call, types: readonly Type[]): Value[] {
  checkCount(t, call, types.length);
  return call.args.map((arg, position) => t.at(arg.span, () => convert(t, evaluate(t, arg), types[position])));
}

function absolute(type: Integer): Builtin {
  return (t, call) =>
    integerValue(t, type, t.flow.make({ op: 'abs' }, [expectInteger(t, argumentsOf(t, call, [type])[0]).value]));
}

function copying(mayOverlap: boolean): Builtin {
  return (t, call) => {
    const [to, from, bytes] = argumentsOf(t, call, [ANY, ANY, UNSIGNED_LONG]);
    const target = held(t, expectPointer(t, to));
    copyBytes(t, target, held(t, expectPointer(t, from)), expectInteger(t, bytes).value, mayOverlap);
    return target;
  };
}

const memset: Builtin = (t, call) => {
  const [to, byte, bytes] = argumentsOf(t, call, [ANY, BYTE, UNSIGNED_LONG]);
  const target = held(t, expectPointer(t, to));
  fillBytes(t, target, t.flow.hold(expectInteger(t, byte).value), expectInteger(t, bytes).value);
  return target;
};

const assert: Builtin = (t, call) => {
  checkCount(t, call, 1);
  t.flow.check(conditionOf(t, call.args[0]), 'this assertion fails');
  return NOTHING;
};

const stop: Builtin = (t, { name }) => {
  t.flow.check(0n, `the function calls \`${name}\``);
  return NOTHING;
};

/** Only the effects of the arguments remain. */
const print: Builtin = (t, { name, args, used }) => {
  if (used) refuse(t.span, `the value of \`${name}\``);
  t.warn(`\`${name}\` prints nothing, as the array has no output but its arrays and results`);
  const hasEffects = (arg: Expression): boolean =>
    contains(arg, ({ kind }) => kind === 'assign' || kind === 'step' || kind === 'call');
  for (const arg of args.filter(hasEffects).reverse()) evaluate(t, arg, false);
  return NOTHING;
};

export const BUILTINS: ReadonlyMap<string, Builtin> = new Map([
  ['abs', absolute(INT)],
  ['labs', absolute(LONG)],
  ['llabs', absolute(LONG)],
  ['memcpy', copying(false)],
  ['memmove', copying(true)],
  ['memset', memset],
  ['assert', assert],
  ...['exit', 'abort', 'unreachable'].map((name) => [name, stop] as const),
  ...['printf', 'fprintf', 'puts', 'fputs', 'putchar', 'fflush'].map((name) => [name, print] as const),
]);

const ALLOCATION = /^(__builtin_)?(malloc|calloc|realloc|free|alloca|aligned_alloc|posix_memalign|strdup)$/;
const FLOATING =
  /^(__builtin_)?(sqrt|cbrt|pow|exp2?|log(2|10)?|a?(sin|cos|tan)h?|atan2|fabs|floor|ceil|l?round|fmod|fmin|fmax|hypot)[fl]?$/;

/** For a function that has no body here. */
export function refuseLibraryCall(t: Translation, name: string): never {
  if (ALLOCATION.test(name)) refuse(t.span, 'allocation', `\`${name}\``);
  if (FLOATING.test(name)) refuse(t.span, 'floating point', `\`${name}\``);
  const isDeclared = t.here.scope.find(name) !== undefined;
  throw t.unknown(
    `the function \`${name}\` has no definition here`,
    isDeclared ? '' : name,
    'define it, or #include the file that does',
  );
}
