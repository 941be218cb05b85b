/** The values of top-level declarations. */
import { isPowerOfTwo, rangeOfValues } from '../dataflow/ranges.js';
import { fail } from '../diagnostics.js';
import type { Binding, BufferDeclaration, Identifier, NamedDeclaration } from '../syntax/ast.js';
import { evaluateDefinition } from './bindings.js';
import { Context } from './context.js';
import { evaluate, evaluateType } from './expressions.js';
import { fit, fitLeaves } from './fit.js';
import { asItems } from './lists.js';
import { defineMacrocell } from './macrocells.js';
import type { Scope } from './scope.js';
import type { Session } from './session.js';
import { leafCount, rangeType } from './types.js';
import { asConstant, type Value } from './values.js';

/** `override` takes the place of a constant's own expression. */
export function evaluateDeclaration(
  session: Session,
  scope: Scope,
  declaration: NamedDeclaration,
  override?: bigint,
): Value {
  const context = new Context(session, declaration.name.span, 'constant');
  switch (declaration.kind) {
    case 'fn':
    case 'kernel':
    case 'code':
      return { kind: 'closure', declaration, scope };
    case 'macrocell':
      return { kind: 'macrocell', macrocell: defineMacrocell(session, declaration, scope) };
    case 'enum':
      return evaluateEnumeration(context, scope, declaration.name, declaration.members);
    case 'buffer':
      return evaluateBuffer(context, scope, declaration);
    default: {
      const { name } = declaration;
      const type = declaration.type && evaluateType(context, scope, declaration.type);
      if (override === undefined) return evaluateDefinition(context, scope, declaration, type);
      return type ? fit(context, override, type, name.text, name) : override;
    }
  }
}

/** A member with no value of its own is one more than the member before it. */
function evaluateEnumeration(context: Context, scope: Scope, name: Identifier, written: readonly Binding[]): Value {
  const members = new Map<string, bigint>();
  let following = 0n;
  for (const { name: member, value } of written) {
    if (members.has(member.text)) fail(member.span, `\`${name.text}\` already has a member \`${member.text}\``);
    if (value) following = asConstant(evaluate(context, scope, value), value.span);
    members.set(member.text, following++);
  }
  if (members.size === 0) fail(name.span, 'an enumeration needs at least one member');
  return { kind: 'type', type: { ...rangeType(rangeOfValues([...members.values()])), name: name.text, members } };
}

function evaluateBuffer(context: Context, scope: Scope, declaration: BufferDeclaration): Value {
  const { text: name, span } = declaration.name;
  const { value } = declaration;
  const type = evaluateType(context, scope, declaration.type);
  let element = type;
  while (element.kind === 'list') element = element.element;
  const length = leafCount(type);
  if (type.kind !== 'list' || element.kind !== 'scalar' || length === 0) {
    fail(declaration.type.span, 'a buffer is a list of numbers or of such lists, such as `s16[64]` or `u8[8][8]`');
  }
  const banks = declaration.banks
    ? asConstant(evaluate(context, scope, declaration.banks), declaration.banks.span)
    : 1n;
  if (!isPowerOfTwo(banks) || banks > length) {
    fail(declaration.banks!.span, `the number of banks must be a power of two up to ${length}, but this is ${banks}`);
  }
  const items = value ? asItems(context, evaluate(context, scope, value), value.span) : [];
  if (items.length > type.length) {
    fail(value!.span, `this list has ${items.length} entries, but \`${name}\` has ${type.length}`);
  }
  const terms = items.flatMap((item) => fitLeaves(context, item, type.element, name, value!));
  const initial = terms.map((term) => asConstant(term, value!.span));
  const { lo, hi } = element.int.range;
  if (initial.length < length && (lo > 0n || hi < 0n)) {
    fail(declaration.type.span, `entries with no initial value start at 0, which ${element.name} leaves out`);
  }
  const buffer = { name, type: element.int, length, banks: Number(banks), shared: true, initial, span };
  return { kind: 'buffer', name, element: type.element, length: type.length, columns: [buffer], start: 0n };
}
