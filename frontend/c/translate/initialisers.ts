/** Initialisers: which value goes where, with designators and with braces left out. */
import { fail } from '../../diagnostics.js';
import type { Expression, Initialiser, InitialiserList } from '../syntax/ast.js';
import { assign } from './access.js';
import { advanced, memberAt, pathTo, placeOf } from './addresses.js';
import { constantIn, evaluate, typeOfExpression } from './expressions.js';
import { stringOf } from './literals.js';
import type { Place, Store } from './stores.js';
import type { Translation } from './translation.js';
import { CHAR, elementOf, membersOf, nameOf, type Type } from './types.js';
import { constantOf, convert, integerValue, type Value } from './values.js';

/** One value, with the indices and members' positions that lead to its place. */
export interface Entry {
  readonly path: readonly number[];
  readonly value: Expression | bigint;
}

/** An aggregate that is being filled, and the position of its next part. */
interface Level {
  readonly type: Type;
  next: number;
}

/** Also gives an array of no length the length that its values need. */
export function entriesOf(t: Translation, declared: Type, initialiser: Initialiser): { type: Type; entries: Entry[] } {
  const all: Entry[] = [];
  collect(t, declared, initialiser, [], all);
  const entries = [...new Map(all.map((entry) => [entry.path.join(), entry])).values()];
  if (declared.kind !== 'array' || declared.length !== undefined) return { type: declared, entries };
  return { type: { ...declared, length: entries.reduce((most, { path }) => Math.max(most, path[0] + 1), 0) }, entries };
}

function collect(
  t: Translation,
  type: Type,
  initialiser: Initialiser,
  path: readonly number[],
  entries: Entry[],
): void {
  t.at(initialiser.span, () => {
    if (initialiser.kind === 'list') return collectList(t, type, initialiser, path, entries);
    if (type.kind !== 'array') return void entries.push({ path, value: initialiser });
    if (initialiser.kind !== 'string' || !isText(type)) fail(t.span, 'an array is initialised by a list in braces');
    const characters = stringOf(initialiser.parts, t.span);
    const room = typeof type.length === 'number' ? type.length : Infinity;
    if (characters.length - 1 > room) fail(t.span, `this string does not fit in ${room} characters`);
    characters.slice(0, room).forEach((value, index) => entries.push({ path: [...path, index], value }));
  });
}

function collectList(
  t: Translation,
  type: Type,
  { items }: InitialiserList,
  path: readonly number[],
  entries: Entry[],
): void {
  if (!isAggregate(type) || (isText(type) && items[0]?.value.kind === 'string')) {
    if (items.length > 1) fail(items[1].value.span, `there are too many values for \`${nameOf(type)}\``);
    return collect(t, type, items[0]?.value ?? { kind: 'number', text: '0', span: t.span }, path, entries);
  }
  const levels: Level[] = [{ type, next: 0 }];
  const part = (): Type | undefined => partOf(t, levels.at(-1)!);
  for (const { designators, value } of items) {
    if (designators.length > 0) t.at(value.span, () => designate(t, levels, designators));
    while (!part() && levels.length > 1) {
      levels.pop();
      levels.at(-1)!.next++;
    }
    const next = (): Type => part() ?? fail(value.span, `there are too many values for \`${nameOf(type)}\``);
    while (value.kind !== 'list' && isAggregate(next()) && !fillsWhole(t, next(), value))
      levels.push({ type: next(), next: 0 });
    const [partType, partPath] = [next(), [...path, ...levels.map((level) => level.next)]];
    if (designators.length > 0 && isAggregate(partType)) forget(entries, partPath);
    collect(t, partType, value, partPath, entries);
    // An empty list still counts towards an array's length.
    if (value.kind === 'list' && value.items.length === 0 && isAggregate(partType))
      entries.push({ path: partPath, value: 0n });
    levels.at(-1)!.next++;
  }
}

/** A part that is named again starts afresh. */
function forget(entries: Entry[], path: readonly number[]): void {
  const isInside = (entry: Entry): boolean => path.every((step, at) => entry.path[at] === step);
  for (let at = entries.findLastIndex(isInside); at >= 0; at--) if (isInside(entries[at])) entries.splice(at, 1);
}

function designate(t: Translation, levels: Level[], designators: readonly (string | Expression)[]): void {
  let { type } = levels[0];
  levels.length = 0;
  for (const designator of designators) {
    if (typeof designator !== 'string' && type.kind !== 'array') fail(t.span, `\`${nameOf(type)}\` is no array`);
    for (const next of typeof designator === 'string'
      ? pathTo(t, type, designator)
      : [Number(constantIn(t, designator))]) {
      levels.push({ type, next });
      type = partOf(t, levels.at(-1)!) ?? fail(t.span, `the index ${next} lies outside the array`);
    }
  }
}

/** The type of the part that comes next, if there is one. Bit-fields without a name are passed over. */
function partOf(t: Translation, level: Level): Type | undefined {
  const { type } = level;
  if (type.kind === 'array') {
    if (typeof type.length === 'object') fail(t.span, 'an array of variable length cannot have an initialiser');
    return level.next >= 0 && level.next < (type.length ?? Infinity) ? type.of : undefined;
  }
  const members = type.kind === 'struct' ? membersOf(type, t.span) : [];
  while (members[level.next]?.field && !members[level.next].name) level.next++;
  return members[level.next]?.type;
}

export function isAggregate({ kind }: Type): boolean {
  return kind === 'array' || kind === 'struct';
}

function isText(type: Type): boolean {
  return type.kind === 'array' && type.of.kind === 'integer' && type.of.bytes === 1;
}

function fillsWhole(t: Translation, type: Type, value: Expression): boolean {
  if (value.kind === 'string') return isText(type);
  return type.kind === 'struct' && value.kind !== 'number' && typeOfExpression(t, value).kind === 'struct';
}

/** Where an entry goes in an object, and its value there. A member that cannot be read needs none. */
function resolve(
  t: Translation,
  object: Place,
  { path, value }: Entry,
  use: (place: Place, value: Value) => void,
): void {
  const place = path.reduce((outer, step) => {
    const { type } = outer;
    return type.kind === 'array' ? advanced(t, { ...outer, type: type.of }, BigInt(step)) : memberAt(t, outer, step);
  }, object);
  if (elementOf(place.type).kind === 'unusable') return;
  if (typeof value !== 'bigint') t.at(value.span, () => use(place, convert(t, evaluate(t, value), place.type)));
  else if (!isAggregate(place.type)) use(place, convert(t, integerValue(t, CHAR, value), place.type));
}

/** Makes the constants among the entries the first contents of a store, and gives the other entries. */
export function preset(t: Translation, store: Store, entries: readonly Entry[]): Entry[] {
  const object = placeOf(t, store);
  return entries.filter((entry) => {
    let isConstant = true;
    const effects = t.flow.collect(() =>
      resolve(t, object, entry, (place, value) => (isConstant = presetScalar(t, place, value))),
    );
    return !isConstant || effects.length > 0;
  });
}

function presetScalar(t: Translation, { cases: [{ store }], index }: Place, value: Value): boolean {
  const at = Number(constantOf(index));
  const constant =
    value.kind === 'integer'
      ? constantOf(value.value)
      : value.kind === 'pointer' && value.cases.length === 1
        ? constantOf(value.index)
        : undefined;
  if (constant === undefined) return false;
  if (value.kind === 'pointer') store.choices.setInitial(at, t.survey.noteTarget(store, value.cases[0].store));
  (value.kind === 'pointer' ? store.indices : store).setInitial(at, constant);
  return true;
}

/** Writes entries into an object, at run time. */
export function assignEntries(t: Translation, object: Place, entries: readonly Entry[]): void {
  for (const entry of entries) resolve(t, object, entry, (place, value) => assign(t, place, value));
}
