/** The file's names, each declared when it is first used, and the objects that the host reaches. */
import { fail } from '../../diagnostics.js';
import type { Expression } from '../../flow/index.js';
import type { Declaration, Declarator, Initialiser } from '../syntax/ast.js';
import { placeOf } from './addresses.js';
import { entriesOf, preset } from './initialisers.js';
import { refuse } from './refusals.js';
import type { Origin, Store } from './stores.js';
import type { Translation } from './translation.js';
import { checkUsable, declaredType, isFunction, specifiedType } from './type-syntax.js';
import { BYTE, countOf, elementOf, membersOf, type ArrayType, type Type } from './types.js';

export function declareGlobal(t: Translation, name: string): void {
  const declarations = t.source.unit.declarationsOf(name);
  const found = declarations.flatMap((declaration) =>
    declaration.declarators
      .filter((declarator) => declarator.name === name)
      .map((declarator) => ({ declaration, declarator })),
  );
  // A tag or an enumerator is declared by the type that it stands in.
  if (found.length === 0) return declarations.forEach(({ specifier }) => specifiedType(t, specifier));
  const definition =
    found.find(({ declarator }) => declarator.value) ??
    found.findLast(({ declaration }) => !declaration.modifiers.includes('extern'));
  const { declaration, declarator } = definition ?? found[0];
  t.at(declarator.span, () => {
    if (declaration.modifiers.includes('typedef')) {
      t.file.names.set(name, { kind: 'type', type: declaredType(t, declaration, declarator.derivations) });
    } else if (isFunction(declarator)) t.file.names.set(name, { kind: 'function' });
    else defineGlobal(t, name, declaration, declarator);
  });
}

/** The host reaches every global, but for tables: those that are `const`, or `static` and never written. */
function defineGlobal(
  t: Translation,
  name: string,
  declaration: Declaration,
  { derivations, value }: Declarator,
): void {
  const type = declaredType(t, declaration, derivations);
  checkUsable(t, type);
  const isPrivate = declaration.modifiers.includes('static') && !t.survey.knows(name, 'written');
  if (value)
    return defineStatic(t, type, { key: name, name, kind: type.constant || isPrivate ? 'static' : 'host' }, value);
  const store =
    type.kind === 'array' ? hostArray(t, name, name, type) : t.object(type, { key: name, name, kind: 'host' });
  t.file.names.set(name, { kind: 'object', place: placeOf(t, store, type) });
  if (type.kind !== 'pointer') expose(t, store);
  // A pointer that nothing here sets is one that the rest of the program would have aimed at an array.
  else if (!t.survey.knows(name, 'aimed')) aimAtHost(t, store);
}

/** Declares an object whose initialiser must be constant. */
export function defineStatic(t: Translation, declared: Type, origin: Omit<Origin, 'span'>, value?: Initialiser): void {
  const { type, entries } = value ? entriesOf(t, declared, value) : { type: declared, entries: [] };
  if (countOf(type) === undefined) fail(t.span, `\`${origin.name}\` needs a constant length`);
  const store = t.object(type, { ...origin, readOnly: type.constant });
  t.here.scope.names.set(origin.name, { kind: 'object', place: placeOf(t, store, type) });
  const [varying] = preset(t, store, entries);
  if (varying)
    fail(
      typeof varying.value === 'bigint' ? t.span : varying.value.span,
      `the first value of \`${origin.name}\` must be constant`,
    );
  if (origin.kind === 'host') expose(t, store);
}

/** An array that the host fills and reads. The options' length comes before the declared one. */
export function hostArray(t: Translation, key: string, name: string, declared: ArrayType): Store {
  const type: ArrayType = declared.of.kind === 'void' ? { ...declared, of: BYTE } : declared;
  const element = elementOf(type);
  if (element.kind === 'pointer' && countOf(type) === undefined)
    refuse(t.span, 'an array of pointers from the host', `\`${name}\``);
  if (element.kind === 'struct') membersOf(element, t.span);
  const given = Object.hasOwn(t.source.lengths, name) ? t.source.lengths[name] : undefined;
  t.sized.add(name);
  const isOneStruct = type.of.kind === 'struct' && !t.survey.knows(key, 'walked');
  return t.object(type, { key, name, kind: 'host' }, given ?? countOf(type) ?? (isOneStruct ? 1 : undefined));
}

/** Makes each integer of an object known to the host, whether the function uses it or not. */
export function expose(t: Translation, object: Store, defaultLength?: Expression): void {
  let order = 0;
  const visit = (store: Store, copies: number): void => {
    const { element } = store;
    if (element.kind === 'struct') {
      membersOf(element, t.span).forEach(({ name, type, field }, position) => {
        const count = countOf(type);
        if (count && !(field && !name)) visit(store.member(position, t.span), copies * count);
      });
    } else if (element.kind === 'integer') {
      const record =
        store === object || store.single ? undefined : { name: object.name, order: order++, entries: copies };
      const length = defaultLength && t.flow.binary('mul', defaultLength, BigInt(copies));
      t.storage.allocate(store, { notes: record && { record }, defaultLength: length });
    } else if (
      element.kind === 'pointer' &&
      store.length === 1 &&
      elementOf(element.to).kind === 'integer' &&
      isUnset(store)
    )
      aimAtHost(t, store);
  };
  visit(object, 1);
}

/** Gives a pointer an array of the host's, of the same name, as its first target. */
function aimAtHost(t: Translation, pointer: Store): void {
  if (pointer.element.kind !== 'pointer') return;
  const array = hostArray(t, `*${pointer.origin.key} ${pointer.name}`, pointer.name, {
    kind: 'array',
    of: pointer.element.to,
  });
  if (pointer.targets.length === 0) pointer.targets.push(array);
  expose(t, array);
}

function isUnset(pointer: Store): boolean {
  return pointer.choices.initial.length === 0;
}
