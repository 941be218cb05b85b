/** Statements. Code that a constant condition turns off is not looked at, and so need not be in the subset. */
import { fail } from '../../diagnostics.js';
import type { Span } from '../../graph.js';
import type { Loop, Statement } from '../syntax/ast.js';
import { returnFrom } from './calls.js';
import { conditionOf } from './choices.js';
import { evaluate } from './expressions.js';
import { declare } from './locals.js';
import { refuse } from './refusals.js';
import { executeSwitch } from './switch.js';
import type { Translation } from './translation.js';
import { constantOf } from './values.js';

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

function executeLoop(
  t: Translation,
  { start, condition, step, body, testsFirst, unroll }: Loop & { span: Span },
): void {
  if (start) execute(t, start);
  // `do { … } while (0)` is how macros make one statement of several.
  if (!testsFirst && condition?.kind === 'number' && condition.text === '0') {
    return t.flow.block((end) => t.inBlock(() => execute(t, body), { break: end, continue: end }));
  }
  t.within({ ...t.here, repeats: true }, () =>
    t.flow.loop({
      test: condition && (() => conditionOf(t, condition)),
      skipsFirstTest: !testsFirst,
      body: (labels) => t.inBlock(() => execute(t, body), labels),
      step: step && (() => evaluate(t, step, false)),
      unroll: unroll === 'full' ? 'all' : unroll,
    }),
  );
}
