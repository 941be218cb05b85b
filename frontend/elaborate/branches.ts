/** Choices at run time. Both sides are elaborated, under guards, and their variables and returns are then selected. */
import type { Term } from '../dataflow/terms.js';
import { fail } from '../diagnostics.js';
import type { Span } from '../graph.js';
import type { Expression } from '../syntax/ast.js';
import { rebind } from './bindings.js';
import type { Context, Jumps } from './context.js';
import { choose } from './lists.js';
import type { Value, Variable } from './values.js';

/** Some code returned `value` in the steps where `when` is 1. */
export interface Return {
  readonly value: Value;
  readonly when: Term;
  /** The expression, if one `return` gave the value. */
  readonly origin?: Expression;
}

type Side = () => Return | undefined;

export function either(
  context: Context,
  condition: Term,
  span: Span,
  ifTrue: Side,
  ifFalse: Side = () => undefined,
): Return | undefined {
  const { graph } = context;
  if (typeof condition === 'bigint') return condition === 1n ? ifTrue() : ifFalse();
  const yes = speculate(context, () => context.branch(condition, ifTrue));
  const no = speculate(context, () => context.branch(graph.not(condition), ifFalse));
  for (const variable of new Set([...yes.values.keys(), ...no.values.keys()])) {
    const [a, b] = [yes, no].map(({ values }) => values.get(variable) ?? variable.value);
    rebind(context, variable, choose(context, condition, a, b, span));
  }
  const [a, b] = [yes.returned, no.returned];
  const value = a && b ? choose(context, condition, a.value, b.value, span) : (a ?? b)?.value;
  return value === undefined ? undefined : { value, when: graph.select(condition, a?.when ?? 0n, b?.when ?? 0n) };
}

/** Runs one side, then undoes its assignments and gives the values that they left. */
function speculate(context: Context, run: Side): { returned?: Return; values: Map<Variable, Value> } {
  const outer = context.rebound;
  const rebound = (context.rebound = new Map<Variable, Value>());
  try {
    const returned = run();
    const outerVariables = [...rebound.keys()].filter((variable) => variable.branch !== rebound);
    const values = new Map(outerVariables.map((variable) => [variable, variable.value]));
    outerVariables.forEach((variable) => (variable.value = rebound.get(variable)!));
    return { returned, values };
  } finally {
    context.rebound = outer;
  }
}

/** Runs each item in the steps where no earlier one has returned. */
export function inSequence<Item>(
  context: Context,
  items: readonly Item[],
  span: Span,
  run: (item: Item) => Return | undefined,
): Return | undefined {
  let earlier: Return | undefined;
  for (const item of items) {
    const before = earlier;
    const later = before ? context.branch(context.graph.not(before.when), () => run(item)) : run(item);
    if (!later) continue;
    earlier = before
      ? {
          value: choose(context, before.when, before.value, later.value, span),
          when: context.graph.or(before.when, later.when),
        }
      : later;
    if (earlier.when === 1n) break;
  }
  return earlier;
}

/** Runs the body of a loop or a `for`. Its jumps are kept as two variables, so that an `if` selects them like others. */
export function withJumps<Result>(context: Context, span: Span, run: (jumps: Jumps) => Result): Result {
  const flag = (): Variable => ({ kind: 'variable', loopDepth: 0, branch: context.rebound, span, value: 0n });
  const outer = context.jumps;
  context.jumps = { skipped: flag(), broken: flag() };
  try {
    return run(context.jumps);
  } finally {
    context.jumps = outer;
  }
}

/** `break` or `continue`, where `when` is 1. */
export function jump(context: Context, word: string, when: Term, span: Span): void {
  const { skipped, broken } = context.jumps ?? fail(span, `\`${word}\` must stand in a loop or a \`for\``);
  rebind(context, skipped, when);
  if (word === 'break') rebind(context, broken, when);
}

/** Runs something in the steps where one of a loop's jumps has not been made. It sees both as not made. */
export function unless(context: Context, flag: Variable | undefined, span: Span, run: Side): Return | undefined {
  if (!flag || flag.value === 0n) return run();
  return either(context, context.graph.not(flag.value as Term), span, () => {
    const earlier = new Map(Object.values(context.jumps!).map((each: Variable) => [each, each.value]));
    for (const each of earlier.keys()) rebind(context, each, 0n);
    const returned = run();
    // Outside, a jump that this code does not make needs no selection.
    for (const [each, value] of earlier) if (each.value === 0n) rebind(context, each, value);
    return returned;
  });
}
