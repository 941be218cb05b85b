/** Statements. Code that a constant condition turns off is not looked at, and so need not be in the subset. */
import { fail } from '../../diagnostics.js';
import { contains, type Expression, type Loop, type Statement } from '../syntax/ast.js';
import { returnFrom } from './calls.js';
import { conditionOf } from './choices.js';
import { evaluate } from './expressions.js';
import { declare } from './locals.js';
import { refuse } from './refusals.js';
import { executeSwitch } from './switch.js';
import type { Translation } from './translation.js';
import { constantOf, not } from './values.js';

export function execute(t: Translation, statement: Statement): void {
  t.at(statement.span, () => {
    t.count();
    switch (statement.kind) {
      case 'declaration':
        return declare(t, statement);
      case 'expression':
        return evaluate(t, statement.value, false);
      case 'block':
        return t.inBlock(() => statement.body.forEach((inner) => execute(t, inner)));
      case 'if': {
        const condition = conditionOf(t, statement.condition);
        const side = (body: Statement | undefined, skip: bigint) => (): void => {
          if (body && constantOf(condition) !== skip) t.inBlock(() => execute(t, body));
        };
        return t.flow.if(condition, side(statement.yes, 0n), side(statement.no, 1n));
      }
      case 'loop':
        return t.inBlock(() => executeLoop(t, statement));
      case 'switch':
        return t.inBlock(() => executeSwitch(t, statement));
      case 'case':
        return fail(t.span, 'this `case` is in no `switch`');
      case 'break':
      case 'continue':
        return t.flow.exit(t.here[statement.kind] ?? fail(t.span, `this \`${statement.kind}\` is in no loop`));
      case 'return':
        return returnFrom(t, statement.value);
      case 'refused':
        return refuse(t.span, statement.what);
    }
  });
}

function executeLoop(t: Translation, loop: Loop): void {
  const { start, condition, step, body, testsFirst, unroll } = loop;
  const { flow } = t;
  if (start) execute(t, start);
  // `do { … } while (0)` is how macros make one statement of several.
  if (!testsFirst && condition?.kind === 'number' && condition.text === '0') {
    return flow.block((end) => t.inBlock(() => execute(t, body), { break: end, continue: end }));
  }
  // A test that hangs on data is cheaper once, at the top, than before the loop and again at its end.
  const atTop = testsFirst && unroll === undefined && !isCounted(loop) ? condition : undefined;
  t.within({ ...t.here, repeats: true }, () =>
    flow.loop({
      test: condition && !atTop ? () => conditionOf(t, condition) : undefined,
      skipsFirstTest: !testsFirst,
      body(labels) {
        if (atTop) flow.if(not(flow, conditionOf(t, atTop)), () => flow.exit(labels.break));
        t.inBlock(() => execute(t, body), labels);
      },
      step: step && (() => evaluate(t, step, false)),
      unroll: unroll === 'full' ? 'all' : unroll,
    }),
  );
}

/** Whether the test looks at a variable that the loop steps, and not at an entry that such a variable picks. */
function isCounted({ condition, step, body }: Loop): boolean {
  const isStepped = (name: string): boolean =>
    contains([condition, step, body], (part) => {
      const adds = part.kind === 'assign' && (/^[-+]$/.test(part.operator) || part === step);
      const target = part.kind === 'step' ? part.operand : adds ? part.left : undefined;
      return target?.kind === 'name' && target.name === name;
    });
  const isMoving = (part: Expression | Statement): boolean => part.kind === 'name' && isStepped(part.name);
  const readsEntry = (part: Expression | Statement): boolean =>
    part.kind === 'index' || (part.kind === 'unary' && part.operator === '*');
  return contains(condition, isMoving) && !contains(condition, (part) => readsEntry(part) && contains(part, isMoving));
}
