/** Reading and writing places. */
import { fail } from '../../diagnostics.js';
import type { Expression } from '../../flow/index.js';
import { addressOf, advanced, byCase, entriesIn, isNull, memberAt, sum } from './addresses.js';
import { NOWHERE, type Address, type Place, type Store } from './stores.js';
import type { Translation } from './translation.js';
import { BYTE, countOf, elementOf, membersOf, pointerTo, type Integer, type Type } from './types.js';
import {
  constantOf,
  convert,
  held,
  heldAddress,
  integerValue,
  not,
  NOTHING,
  pointerValue,
  type Value,
} from './values.js';

/** An array gives a pointer to its first entry. */
export function load(t: Translation, place: Place): Value {
  const { type, cases, index } = place;
  if (type.kind === 'unusable') return type.refuse(t.span);
  if (type.kind === 'void') return NOTHING;
  if (type.kind === 'array') return pointerValue(pointerTo(type.of), place);
  if (type.kind === 'struct') return { kind: 'struct', type, cases, index };
  checkAimed(t, place);
  if (type.kind === 'pointer') return pointerValue(type, readPointer(t, place));
  return integerValue(
    t,
    type,
    byCase(t, place, (store) => readInteger(t, store, index, type)),
  );
}

/** Converts the value to the place's type. */
export function assign(t: Translation, place: Place, given: Value): void {
  if (place.type.kind === 'array') fail(t.span, 'an array cannot be assigned', 'copy it with `memcpy` or a loop');
  let value = convert(t, given, place.type);
  if (value.kind === 'void') fail(t.span, '`void` cannot be assigned');
  if (value.kind === 'struct') return copy(t, heldAddress(t, place), heldAddress(t, value));
  checkAimed(t, place);
  const cases = place.cases.filter(({ store }) => store !== NOWHERE);
  const isOneWrite =
    value.kind === 'integer' &&
    cases.length === 1 &&
    !cases[0].store.whole &&
    entriesIn(t, cases[0].store, place.type) === 1;
  const target = isOneWrite ? { cases, index: place.index } : heldAddress(t, { cases, index: place.index });
  if (!isOneWrite) value = held(t, value);
  for (const { store, when } of target.cases) {
    t.flow.if(cases.length === 1 ? 1n : when, () => {
      if (store.origin.readOnly) return t.flow.check(0n, `\`${store.name}\` is constant, and cannot be written`);
      t.survey.noteWrite(store);
      if (value.kind === 'integer') writeInteger(t, store, target.index, value.type, value.value);
      else if (value.kind === 'pointer') writePointer(t, store, target.index, value);
    });
  }
}

/** Calls `visit` for each integer and pointer in places of one type, in loops where there are arrays. */
export function eachScalar(t: Translation, places: readonly Place[], visit: (scalars: readonly Place[]) => void): void {
  const { type } = places[0];
  t.count();
  if (type.kind === 'array') {
    const elements = places.map((place) => ({ ...place, type: elementOf(place.type) }));
    const count = BigInt(countOf(type) ?? fail(t.span, 'the length of this array is not known'));
    t.flow.count(undefined, 0n, count, (index) =>
      eachScalar(
        t,
        elements.map((place) => advanced(t, place, index)),
        visit,
      ),
    );
  } else if (type.kind === 'struct') {
    membersOf(type, t.span).forEach(({ name, field, type: member }, position) => {
      // Nothing can read a member of a type that is refused, so it need not be kept.
      if ((field && name === undefined) || elementOf(member).kind === 'unusable') return;
      eachScalar(
        t,
        places.map((place) => memberAt(t, place, position)),
        visit,
      );
    });
  } else visit(places);
}

export function copy(t: Translation, to: Place, from: Place): void {
  eachScalar(t, [to, from], ([target, source]) => assign(t, target, load(t, source)));
}

function checkAimed(t: Translation, address: Address): void {
  if (address.cases.length === 0) return t.flow.check(0n, 'this pointer was never set');
  const isSet = not(t.flow, isNull(t, address));
  if (constantOf(isSet) !== 1n) t.flow.check(isSet, 'this pointer is null');
}

function readInteger(t: Translation, store: Store, index: Expression, type: Integer): Expression {
  const { flow } = t;
  const count = entriesIn(t, store, type);
  if (count === 1) return readEntry(t, store, index);
  const bits = (8 * type.bytes) / count;
  const pieces = Array.from({ length: count }, (_, at) => {
    const piece = flow.wrap(readEntry(t, store, sum(t, index, BigInt(at))), { bits, signed: false });
    return at === 0 ? piece : flow.binary('shl', piece, BigInt(at * bits));
  });
  return pieces.reduce((low, high) => flow.binary('or', low, high));
}

function writeInteger(t: Translation, store: Store, index: Expression, type: Integer, value: Expression): void {
  const count = entriesIn(t, store, type);
  for (let at = 0; at < count; at++) {
    const piece = at === 0 ? value : t.flow.binary('shr', value, BigInt((8 * type.bytes * at) / count));
    writeEntry(t, store, sum(t, index, BigInt(at)), piece);
  }
}

/** Where a byte lies in a store of wider integers. */
function locateByte({ flow }: Translation, whole: Store, index: Expression): { entry: Expression; shift: Expression } {
  const bytes = (whole.element as Integer).bytes;
  const entry = flow.binary('shr', index, BigInt(Math.log2(bytes)));
  return { entry, shift: flow.binary('shl', flow.binary('and', index, BigInt(bytes - 1)), 3n) };
}

function readEntry(t: Translation, store: Store, index: Expression): Expression {
  if (!store.whole) return t.storage.read(store, index);
  const { entry, shift } = locateByte(t, store.whole, index);
  return t.flow.wrap(t.flow.binary('shr', t.storage.read(store.whole, entry), shift), BYTE);
}

function writeEntry(t: Translation, store: Store, index: Expression, value: Expression): void {
  const { flow, storage } = t;
  if (!store.whole) return storage.write(store, index, value);
  const { entry, shift } = locateByte(t, store.whole, index);
  const others = flow.binary(
    'and',
    storage.read(store.whole, entry),
    flow.binary('sub', -1n, flow.binary('shl', 255n, shift)),
  );
  storage.write(store.whole, entry, flow.binary('or', others, flow.binary('shl', flow.wrap(value, BYTE), shift)));
}

function readPointer(t: Translation, place: Place): Address {
  const { flow, storage } = t;
  const stores = place.cases.map(({ store }) => store).filter((store) => store !== NOWHERE);
  for (const store of stores) entriesIn(t, store, place.type);
  const targets = [...new Set(stores.flatMap((store) => t.survey.targetsOf(store)))];
  const pointsInto = (target: Store): Expression =>
    byCase(t, place, (store) => {
      const position = store.targets.indexOf(target);
      if (position < 0 || store.targets.length === 1) return position < 0 ? 0n : 1n;
      return flow.binary('eq', storage.read(store.choices, place.index), BigInt(position));
    });
  const cases = targets.map((store) => ({
    store,
    when: targets.length === 1 ? flow.expression(1n) : flow.hold(pointsInto(store)),
  }));
  return { cases, index: byCase(t, place, (store) => storage.read(store.indices, place.index)) };
}

function writePointer(t: Translation, store: Store, index: Expression, pointer: Address): void {
  const { flow, storage } = t;
  entriesIn(t, store, pointerTo(BYTE));
  const positions = pointer.cases.map(({ store: target }) => flow.expression(t.survey.noteTarget(store, target)));
  storage.write(store.indices, index, pointer.index);
  if (store.targets.length < 2 || positions.length === 0) return;
  const choice = positions.reduceRight((rest, position, at) => flow.select(pointer.cases[at].when, position, rest));
  storage.write(store.choices, index, choice);
}

export function zeroOf(t: Translation, type: Type): Value {
  return type.kind === 'pointer' ? pointerValue(type, addressOf(t, NOWHERE)) : integerValue(t, BYTE, 0n);
}
