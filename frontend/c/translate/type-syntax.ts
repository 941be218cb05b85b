/** From specifiers and declarators to types. A type outside the subset is a fault only where it is used. */
import { CompileError, fail } from '../../diagnostics.js';
import { LimitError } from '../../limits.js';
import { C_LIMITS } from '../limits.js';
import { HEADERS } from '../preprocess/headers.js';
import type { Declaration, Declarator, Derivation, Specified, Specifier, TypeName } from '../syntax/ast.js';
import { constantIn, evaluate } from './expressions.js';
import type { Translation } from './translation.js';
import { asConstant, BOOL, elementOf, floating, INT, integer, LONG, pointerTo, rangeOf } from './types.js';
import { UNSIGNED, UNSIGNED_LONG, unusable, VOID } from './types.js';
import type { ArrayType, Layout, Member, Type, Unusable } from './types.js';
import { constantOf, expectInteger, integerValue } from './values.js';

export function typeOfName(t: Translation, name: TypeName): Type {
  return declaredType(t, name, name.declarator.derivations);
}

export function declaredType(
  t: Translation,
  { specifier, modifiers }: Specified,
  derivations: readonly Derivation[],
): Type {
  const base = specifiedType(t, specifier);
  return derivations.reduce<Type>(
    (type, derivation) => {
      if (derivation.kind === 'function') return unusable('function', 'a function pointer');
      if (derivation.kind === 'pointer') return { ...pointerTo(type), constant: derivation.constant };
      return { kind: 'array', of: type, length: lengthOf(t, derivation), constant: type.constant };
    },
    modifiers.includes('const') ? asConstant(base) : base,
  );
}

/** Refuses a type that is, holds in an array or points to one outside the subset. */
export function checkUsable(t: Translation, type: Type): void {
  const element = elementOf(type);
  if (element.kind === 'pointer') checkUsable(t, element.to);
  else if (element.kind === 'unusable') element.refuse(t.span);
}

export function isFunction({ derivations }: Declarator): boolean {
  return derivations.at(-1)?.kind === 'function';
}

export function specifiedType(t: Translation, specifier: Specifier): Type {
  return t.at(specifier.span, () => {
    if (specifier.kind === 'refused') return unusable(specifier.what, specifier.what);
    if (specifier.kind === 'words') return namedType(t, specifier.words);
    const { scope } = t.here;
    const define = (type: Type): Type => {
      scope.defined.set(specifier, type);
      if (specifier.tag) scope.names.set(`tag ${specifier.tag}`, { kind: 'type', type });
      return type;
    };
    if (scope.defined.has(specifier)) return scope.defined.get(specifier)!;
    if (specifier.kind === 'enum' && specifier.enumerators) return define(enumType(t, specifier));
    const name = `${specifier.kind} ${specifier.tag ?? '{…}'}`;
    const layout: Layout = { name, source: specifier };
    if (specifier.kind === 'enum' || !specifier.members) {
      const known = scope.find(`tag ${specifier.tag}`);
      return known?.kind === 'type' ? known.type : unknownType(t, name);
    }
    const type = define({ kind: 'struct', layout });
    Object.assign(layout, {
      members: specifier.members.flatMap((member) => membersIn(t, member)),
      packed: specifier.packed,
    });
    checkMembers(t, layout);
    return type;
  });
}

function unknownType(t: Translation, name: string): Unusable {
  const header = [...HEADERS].find(([, text]) => text.includes(` ${name};`) || text.includes(`#define ${name} `));
  const { span } = t;
  const refuse = (): never => {
    throw t.at(span, () =>
      t.unknown(`the type \`${name}\` is not defined`, header ? '' : name, header && `include <${header[0]}>`),
    );
  };
  return { kind: 'unusable', name, refuse };
}

function namedType(t: Translation, words: readonly string[]): Type {
  const name = words.join(' ');
  const has = (word: string): boolean => words.includes(word);
  if (has('float') || has('double') || has('_Complex')) return floating(name);
  if (has('__int128')) return unusable(name, 'an integer of 128 bits');
  if (name === 'void') return VOID;
  if (name === BOOL.name) return BOOL;
  const size = words
    .filter((word) => !/^(un)?signed$/.test(word))
    .sort()
    .join(' ');
  if (/^(char|(int ?)?(short|long|long long)?)$/.test(size) && !(has('signed') && has('unsigned'))) {
    return integer(name, has('char') ? 1 : has('short') ? 2 : has('long') ? 8 : 4, !has('unsigned'));
  }
  const meaning = words.length === 1 ? t.here.scope.find(name) : undefined;
  return meaning?.kind === 'type' ? meaning.type : unknownType(t, name);
}

function lengthOf(t: Translation, { length }: Derivation & { kind: 'array' }): ArrayType['length'] {
  if (!length) return undefined;
  if (!t.here.frame) return checkedLength(t, constantIn(t, length));
  const { value } = expectInteger(t, evaluate(t, length));
  const constant = constantOf(value);
  if (constant !== undefined) return t.at(length.span, () => checkedLength(t, constant));
  const kept = t.flow.hold(value);
  t.sizes.set(kept, value);
  return kept;
}

function checkedLength(t: Translation, length: bigint): number {
  if (length > C_LIMITS.entries) throw new LimitError(t.span, 'this array has too many entries', C_LIMITS.entries);
  return length < 0n ? fail(t.span, `an array cannot have ${length} entries`) : Number(length);
}

/** As in gcc, an enum is unsigned unless one of its values is negative. */
function enumType(t: Translation, { enumerators = [] }: Specifier & { kind: 'enum' }): Type {
  const holding = (values: readonly bigint[], types: readonly (typeof INT)[]): typeof INT =>
    types.find((type) => values.every((value) => value >= rangeOf(type).lo && value <= rangeOf(type).hi)) ?? LONG;
  const values: bigint[] = [];
  for (const { name, value } of enumerators) {
    values.push(value ? constantIn(t, value) : (values.at(-1) ?? -1n) + 1n);
    const type = holding(values.slice(-1), [INT, UNSIGNED, UNSIGNED_LONG]);
    t.here.scope.names.set(name, { kind: 'value', value: integerValue(t, type, values.at(-1)!) });
  }
  return holding(values, [UNSIGNED, INT, UNSIGNED_LONG]);
}

function membersIn(t: Translation, declaration: Declaration): Member[] {
  const { specifier, declarators } = declaration;
  if (declarators.length === 0) {
    const type = specifiedType(t, specifier);
    return specifier.kind === 'refused' || (specifier.kind === 'struct' && !specifier.tag) ? [{ type }] : [];
  }
  return declarators.map(({ name, derivations, bits, span }) => {
    const type = typeOrFault(name, () => declaredType(t, declaration, derivations));
    if (!bits || type.kind !== 'integer') return { name, type };
    const width = Number(constantIn(t, bits));
    if (width < Number(name !== undefined) || width > type.bits)
      fail(span, `a bit-field of this type cannot have ${width} bits`);
    const isOdd = width > 32 && width < 64;
    return {
      name,
      type: isOdd ? unusable('bit-field', 'a bit-field of 33 to 63 bits') : { ...type, bits: width },
      field: true,
    };
  });
}

/** A fault in a member's type waits until the member is used. */
function typeOrFault(name: string | undefined, find: () => Type): Type {
  try {
    return find();
  } catch (error) {
    if (!(error instanceof CompileError) || error instanceof LimitError) throw error;
    const refuse = (): never => {
      throw error;
    };
    return { kind: 'unusable', name: name ?? '', refuse };
  }
}

function checkMembers(t: Translation, outermost: Layout): void {
  let count = 0;
  const visit = ({ members = [] }: Layout): void => {
    for (const element of members.map(({ type }) => elementOf(type))) {
      if (++count > C_LIMITS.members)
        throw new LimitError(t.span, `\`${outermost.name}\` has too many members`, C_LIMITS.members);
      if (element.kind !== 'struct') continue;
      if (element.layout === outermost) fail(t.span, `\`${outermost.name}\` cannot hold itself`);
      visit(element.layout);
    }
  };
  visit(outermost);
}
