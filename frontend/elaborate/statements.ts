/** Statements. Control flow at run time becomes guards on effects and selections between values. */
import type { Term } from '../dataflow/terms.js';
import { fail, suggest } from '../diagnostics.js';
import type { Span } from '../graph.js';
import type { Block, Expression, Identifier, Statement, StatementOf } from '../syntax/ast.js';
import { KEYWORDS } from '../syntax/tokens.js';
import { assign, define, rebind } from './bindings.js';
import type { Context } from './context.js';
import { emit, setResult, take } from './effects.js';
import { evaluate, evaluateCondition } from './expressions.js';
import type { Origin } from './fit.js';
import { asItems, choose } from './lists.js';
import { executeLoop, executeUntil } from './loops.js';
import { Scope } from './scope.js';
import { declareState, updateState } from './state.js';
import { NOTHING, type Value, type Variable } from './values.js';

/** Some code returned `value` in the steps where `when` is 1. */
interface Return {
  readonly value: Value;
  readonly when: Term;
  /** The expression, if one `return` gave the value. */
  readonly origin?: Expression;
}

/** Where a block stands. In a kernel's own blocks, elaboration goes on after a faulty statement. */
export type Owner = 'kernel' | 'function';

/** Runs the body of a function, and gives what it returns and where that was written. */
export function executeBody(
  context: Context,
  scope: Scope,
  body: Block,
  name: Identifier,
): { value: Value; origin: Origin } {
  const { value = NOTHING, when, origin = name } = executeBlock(context, scope, body, 'function') ?? {};
  if (value !== NOTHING && when !== 1n) fail(name.span, `\`${name.text}\` does not return a value in every case`);
  return { value, origin };
}

export function executeBlock(context: Context, scope: Scope, block: Block, owner: Owner): Return | undefined {
  return inSequence(context, block, block[0]?.span, (statement) => {
    const run = (): Return | undefined =>
      context.session.descend(statement.span, () => execute(context, scope, statement, owner));
    if (owner === 'function') return run();
    const succeeded = context.session.attempt(() => [run()]);
    if (!succeeded && 'name' in statement) scope.poison(statement.name.text);
    return undefined;
  });
}

/** Runs each item in the steps where no earlier one has returned. */
function inSequence<Item>(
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

function execute(context: Context, scope: Scope, statement: Statement, owner: Owner): Return | undefined {
  context.graph.at(statement.span);
  switch (statement.kind) {
    case 'if':
      return executeIf(context, scope, statement, owner);
    case 'for':
      return executeFor(context, scope, statement, owner);
    case 'return':
      if (owner === 'kernel') fail(statement.span, 'a kernel cannot `return`', 'end a loop with `until`');
      return {
        value: statement.value ? evaluate(context, scope, statement.value) : NOTHING,
        when: 1n,
        origin: statement.value,
      };
    case 'loop':
      executeLoop(context, scope, statement, (inner) => {
        if (executeBlock(context, inner, statement.body, owner)) {
          fail(statement.span, 'a function cannot return from inside a `loop`');
        }
      });
      return undefined;
    default:
      executeSimple(context, scope, statement);
      return undefined;
  }
}

function executeSimple(
  context: Context,
  scope: Scope,
  statement: Exclude<Statement, { kind: 'if' | 'for' | 'return' | 'loop' }>,
): void {
  const guarded = (elaborate: () => void): void => {
    const when = evaluateCondition(context, scope, 'when' in statement ? statement.when : undefined);
    context.when(when, elaborate);
  };
  switch (statement.kind) {
    case 'state':
      return declareState(context, scope, statement);
    case 'next':
      return guarded(() => updateState(context, scope, statement));
    case 'assign':
      return assign(context, scope, statement);
    case 'emit':
      return guarded(() => emit(context, scope, statement));
    case 'take':
      return guarded(() => take(context, scope, statement));
    case 'result':
      return guarded(() => setResult(context, scope, statement));
    case 'until':
      return executeUntil(context, scope, statement);
    case 'call':
      if (statement.value.kind !== 'call') reportUnused(statement.value);
      return guarded(() => evaluate(context, scope, statement.value));
    case 'row': {
      const onRow = context.onRow ?? fail(statement.span, 'only a `code` has rows');
      const { pattern, value, span } = statement;
      return onRow(pattern && evaluate(context, scope, pattern), evaluate(context, scope, value), span);
    }
    default:
      return define(context, scope, statement);
  }
}

/** A lone name is most often a misspelt keyword. */
function reportUnused(value: Expression): never {
  const name = value.kind === 'name' ? value.name : undefined;
  const others = KEYWORDS.filter((word) => word !== name);
  const guess = name === undefined ? undefined : suggest(name, others);
  const help = guess ?? 'a statement starts with a keyword such as `let`, or is a call or an assignment';
  fail(value.span, 'this is not a statement', help);
}

function executeFor(
  context: Context,
  scope: Scope,
  { variable, source, body, span }: StatementOf<'for'>,
  owner: Owner,
): Return | undefined {
  const items = asItems(context, evaluate(context, scope, source), source.span);
  return inSequence(context, items, span, (item) => {
    context.session.spend(span);
    const inner = new Scope(scope);
    inner.define(variable.text, item);
    return executeBlock(context, inner, body, owner);
  });
}

function executeIf(context: Context, scope: Scope, statement: StatementOf<'if'>, owner: Owner): Return | undefined {
  const { graph } = context;
  const { body, otherwise, span } = statement;
  const condition = evaluateCondition(context, scope, statement.condition);
  const run = (block: Block): Return | undefined => executeBlock(context, new Scope(scope), block, owner);
  if (typeof condition === 'bigint') return run(condition === 1n ? body : otherwise);

  const yes = speculate(context, () => context.branch(condition, () => run(body)));
  const no = speculate(context, () => context.branch(graph.not(condition), () => run(otherwise)));
  for (const variable of new Set([...yes.values.keys(), ...no.values.keys()])) {
    const [a, b] = [yes, no].map(({ values }) => values.get(variable) ?? variable.value);
    rebind(context, variable, choose(context, condition, a, b, span));
  }
  const [a, b] = [yes.returned, no.returned];
  const value = a && b ? choose(context, condition, a.value, b.value, span) : (a ?? b)?.value;
  return value === undefined ? undefined : { value, when: graph.select(condition, a?.when ?? 0n, b?.when ?? 0n) };
}

/** Runs one side of an `if`, then undoes its assignments and gives the values that they left. */
function speculate(
  context: Context,
  run: () => Return | undefined,
): { returned?: Return; values: Map<Variable, Value> } {
  const outer = context.rebound;
  const rebound = (context.rebound = new Map<Variable, Value>());
  try {
    const returned = run();
    const outerVariables = [...rebound.keys()].filter((variable) => variable.branch !== rebound);
    const values = new Map(outerVariables.map((variable) => [variable, variable.value]));
    rebound.forEach((earlier, variable) => (variable.value = earlier));
    return { returned, values };
  } finally {
    context.rebound = outer;
  }
}
