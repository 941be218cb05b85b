/** Statements. Control flow at run time becomes guards on effects and selections between values. */
import type { Term } from '../dataflow/terms.js';
import { fail, suggest } from '../diagnostics.js';
import type { Block, Expression, Identifier, Statement, StatementOf } from '../syntax/ast.js';
import { KEYWORDS } from '../syntax/tokens.js';
import { assign, define, rebind } from './bindings.js';
import { either, inSequence, jump, unless, withJumps, type Return } from './branches.js';
import type { Context } from './context.js';
import { emit, setResult, take } from './effects.js';
import { evaluate, evaluateCondition } from './expressions.js';
import type { Origin } from './fit.js';
import { asItems } from './lists.js';
import { executeNestedLoop, executeUntil } from './loops.js';
import { declareArray } from './ordered/arrays.js';
import { executeOrderedLoop } from './ordered/loops.js';
import { Scope } from './scope.js';
import { declareState, updateState } from './state.js';
import { NOTHING, type Value } from './values.js';

/** A name alone is no other statement, so these need not be keywords. */
const JUMPS = ['break', 'continue'];

/** Where a block stands. In a kernel's own blocks, elaboration goes on after a faulty statement. */
export type Owner = 'kernel' | 'function';

/** Runs the body of a function, and gives what it returns and where that was written. */
export function executeBody(
  context: Context,
  scope: Scope,
  body: Block,
  name: Identifier,
): { value: Value; origin: Origin } {
  const { jumps } = context;
  context.jumps = undefined;
  let returned: Return | undefined;
  try {
    returned = executeBlock(context, scope, body, 'function');
  } finally {
    context.jumps = jumps;
  }
  const { value = NOTHING, when, origin = name } = returned ?? {};
  if (value !== NOTHING && when !== 1n) fail(name.span, `\`${name.text}\` does not return a value in every case`);
  return { value, origin };
}

export function executeBlock(context: Context, scope: Scope, block: Block, owner: Owner): Return | undefined {
  return inSequence(context, block, block[0]?.span, (statement) => {
    const run = (): Return | undefined =>
      unless(context, context.jumps?.skipped, statement.span, () =>
        context.session.descend(statement.span, () => execute(context, scope, statement, owner)),
      );
    if (owner === 'function') return run();
    const succeeded = context.session.attempt(() => [run()]);
    if (!succeeded && 'name' in statement) scope.poison(statement.name.text);
    return undefined;
  });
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
      return executeLoop(context, scope, statement, owner);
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
    case 'array':
      return declareArray(context, scope, statement);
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
      if (statement.value.kind === 'name' && JUMPS.includes(statement.value.name)) {
        return jump(context, statement.value.name, evaluateCondition(context, scope, statement.when), statement.span);
      }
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
  const others = [...KEYWORDS, ...JUMPS].filter((word) => word !== name);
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
  return withJumps(context, span, ({ skipped, broken }) =>
    inSequence(context, items, span, (item) =>
      unless(context, broken, span, () => {
        context.session.spend(span);
        rebind(context, skipped, 0n);
        const inner = new Scope(scope);
        inner.define(variable.text, item);
        return executeBlock(context, inner, body, owner);
      }),
    ),
  );
}

/** `while c { … }` as `loop { break when !c  … }`, which lets the condition have effects, states and loops. */
function withTestInside({
  condition,
  body,
  span,
}: StatementOf<'loop'> & { condition: Expression }): StatementOf<'loop'> {
  const when = { kind: 'unary', operator: '!', operand: condition, span: condition.span } as const;
  const test = { kind: 'call', value: { kind: 'name', name: 'break', span }, when, span: condition.span } as const;
  return { kind: 'loop', body: [test, ...body], span };
}

function executeLoop(context: Context, scope: Scope, written: StatementOf<'loop'>, owner: Owner): Return | undefined {
  const { condition, span } = written;
  const isBusy = condition && context.kernel(span, '`while`').findings.busyTests.has(condition);
  const statement = isBusy ? withTestInside({ ...written, condition }) : written;
  const body = (inner: Scope): Return | undefined =>
    withJumps(context, statement.span, ({ broken }) => {
      const returned = executeBlock(context, inner, statement.body, owner);
      if (broken.value !== 0n) context.level.stops.push(context.hold(broken.value as Term));
      return returned;
    });
  return context.recorder
    ? executeOrderedLoop(context, scope, statement, body)
    : executeNestedLoop(context, scope, statement, body);
}

function executeIf(context: Context, scope: Scope, statement: StatementOf<'if'>, owner: Owner): Return | undefined {
  const side = (block: Block) => (): Return | undefined => executeBlock(context, new Scope(scope), block, owner);
  const condition = evaluateCondition(context, scope, statement.condition);
  return either(context, condition, statement.span, side(statement.body), side(statement.otherwise));
}
