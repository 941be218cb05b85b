/** From the grammar's tree to statements. */
import type { Expression, Statement } from './ast.js';
import { declarationOf } from './declarations.js';
import { expressionOf, optional, required } from './expressions.js';
import type { Branch } from './grammar.js';

export function statementOf(branch: Branch): Statement {
  const body = statementsOf(branch);
  return body.length === 1 ? body[0] : { kind: 'block', body, span: branch.span };
}

/** A `case` gives its label, and then the statements that the grammar puts under it. */
export function statementsOf(branch: Branch): Statement[] {
  const { span, children, word } = branch;
  const expression = (field: string): Expression | undefined => {
    const part = optional(branch, field);
    return part && expressionOf(part);
  };
  switch (branch.type) {
    case 'compound_statement':
      return [{ kind: 'block', body: children.flatMap(statementsOf), span }];
    case 'expression_statement':
      return children.map((child) => ({ kind: 'expression', value: expressionOf(child), span }));
    case 'if_statement': {
      const [yes, no] = [required(branch, 'consequence'), optional(branch, 'alternative')?.children[0]];
      return [
        { kind: 'if', condition: expression('condition')!, yes: statementOf(yes), no: no && statementOf(no), span },
      ];
    }
    case 'switch_statement':
      return [
        {
          kind: 'switch',
          value: expression('condition')!,
          body: required(branch, 'body').children.flatMap(statementsOf),
          span,
        },
      ];
    case 'case_statement':
      return [
        { kind: 'case', value: expression('value'), span: word!.span },
        ...children.filter(({ field }) => !field).flatMap(statementsOf),
      ];
    case 'for_statement':
    case 'while_statement':
    case 'do_statement':
      return [
        {
          kind: 'loop',
          start: startOf(optional(branch, 'initializer')),
          condition: expression('condition'),
          step: expression('update'),
          body: statementOf(required(branch, 'body')),
          testsFirst: branch.type !== 'do_statement',
          unroll: word!.unroll,
          span: word!.span,
        },
      ];
    case 'labeled_statement':
      return statementsOf(children[1]).map((statement) =>
        statement.kind === 'loop'
          ? { ...statement, label: word!.text, unroll: statement.unroll ?? word!.unroll }
          : statement,
      );
    case 'break_statement':
      return [{ kind: 'break', span }];
    case 'continue_statement':
      return [{ kind: 'continue', span }];
    case 'return_statement':
      return [{ kind: 'return', value: children[0] && expressionOf(children[0]), span }];
    case 'goto_statement':
      return [{ kind: 'refused', what: '`goto`', span }];
    case 'function_definition':
      return [{ kind: 'refused', what: 'a function inside another', span }];
    default:
      return [declarationOf(branch)];
  }
}

function startOf(branch: Branch | undefined): Statement | undefined {
  if (!branch) return undefined;
  return branch.type === 'declaration'
    ? declarationOf(branch)
    : { kind: 'expression', value: expressionOf(branch), span: branch.span };
}
