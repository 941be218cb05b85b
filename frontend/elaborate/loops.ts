/**
 * One nest of loops, each of which makes an iteration at least. It is flat in the graph: each loop is a counter that moves when the loop inside it finishes.
 *
 *     loop y in 0..4 { loop x in 0..n { … } }   →   x = counter(1, last_x);  last_x = !(x < n - 1)
 *                                                   y = counter(last_x, 0);  done = last_x && y == 3
 */
import type { Builder } from '../dataflow/builder.js';
import { BOOLEAN, maximum } from '../dataflow/ranges.js';
import { argsOf, nameTerm, rangeOfTerm, splitOffset, type Term } from '../dataflow/terms.js';
import { fail } from '../diagnostics.js';
import type { Expression, StatementOf } from '../syntax/ast.js';
import type { Return } from './branches.js';
import type { Context } from './context.js';
import type { KernelDraft } from './kernel-draft.js';
import type { Level } from './level.js';
import { evaluateCondition, evaluateRange } from './expressions.js';
import { observe } from './observe.js';
import { Scope } from './scope.js';

/** The bounds of a counted loop. */
interface Bounds {
  readonly from: Term;
  readonly iterations: Term;
}

export function executeNestedLoop(
  context: Context,
  scope: Scope,
  statement: StatementOf<'loop'>,
  body: (scope: Scope) => Return | undefined,
): undefined {
  const { graph, level: parent } = context;
  const { variable, source } = statement;
  const span = { ...statement.span, length: 'loop'.length };
  const kernel: KernelDraft = context.kernel(span, '`loop`');
  if (parent.inner || statement.condition || context.guard.assumption !== 1n) kernel.needsOrder();

  const bounds = source && evaluateBounds(context, scope, source);
  const level = context.newLevel(parent, bounds && maximum(1n, rangeOfTerm(bounds.iterations).hi));
  const counter = level.iterations === undefined ? 0n : counterForward(graph.at(variable!.span), level.iterations);
  const inner = new Scope(scope);
  if (variable && bounds) {
    const index = graph.binary('add', counter, bounds.from);
    nameTerm(index, variable.text);
    inner.define(variable.text, index);
    observe(context, variable.span, index);
  }
  context.level = level;
  try {
    if (body(inner)) kernel.needsOrder();
  } finally {
    context.level = parent;
  }
  for (const [name, value] of inner.names) if (!scope.hasLocal(name)) scope.define(name, value);

  if (!bounds && level.stops.length === 0 && !context.session.hasFaults) {
    fail(span, 'this loop never ends', 'give it a range, an `until` or a `break`');
  }
  closeLoop(graph.at(source?.span ?? span), level, counter, bounds?.iterations);
}

function counterForward(graph: Builder, iterations: bigint): Term {
  return iterations === 1n ? 0n : graph.forward({ lo: 0n, hi: iterations - 1n });
}

function evaluateBounds(context: Context, scope: Scope, source: Expression): Bounds {
  const kernel: KernelDraft = context.kernel(source.span, '`loop`');
  const interval = evaluateRange(context, scope, source);
  kernel.history.namings.push({ level: context.level, span: source.span, used: interval });
  const iterations = context.graph.at(source.span).binary('sub', interval.to, interval.from);
  const { base, offset } = splitOffset(iterations);
  const { lo, hi } = rangeOfTerm(iterations);
  if (lo < 1n && hi >= 1n && typeof base !== 'bigint' && base.operation.op === 'param') {
    if (context.level.depth === 0)
      kernel.emptying = { index: base.operation.index, range: { lo: lo - offset, hi: -offset } };
    context.graph.narrow(base, { lo: 1n - offset, hi: hi - offset });
    context.graph.narrow(iterations, { lo: 1n, hi });
  }
  if (hi < 1n) kernel.needsOrder();
  if (rangeOfTerm(iterations).lo < 1n) {
    context.obligations.push({
      value: iterations,
      guard: 1n,
      allowed: { lo: 1n, hi },
      explain: () => kernel.needsOrder(),
    });
  }
  return { from: interval.from, iterations };
}

/** A level with no loop inside makes one step an iteration. */
export function closeLevel(graph: Builder, level: Level): void {
  if (level.inner) return;
  graph.resolve(level.opens, 1n);
  graph.resolve(level.closes, 1n);
}

/** 1 in the first step of a launch. */
export function launchStart(graph: Builder): Term {
  return graph.delay(0n, 1n, 1n);
}

function closeLoop(graph: Builder, level: Level, counter: Term, iterations?: Term): void {
  const parent = level.parent!;
  const isOutermost = level.depth === 1;
  const count = typeof iterations === 'bigint' && level.stops.length === 0 ? Number(iterations) : undefined;
  const last = level.stops.reduce(
    (a, b) => graph.or(a, b),
    iterations === undefined ? 0n : atBound(graph, counter, iterations),
  );
  const finishes = graph.and(level.closes, last);
  if (typeof counter !== 'bigint') {
    const operation = { op: 'counter', ...(Number.isSafeInteger(count) && { count }) } as const;
    graph.resolve(counter, graph.make(operation, [level.closes, isOutermost ? 0n : last], counter.range));
  }
  const afterFinish = (): Term => (isOutermost ? launchStart(graph) : graph.delay(finishes, 1n, 1n, 1, BOOLEAN));
  const starts = count !== undefined && !level.inner ? graph.binary('eq', counter, 0n) : afterFinish();
  closeLevel(graph, level);
  graph.resolve(level.starts, starts);
  graph.resolve(parent.opens, starts);
  graph.resolve(parent.closes, finishes);
  parent.inner = level;
}

/** The counter is never negative, so a bound of `max(n, 1)` gives the same test as `n`. */
function atBound(graph: Builder, counter: Term, iterations: Term): Term {
  if (typeof iterations === 'bigint') return graph.binary('eq', counter, iterations - 1n);
  const floored = argsOf(iterations, 'max');
  return graph.not(graph.binary('lt', counter, graph.binary('sub', floored?.[1] === 1n ? floored[0] : iterations, 1n)));
}

export function executeUntil(context: Context, scope: Scope, { condition, span }: StatementOf<'until'>): void {
  if (context.level.depth === 0) fail(span, '`until` must stand in a loop');
  const stop = context.graph.and(context.guard.enable, evaluateCondition(context, scope, condition));
  context.level.stops.push(context.hold(stop));
}
