/** `loop` and `while` in a kernel that runs in order. Each becomes one entry of the sequence, around those of its body. */
import { maximum } from '../../dataflow/ranges.js';
import { nameTerm, rangeOfTerm, type Term } from '../../dataflow/terms.js';
import { fail } from '../../diagnostics.js';
import type { Block, Expression, StatementOf } from '../../syntax/ast.js';
import { nodesIn } from '../../syntax/walk.js';
import { rebind, rootOf } from '../bindings.js';
import type { Return } from '../branches.js';
import type { Context } from '../context.js';
import { evaluateCondition, evaluateRange } from '../expressions.js';
import { flatten } from '../fit.js';
import { Again } from '../kernel-draft.js';
import type { Level } from '../level.js';
import { observe } from '../observe.js';
import { Scope } from '../scope.js';
import { assemble, shapeOfValue } from '../typed-values.js';
import { leavesOf, rangeType } from '../types.js';
import { is, mapTerms, type Value, type Variable } from '../values.js';
import { Carrier, UNTYPED } from './carry.js';
import type { Recorder } from './recorder.js';
import type { LoopDraft } from './sequence.js';

type Body = (scope: Scope) => Return | undefined;

export function executeOrderedLoop(
  context: Context,
  scope: Scope,
  statement: StatementOf<'loop'>,
  body: Body,
): Return | undefined {
  const graph = context.recorder!;
  const span = { ...statement.span, length: statement.condition ? 'while'.length : 'loop'.length };
  const { counted, iterations } = evaluateCount(context, scope, statement);
  const { level: parent, guard } = context;
  const { block: outer } = graph;
  const loop: LoopDraft = {
    kind: 'loop',
    guard: guard.enable,
    counted,
    test: [],
    known: 1n,
    body: [],
    stops: 0n,
    carried: [],
    span,
  };
  graph.endStep();
  outer.push(loop);

  const carrier = new Carrier(graph.at(span), loop, iterations);
  const closers = assignedVariables(scope, statement.body).map(([name, variable]) =>
    carryVariable(context, carrier, name, variable),
  );
  const level = (context.level = { ...context.newLevel(parent, iterations), carrier });
  const inner = new Scope(scope);
  if (counted) inner.define(counted.name, counted.index);
  let returned: Return | undefined;
  try {
    loop.condition = statement.condition && evaluateTest(context, scope, statement.condition, loop);
    graph.block = loop.body;
    context.restrict(loop.condition ?? insideBounds(graph, loop), ['enable', 'assumption']);
    loop.known = context.guard.enable;
    returned = body(inner);
    context.kernel(span, 'a loop').takeWhatWasRead(level);
    graph.endStep();
  } finally {
    [context.level, context.guard, graph.block] = [parent, guard, outer];
    carrier.closeRegisters();
    for (const close of closers) close();
  }

  const isEndless = !counted && (loop.condition ?? 1n) === 1n && level.stops.length === 0;
  if (isEndless && !returned && !context.session.hasFaults)
    fail(span, 'this loop never ends', 'give it a range, an `until` or a `break`');
  loop.stops = level.stops.reduce((a, b) => graph.or(a, b), returned?.when ?? 0n);
  leaveNames(carrier, inner, scope, parent);
  return (
    returned && {
      value: mapTerms(returned.value, (term) => carrier.leave('returned', term)),
      when: isEndless ? 1n : carrier.leave('has returned', returned.when),
    }
  );
}

function evaluateCount(
  context: Context,
  scope: Scope,
  { variable, source }: StatementOf<'loop'>,
): Pick<LoopDraft, 'counted'> & { iterations?: bigint } {
  if (!variable || !source) return {};
  const graph = context.recorder!;
  const { from, to } = evaluateRange(context, scope, source);
  const { lo } = rangeOfTerm(from);
  const index = graph.at(variable.span).leaf({ lo, hi: maximum(lo, rangeOfTerm(to).hi - 1n) });
  nameTerm(index, variable.text);
  observe(context, variable.span, index);
  const iterations = maximum(0n, rangeOfTerm(graph.binary('sub', to, from)).hi);
  return { counted: { name: variable.text, index, from, to }, iterations };
}

/** What the bounds tell of the index, beyond its range. */
function insideBounds(graph: Recorder, { counted }: LoopDraft): Term {
  if (!counted) return 1n;
  const { index, from, to } = counted;
  return graph.and(graph.not(graph.binary('lt', index, from)), graph.binary('lt', index, to));
}

function evaluateTest(context: Context, scope: Scope, condition: Expression, loop: LoopDraft): Term {
  const graph = context.recorder!;
  graph.block = loop.test;
  const states = context.states.length;
  const holds = evaluateCondition(context, scope, condition);
  const acts = loop.test.some((entry) => entry.kind === 'action' && entry.op !== 'check');
  if (acts || graph.isWaiting || context.states.length > states || loop.test.some(({ kind }) => kind === 'loop')) {
    context.kernel(condition.span, '`while`').findings.busyTests.add(condition);
    throw new Again();
  }
  return holds;
}

/** The variables from outside a loop that its body may assign. */
function assignedVariables(scope: Scope, body: Block): [string, Variable][] {
  const found = new Map<string, Variable>();
  for (const node of nodesIn(body)) {
    const root = node.kind === 'assign' ? rootOf(node.target) : undefined;
    const value = root?.kind === 'name' ? scope.find(root.name, root.span) : undefined;
    if (root?.kind === 'name' && is(value, 'variable')) found.set(root.name, value);
  }
  return [...found];
}

/** Gives the variable its value at the start of an iteration. The function that it returns ends the loop for it. */
function carryVariable(context: Context, carrier: Carrier, name: string, variable: Variable): () => void {
  const { span, loopDepth } = variable;
  const type = variable.type ?? shapeOfValue(variable.value, rangeType(UNTYPED));
  if (!type) return () => {};
  const integers = (): Term[] => flatten(context, variable.value, type, name, span);
  const initials = integers();
  const passages = leavesOf(type, name).map((leaf, at) => carrier.open(leaf.path, initials[at], leaf.type.int.range));
  rebind(
    context,
    variable,
    assemble(
      type,
      passages.map(({ current }) => current),
    ),
  );
  variable.loopDepth = context.level.depth + 1;
  return () => {
    variable.loopDepth = loopDepth;
    const finest = (shape = type): number => Math.max(...leavesOf(shape, name).map((leaf) => leaf.type.fraction));
    if (finest(shapeOfValue(variable.value, rangeType(UNTYPED))) > finest()) {
      fail(
        span,
        `\`${name}\` gains fraction bits in a loop`,
        `give it a type, as in \`var ${name}: fixed<s32, 8> = …\``,
      );
    }
    const values = integers();
    const exits = passages.map((passage, at) => carrier.close(passage, values[at]));
    if (!variable.type) for (const exit of exits) demandBound(context, exit, name, variable);
    rebind(context, variable, assemble(type, exits));
  };
}

function demandBound(context: Context, value: Term, name: string, { span }: Variable): void {
  context.obligations.push({
    value,
    guard: 1n,
    allowed: { lo: UNTYPED.lo + 1n, hi: UNTYPED.hi - 1n },
    explain: ({ lo }) => ({
      span,
      message: `the compiler cannot tell how large \`${name}\` gets`,
      help: `give it a type, as in \`var ${name}: ${lo < 0n ? 's' : 'u'}16 = …\`; a launch that overflows it is then refused`,
    }),
  });
}

/** The names of a body stay visible after it, until a later loop declares them again. Few are used, so each waits. */
function leaveNames(carrier: Carrier, inner: Scope, outer: Scope, level: Level): void {
  for (const name of inner.names.keys()) {
    if (outer.hasLocal(name)) continue;
    let left: Value | undefined;
    outer.define(name, (use) => {
      const value = inner.find(name, use)!;
      const leave = (held: Value): Value =>
        mapTerms(held, (term) => (typeof term === 'bigint' ? term : carrier.leave(name, term)));
      return (left ??= is(value, 'variable')
        ? { ...value, loopDepth: level.depth, value: leave(value.value) }
        : leave(value));
    });
  }
}
