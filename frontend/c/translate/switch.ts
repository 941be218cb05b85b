/**
 * A `switch` becomes a chain of `if`s, with one for each run of cases that fall through.
 *
 *     case 1: a(); case 2: b(); break; default: c();   →   if (v == 1 || v == 2) { if (v == 1) a(); b(); } else c();
 */
import { fail } from '../../diagnostics.js';
import type { Body, Expression } from '../../flow/index.js';
import { LimitError } from '../../limits.js';
import { C_LIMITS } from '../limits.js';
import type { Statement } from '../syntax/ast.js';
import { constantIn, evaluate } from './expressions.js';
import { refuse } from './refusals.js';
import { execute } from './statements.js';
import type { Translation } from './translation.js';
import { promoted, type Integer } from './types.js';
import { constantOf, expectInteger, not } from './values.js';

/** Labels that stand together, and the statements up to the next. */
interface Arm {
  readonly labels: (bigint | 'default')[];
  readonly body: Statement[];
}

export function executeSwitch(t: Translation, { value, body }: Statement & { kind: 'switch' }): void {
  const { flow } = t;
  const subject = t.at(value.span, () => expectInteger(t, evaluate(t, value)));
  const chosen = flow.hold(subject.value);
  const [before, ...arms] = armsOf(t, body, promoted(subject.type));
  // Nothing before the first label runs, but its declarations hold.
  flow.collect(() => before.body.forEach((statement) => statement.kind === 'declaration' && execute(t, statement)));

  const isAmong = (labels: Arm['labels']): Expression =>
    any(
      t,
      labels.flatMap((label) => (label === 'default' ? [] : flow.binary('eq', chosen, label))),
    );
  const enters = (entered: readonly Arm[]): Expression => {
    const labels = entered.flatMap((arm) => arm.labels);
    if (!labels.includes('default')) return isAmong(labels);
    return not(flow, isAmong(arms.flatMap((arm) => (entered.includes(arm) ? [] : arm.labels))));
  };
  flow.block((end) => {
    const runs = runsOf(arms).map((run) => {
      const statements = flow.collect(() =>
        run.forEach((arm, at) => {
          const write = (): void =>
            t.within({ ...t.here, break: end }, () => arm.body.forEach((inner) => execute(t, inner)));
          flow.if(at === run.length - 1 ? 1n : enters(run.slice(0, at + 1)), write);
        }),
      );
      const last = statements.at(-1);
      const isDefault = run.some(({ labels }) => labels.includes('default'));
      return {
        run,
        isDefault,
        statements: last?.kind === 'exit' && last.label === end ? statements.slice(0, -1) : statements,
      };
    });
    const chain = runs
      .filter(({ isDefault }) => !isDefault)
      .reduceRight<Body>(
        (otherwise, { run, statements }) => {
          const condition = enters(run);
          if (constantOf(condition) !== undefined) return constantOf(condition) === 1n ? statements : otherwise;
          return [{ kind: 'if', condition, then: statements, otherwise, span: run[0].body[0]?.span ?? t.span }];
        },
        runs.find(({ isDefault }) => isDefault)?.statements ?? [],
      );
    flow.append(chain);
  });
}

function any(t: Translation, conditions: readonly Expression[]): Expression {
  if (conditions.length < 2) return conditions[0] ?? t.flow.expression(0n);
  const half = conditions.length >> 1;
  return t.flow.binary('or', any(t, conditions.slice(0, half)), any(t, conditions.slice(half)));
}

/** The first arm is what stands before any label. */
function armsOf(t: Translation, body: readonly Statement[], type: Integer): Arm[] {
  const arms: Arm[] = [{ labels: [], body: [] }];
  const seen = new Set<bigint | 'default'>();
  for (const statement of body) {
    if (statement.kind !== 'case') {
      refuseInnerCases(statement);
      arms.at(-1)!.body.push(statement);
      continue;
    }
    const label = statement.value ? constantOf(t.flow.wrap(constantIn(t, statement.value), type))! : 'default';
    if (seen.has(label)) fail(statement.span, `the \`switch\` already has the case ${label}`);
    if (seen.add(label).size > C_LIMITS.cases)
      throw new LimitError(t.span, 'this `switch` has too many cases', C_LIMITS.cases);
    if (arms.length === 1 || arms.at(-1)!.body.length > 0) arms.push({ labels: [], body: [] });
    arms.at(-1)!.labels.push(label);
  }
  return arms;
}

function refuseInnerCases(statement: Statement | undefined): void {
  if (statement?.kind === 'case') refuse(statement.span, 'a `case` that does not stand directly in its `switch`');
  else if (statement?.kind === 'block') statement.body.forEach(refuseInnerCases);
  else if (statement?.kind === 'if') [statement.yes, statement.no].forEach(refuseInnerCases);
  else if (statement?.kind === 'loop') refuseInnerCases(statement.body);
}

function runsOf(arms: readonly Arm[]): Arm[][] {
  const runs: Arm[][] = [];
  arms.forEach((arm, at) => (at === 0 || jumps(arms[at - 1].body) ? runs.push([arm]) : runs.at(-1)!.push(arm)));
  return runs;
}

function jumps(body: readonly Statement[]): boolean {
  const last = body.at(-1);
  if (last?.kind === 'block') return jumps(last.body);
  return last?.kind === 'break' || last?.kind === 'continue' || last?.kind === 'return';
}
