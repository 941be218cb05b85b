/** Putting a value into a declared type: the shapes must agree, and the range must be proved to fit. */
import { BOOLEAN, contains, usesAllPatterns } from '../dataflow/ranges.js';
import { rangeOfTerm, type Term } from '../dataflow/terms.js';
import { CompileError, fail, formatInteger, suggest, type Diagnostic, type Note } from '../diagnostics.js';
import type { Range, Span } from '../graph.js';
import type { Expression } from '../syntax/ast.js';
import type { Context } from './context.js';
import { asItems } from './lists.js';
import { rawAt } from './numbers.js';
import { assemble } from './typed-values.js';
import { leavesOf, typeName, type Leaf, type Type } from './types.js';
import { asTerm, describe, is, isTerm, type Value } from './values.js';

/** Where a value was written: an expression, or just its place. */
export type Origin = Pick<Expression, 'span'> & { readonly operator?: string };

/** What a message says about the place that a value does not fit. */
export interface Demand {
  readonly allowed: Range;
  /** A range that will do as well, if the value always keeps to it. */
  readonly otherwise?: Range;
  /** Follows "but". */
  readonly because: string;
  readonly help?: string;
  readonly noun?: string;
  /** The value is shown with this many of its bits as a fraction. */
  readonly fraction?: number;
  /** In a kernel that runs in order, it is checked at run time and needs no proof. */
  readonly isCheckable?: boolean;
  /** The calls that led there, if they are over by now. */
  readonly notes?: readonly Note[];
}

const NOUNS: Readonly<Record<string, string>> = { '+': 'sum', '*': 'product' };

/** Demands that a term lies in a range wherever `guard` is 1. If its range leaves doubt, the check comes later. */
export function demand(context: Context, value: Term, guard: Term, origin: Origin, wanted: Demand): void {
  const { allowed, otherwise, because, help, fraction = 0, noun = NOUNS[origin.operator ?? ''] ?? 'value' } = wanted;
  if ([allowed, otherwise].some((range) => range && contains(range, rangeOfTerm(value)))) return;
  const explain = (found: Range): Diagnostic => {
    const nearest = otherwise && found.lo < allowed.lo ? otherwise : allowed;
    const worst = found.hi > nearest.hi ? found.hi : found.lo;
    const shown = fraction === 0 ? formatInteger(worst) : Number(worst) / 2 ** fraction;
    return {
      span: origin.span,
      message: `this ${noun} ${found.lo === found.hi ? 'is' : 'can reach'} ${shown}, but ${because}`,
      help,
    };
  };
  if (typeof value === 'bigint' && guard === 1n) throw new CompileError([explain(rangeOfTerm(value))]);
  if (wanted.isCheckable && context.recorder && typeof value !== 'bigint') {
    const graph = context.graph.at(origin.span);
    const outside = graph.or(graph.binary('lt', value, allowed.lo), graph.binary('lt', allowed.hi, value));
    return context.check(graph.and(guard, outside), `this ${noun} is out of range: ${because}`, origin.span);
  }
  const notes = wanted.notes ?? context.session.callNotes();
  context.obligations.push({ value, guard, allowed, otherwise, explain: (found) => ({ ...explain(found), notes }) });
}

/** The term, where it matters here, with a range that is the one demanded in every step. */
export function confined(context: Context, value: Term, origin: Origin, wanted: Demand): Term {
  demand(context, value, context.guard.assumption, origin, wanted);
  return context.graph.at(origin.span).confine(value, wanted.allowed);
}

export function asCondition(context: Context, value: Value, origin: Origin): Term {
  return confined(context, asTerm(value, origin.span), origin, {
    allowed: BOOLEAN,
    because: 'a condition is 0 or 1',
    help: 'compare it with something, as in `x != 0`',
  });
}

/** The demand of a named place of some type. */
export function fitting({ path, type }: Leaf): Demand {
  const wrap = usesAllPatterns(type.int) ? `wrap<${type.name}>(…) or ` : '';
  return {
    allowed: type.int.range,
    because: `\`${path}\` is ${type.name}`,
    help: `widen \`${path}\`, or choose what overflow does with ${wrap}sat<${type.name}>(…)`,
    fraction: type.fraction,
    isCheckable: true,
  };
}

/** A value as a place called `name` of that type holds it. */
export function fit(context: Context, value: Value, type: Type, name: string, origin: Origin): Value {
  return assemble(type, fitLeaves(context, value, type, name, origin));
}

/** Likewise for a `var`. In a kernel that runs in order it is checked, and nothing is masked. */
export function fitVariable(context: Context, value: Value, type: Type, name: string, origin: Origin): Value {
  const { recorder } = context;
  const leaves = leavesOf(type, name);
  const terms =
    type.kind !== 'scalar' && isTerm(value)
      ? leaves.map((leaf) => rawAt(context.graph, value, leaf.type, origin.span))
      : flatten(context, value, type, name, origin.span);
  const fitted = leaves.map((leaf, index) => {
    if (!recorder) return confined(context, terms[index], origin, fitting(leaf));
    demand(context, terms[index], context.enable(), origin, fitting(leaf));
    return recorder.at(origin.span).assume(terms[index], leaf.type.int.range);
  });
  return assemble(type, fitted);
}

export function fitLeaves(context: Context, value: Value, type: Type, name: string, origin: Origin): Term[] {
  const terms = flatten(context, value, type, name, origin.span);
  return leavesOf(type, name).map((leaf, index) => confined(context, terms[index], origin, fitting(leaf)));
}

/** The leaves of a value that an effect stores. They need fit only where `enable` is 1, so nothing is masked. */
export function storedLeaves(
  context: Context,
  value: Value,
  type: Type,
  name: string,
  origin: Origin,
  enable: Term,
): Term[] {
  const terms = flatten(context, value, type, name, origin.span);
  leavesOf(type, name).forEach((leaf, index) => demand(context, terms[index], enable, origin, fitting(leaf)));
  return terms;
}

/** The integers of a value in the order of a type's leaves, with their points aligned. Ranges are not checked. */
export function flatten(context: Context, value: Value, type: Type, name: string, span: Span): Term[] {
  if (type.kind === 'scalar') return [rawAt(context.graph, value, type, span)];
  const wrongShape = (): never => fail(span, `\`${name}\` is ${typeName(type)}, but this is ${describe(value)}`);
  if (type.kind === 'list') {
    const items =
      is(value, 'list') || is(value, 'buffer') || is(value, 'array') ? asItems(context, value, span) : wrongShape();
    if (items.length !== type.length) wrongShape();
    context.session.spend(span, items.length);
    return items.flatMap((item, index) => flatten(context, item, type.element, `${name}[${index}]`, span));
  }
  const { fields } = is(value, 'record') ? value : wrongShape();
  const extra = [...fields.keys()].find((key) => !type.fields.has(key));
  if (extra) fail(span, `\`${name}\` has no field \`${extra}\``, suggest(extra, type.fields.keys()));
  return [...type.fields].flatMap(([key, fieldType]) => {
    const field = fields.get(key) ?? fail(span, `this record lacks the field \`${key}\` of \`${name}\``);
    return flatten(context, field, fieldType, `${name}.${key}`, span);
  });
}
