/** From the grammar's tree to expressions and initialisers. */
import { fail } from '../../diagnostics.js';
import type { Expression, Initialiser, InitialiserList } from './ast.js';
import { typeNameOf } from './declarations.js';
import type { Branch } from './grammar.js';
import { statementsOf } from './statements.js';

export function optional(branch: Branch, field: string): Branch | undefined {
  return branch.children.find((child) => child.field === field);
}

export function required(branch: Branch, field: string): Branch {
  return optional(branch, field) ?? fail(branch.span, 'this is not C99');
}

const REFUSED: Readonly<Record<string, string>> = {
  gnu_asm_expression: 'assembly code',
  generic_expression: '`_Generic`',
  alignof_expression: '`_Alignof`',
  subscript_range_designator: 'a range of indices',
};

export function expressionOf(branch: Branch): Expression {
  const { span, children, word } = branch;
  const part = (field: string): Expression => expressionOf(required(branch, field));
  const operator = optional(branch, 'operator')?.type ?? ',';
  switch (branch.type) {
    case 'identifier':
      return { kind: 'name', name: word!.text, span };
    case 'number_literal':
      return { kind: word!.kind === 'number' ? 'number' : 'character', text: word!.text, span };
    case 'string_literal':
    case 'concatenated_string':
      return { kind: 'string', parts: branch.words().map(({ text }) => text), span };
    case 'parenthesized_expression':
      if (children[0].type !== 'compound_statement') return expressionOf(children[0]);
      return { kind: 'statements', body: children[0].children.flatMap(statementsOf), span };
    case 'pointer_expression':
    case 'unary_expression':
      return word ? { kind: 'unary', operator, operand: part('argument'), span } : part('argument');
    case 'update_expression':
      return stepOf(
        required(branch, 'argument'),
        operator === '++' ? '+' : '-',
        children[0].field === 'operator',
        branch,
      );
    case 'comma_expression':
    case 'binary_expression':
      return { kind: 'binary', operator, left: part('left'), right: part('right'), span };
    case 'assignment_expression':
      return { kind: 'assign', operator: operator.slice(0, -1), left: part('left'), right: part('right'), span };
    case 'conditional_expression':
      if (!optional(branch, 'consequence')) return { kind: 'refused', what: '`?:` with nothing between', span };
      return { kind: 'choice', condition: part('condition'), yes: part('consequence'), no: part('alternative'), span };
    case 'cast_expression':
      return { kind: 'cast', type: typeNameOf(required(branch, 'type')), operand: part('value'), span };
    case 'sizeof_expression':
      if (optional(branch, 'value')) return { kind: 'sizeof', operand: part('value'), span };
      return { kind: 'sizeofType', type: typeNameOf(required(branch, 'type')), span };
    case 'subscript_expression':
      return { kind: 'index', array: part('argument'), index: part('index'), span };
    case 'field_expression': {
      const operand = part('argument');
      const record: Expression = operator === '.' ? operand : { kind: 'unary', operator: '*', operand, span };
      return { kind: 'member', record, name: required(branch, 'field').word!.text, span };
    }
    case 'call_expression':
      return {
        kind: 'call',
        callee: part('function'),
        args: required(branch, 'arguments').children.map(expressionOf),
        span,
      };
    case 'compound_literal_expression':
      return {
        kind: 'literal',
        type: typeNameOf(required(branch, 'type')),
        value: listOf(required(branch, 'value')),
        span,
      };
    default:
      return { kind: 'refused', what: REFUSED[branch.type] ?? 'this expression', span };
  }
}

/** The grammar reads `-x++` as `(-x)++`, so a suffix moves in past any prefix. */
function stepOf(argument: Branch, operator: '+' | '-', prefix: boolean, { span }: Branch): Expression {
  if (prefix || argument.type !== 'unary_expression') {
    return { kind: 'step', operator, prefix, operand: expressionOf(argument), span };
  }
  const operand = stepOf(required(argument, 'argument'), operator, false, argument);
  return { kind: 'unary', operator: required(argument, 'operator').type, operand, span };
}

export function initialiserOf(branch: Branch): Initialiser {
  return branch.type === 'initializer_list' ? listOf(branch) : expressionOf(branch);
}

function listOf({ children, span }: Branch): InitialiserList {
  const items = children.map((item) => {
    if (item.type !== 'initializer_pair') return { designators: [], value: initialiserOf(item) };
    const designators = item.children.filter(({ field }) => field === 'designator').map(designatorOf);
    return { designators, value: initialiserOf(required(item, 'value')) };
  });
  return { kind: 'list', items, span };
}

function designatorOf(branch: Branch): string | Expression {
  if (branch.type.startsWith('field_')) return branch.words().at(-1)!.text;
  return expressionOf(branch.type === 'subscript_designator' ? branch.children[0] : branch);
}
