/** From the grammar's tree to declarations. */
import { fail } from '../../diagnostics.js';
import type { Declaration, Declarator, Derivation, Specified, Specifier, TypeName } from './ast.js';
import { expressionOf, initialiserOf, optional, required } from './expressions.js';
import type { Branch } from './grammar.js';
import { statementOf } from './statements.js';

/** A declaration, a typedef, a member, a function's definition, or a struct or enum that stands alone. */
export function declarationOf(branch: Branch): Declaration {
  const { span, children } = branch;
  if (branch.type.endsWith('_specifier')) {
    return { kind: 'declaration', specifier: specifierOf(branch), modifiers: [], declarators: [], span };
  }
  const declarators: Declarator[] = [];
  children.forEach((child) => {
    if (child.field === 'declarator' && child.type !== ',') declarators.push(declaratorOf(child));
    if (child.type === 'bitfield_clause')
      declarators.push({ ...declarators.pop()!, bits: expressionOf(child.children[0]) });
  });
  if (branch.type === 'function_definition') {
    const oldStyle = children.filter(({ type }) => type === 'declaration').map(declarationOf);
    declarators[0] = { ...withParameterTypes(declarators[0], oldStyle), body: statementOf(required(branch, 'body')) };
  }
  return { kind: 'declaration', ...specifiedOf(branch), declarators, span };
}

export function typeNameOf(branch: Branch): TypeName {
  const declarator = optional(branch, 'declarator');
  return {
    ...specifiedOf(branch),
    declarator: declarator ? declaratorOf(declarator) : { derivations: [], span: branch.span },
  };
}

function specifiedOf(branch: Branch): Specified {
  const type = required(branch, 'type');
  const modifiers = [...branch.children, ...type.children]
    .filter((child) => /^(type_qualifier|storage_class)/.test(child.type))
    .map(({ word }) => word!.text);
  if (branch.type === 'type_definition') modifiers.push('typedef');
  const specifier = specifierOf(type);
  const packed = specifier.kind === 'struct' && branch.words().some((word) => word.packed);
  return { specifier: packed ? { ...specifier, packed } : specifier, modifiers };
}

function specifierOf(branch: Branch): Specifier {
  const { span } = branch;
  const tag = optional(branch, 'name')?.word!.text;
  const body = optional(branch, 'body')?.children;
  switch (branch.type) {
    case 'union_specifier':
      return { kind: 'refused', what: 'a union', span };
    case 'struct_specifier':
      return {
        kind: 'struct',
        tag,
        members: body?.map(declarationOf),
        packed: branch.words().some((word) => word.packed),
        span,
      };
    case 'enum_specifier': {
      const enumerators = body?.map((enumerator) => {
        const value = optional(enumerator, 'value');
        return { name: enumerator.word!.text, value: value && expressionOf(value), span: enumerator.span };
      });
      return { kind: 'enum', tag, enumerators, span };
    }
    case 'macro_type_specifier':
      return { kind: 'refused', what: `\`${tag}(…)\` as a type`, span };
    default: {
      const words = branch.words().filter(({ role }) => role !== 'modifier');
      return { kind: 'words', words: words.map(({ text }) => text), span };
    }
  }
}

function declaratorOf(outermost: Branch): Declarator {
  const derivations: Derivation[] = [];
  const value = outermost.type === 'init_declarator' ? initialiserOf(required(outermost, 'value')) : undefined;
  for (let branch: Branch | undefined = outermost; branch;) {
    const { type, children, word, span }: Branch = branch;
    if (type.endsWith('identifier')) return { name: word?.text, derivations, value, span };
    if (type.endsWith('pointer_declarator') && word) {
      derivations.push({ kind: 'pointer', constant: children.some((child) => child.type === 'type_qualifier') });
    } else if (type.endsWith('array_declarator')) {
      const size = optional(branch, 'size');
      derivations.push({ kind: 'array', length: size && size.type !== '*' ? expressionOf(size) : undefined });
    } else if (type.endsWith('function_declarator')) derivations.push(functionOf(required(branch, 'parameters')));
    else if (!type.endsWith('_declarator')) fail(span, `expected a name, and found \`${word!.text}\``);
    branch = type.endsWith('parenthesized_declarator') ? children[0] : optional(branch, 'declarator');
  }
  return { derivations, span: outermost.span };
}

function functionOf(list: Branch): Derivation {
  const listed = list.children.filter(({ type }) => type !== 'variadic_parameter');
  const spelled = (branch: Branch): string =>
    branch
      .words()
      .map(({ text }) => text)
      .join(' ');
  const parameters = listed
    .filter((branch) => spelled(branch) !== 'void')
    .map((branch): TypeName => {
      const { word, span } = branch;
      if (word?.role !== 'name' || branch.words().length > 1) return typeNameOf(branch);
      const declarator = { name: word.text, derivations: [], span };
      return { specifier: { kind: 'words', words: ['int'], span }, modifiers: [], declarator };
    });
  return { kind: 'function', parameters, variadic: listed.length < list.children.length };
}

/** Old C declares its parameters between their list and the body. */
function withParameterTypes(declarator: Declarator, declarations: readonly Declaration[]): Declarator {
  const declared = declarations.flatMap((declaration) =>
    declaration.declarators.map((declarator) => ({ ...declaration, declarator })),
  );
  const last = declarator.derivations.at(-1);
  if (last?.kind !== 'function') return fail(declarator.span, 'expected `=` or `;` after this');
  const parameters = last.parameters.map(
    (listed) => declared.find(({ declarator }) => declarator.name === listed.declarator.name) ?? listed,
  );
  return { ...declarator, derivations: [...declarator.derivations.slice(0, -1), { ...last, parameters }] };
}
