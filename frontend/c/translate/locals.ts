/** Declarations inside a function. */
import { fail, formatInteger } from '../../diagnostics.js';
import type { Declaration, Declarator, Expression, Initialiser } from '../syntax/ast.js';
import { assign, copy, eachScalar, zeroOf } from './access.js';
import { elementsIn, placeOf } from './addresses.js';
import { evaluate } from './expressions.js';
import { defineStatic } from './globals.js';
import { assignEntries, entriesOf, isAggregate, preset } from './initialisers.js';
import { refuse } from './refusals.js';
import type { Place } from './stores.js';
import type { Translation } from './translation.js';
import { checkUsable, declaredType, isFunction, specifiedType } from './type-syntax.js';
import { countOf, elementOf, INT, lengthsOf, type Type } from './types.js';
import { constantOf, convert, held, integerValue, type Value } from './values.js';

/** The entries that a variable-length array has room for, unless the options give its length. */
const VARIABLE_ROOM = 65_536;

export function declare(t: Translation, declaration: Declaration): void {
  if (declaration.declarators.length === 0) specifiedType(t, declaration.specifier);
  for (const declarator of declaration.declarators) t.at(declarator.span, () => declareOne(t, declaration, declarator));
}

function declareOne(t: Translation, declaration: Declaration, declarator: Declarator): void {
  const { name = fail(t.span, 'this declaration needs a name'), derivations, value } = declarator;
  const { modifiers } = declaration;
  const { names } = t.here.scope;
  if (!modifiers.includes('typedef') && (isFunction(declarator) || modifiers.includes('extern'))) {
    const meaning = t.file.find(name);
    if (meaning) names.set(name, meaning);
    return;
  }
  if (names.has(name)) fail(t.span, `\`${name}\` is declared twice in this block`);
  const type = declaredType(t, declaration, derivations);
  if (modifiers.includes('typedef')) return void names.set(name, { kind: 'type', type });
  checkUsable(t, type);
  if (elementOf(type).kind === 'void') fail(t.span, `\`${name}\` cannot be \`void\``);
  // Every call of a function shares its statics.
  if (modifiers.includes('static'))
    return defineStatic(t, type, { key: `/${t.survey.identify(declarator)}`, name, kind: 'static' }, value);
  const key = t.keyOf(declarator);
  if (value && (isAggregate(type) || value.kind === 'list')) return void initialised(t, key, name, type, value, true);
  if (lengthsOf(type).includes(undefined)) fail(t.span, `\`${name}\` needs a length`);
  const place = countOf(type) === undefined ? variableArray(t, key, name, type) : automatic(t, key, name, type);
  names.set(name, { kind: 'object', place });
  if (value) bind(t, name, place, evaluate(t, value as Expression));
}

export function automatic(t: Translation, key: string, name: string, type: Type): Place {
  return placeOf(t, t.object(type, { key, name, kind: 'automatic' }), type);
}

/** Gives a variable its first value. A constant or a pointer that the function never changes needs no store. */
export function bind(t: Translation, name: string, place: Place, given: Value): void {
  const value = convert(t, given, place.type);
  const isKnown = value.kind === 'pointer' || (value.kind === 'integer' && constantOf(value.value) !== undefined);
  if (isKnown && !t.here.frame!.changed.has(name))
    return void t.here.scope.names.set(name, { kind: 'value', value: held(t, value) });
  t.here.scope.names.set(name, { kind: 'object', place });
  assign(t, place, value);
}

/**
 * An object with an initialiser. Its constants make a table. That is the object itself if nothing writes it, or if the
 * declaration runs only once, and otherwise it is copied each time.
 */
export function initialised(
  t: Translation,
  key: string,
  name: string,
  declared: Type,
  value: Initialiser,
  named: boolean,
): Place {
  const { type, entries } = entriesOf(t, declared, value);
  const isTable = !t.survey.knows(key, 'written') || (type.kind === 'array' && !t.here.repeats);
  const table = t.object(type, { key: isTable ? key : `${key} first`, name, kind: 'static' });
  const place = isTable ? placeOf(t, table, type) : automatic(t, key, name, type);
  if (named) t.here.scope.names.set(name, { kind: 'object', place });
  const varying = preset(t, table, entries);
  const isWhole = entries[0]?.path.length === 0 && varying.length > 0;
  if (!isTable && !isWhole) {
    const isZero = table.element.kind === 'integer' && table.initial.every((entry) => entry === 0n);
    if (isZero) eachScalar(t, [place], ([scalar]) => assign(t, scalar, zeroOf(t, scalar.type)));
    else copy(t, place, placeOf(t, table, type));
  }
  assignEntries(t, place, varying);
  return place;
}

function variableArray(t: Translation, key: string, name: string, type: Type): Place {
  if (elementOf(type).kind !== 'integer') refuse(t.span, 'a variable-length array of structs or pointers');
  const count = t.flow.hold(elementsIn(t, type));
  const given = Object.hasOwn(t.source.lengths, name) ? t.source.lengths[name] : undefined;
  const room = given ?? Math.min(VARIABLE_ROOM, Number(count.range.hi));
  t.sized.add(name);
  const message = `\`${name}\` has room for ${formatInteger(room)} entries; give it more with --length ${name}=N`;
  t.flow.check(t.flow.binary('lt', count, BigInt(room + 1)), message);
  const store = t.object(type, { key, name, kind: 'automatic' }, room);
  store.bound = t.object(INT, { key: `${key} length`, name: `${name}.length`, kind: 'automatic' });
  assign(t, placeOf(t, store.bound), integerValue(t, INT, count));
  return placeOf(t, store, type);
}
