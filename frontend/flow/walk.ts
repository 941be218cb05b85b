/** Visits the parts of a procedure. */
import type { ArrayId, Body, Expression, Procedure, Statement } from './procedure.js';

export function bodiesOf(statement: Statement): Body[] {
  if (statement.kind === 'if') return [statement.then, statement.otherwise];
  return 'body' in statement ? [statement.body] : [];
}

export function expressionsOf(statement: Statement): readonly Expression[] {
  switch (statement.kind) {
    case 'assign':
      return [statement.value];
    case 'write':
      return [statement.index, statement.value];
    case 'store':
      return [statement.address, statement.value];
    case 'emit':
      return statement.fields;
    case 'if':
    case 'check':
      return [statement.condition];
    default:
      return [];
  }
}

/** Every statement at any depth, each once even if it stands in several places. */
export function statementsIn(body: Body): Set<Statement> {
  const found = new Set(body);
  for (const statement of found) for (const inner of bodiesOf(statement).flat()) found.add(inner);
  return found;
}

export function partsOf(expressions: Iterable<Expression>): Set<Expression> {
  const found = new Set(expressions);
  for (const { args } of found) for (const arg of args) found.add(arg);
  return found;
}

export interface ArrayUse {
  readonly read: ReadonlySet<ArrayId>;
  readonly written: ReadonlySet<ArrayId>;
  /** Whether it stores to external memory by address, or through a `placed` array. */
  readonly changesMemory: boolean;
}

export function arrayUseOf({ body, arrays }: Procedure): ArrayUse {
  const statements = [...statementsIn(body)];
  const parts = [...partsOf(statements.flatMap(expressionsOf))];
  const written = statements.flatMap((statement) => (statement.kind === 'write' ? [statement.array] : []));
  return {
    read: new Set(parts.flatMap((part) => (part.op === 'element' ? [part.array] : []))),
    written: new Set(written),
    changesMemory:
      statements.some(({ kind }) => kind === 'store') || written.some((array) => arrays[array].scope === 'placed'),
  };
}
