/** Arithmetic on addresses: a choice of stores, and an index into the chosen one. */
import { fail, suggest } from '../../diagnostics.js';
import type { Expression, Operand } from '../../flow/index.js';
import { refuse } from './refusals.js';
import { NOWHERE, type Address, type Place, type Store } from './stores.js';
import type { Translation } from './translation.js';
import { asConstant, BYTE, countOf, elementOf, isSameStruct, lengthsOf, membersOf, nameOf } from './types.js';
import type { Struct, Type } from './types.js';

export function addressOf({ flow }: Translation, store: Store, index: Operand = 0n): Address {
  return { cases: [{ store, when: flow.expression(1n) }], index: flow.expression(index) };
}

export function placeOf(t: Translation, store: Store, type = store.type): Place {
  return { ...addressOf(t, store), type };
}

export function sum({ flow }: Translation, left: Operand, right: Operand): Expression {
  const [a, b] = [flow.expression(left), flow.expression(right)];
  return is(a, 0n) ? b : is(b, 0n) ? a : flow.binary('add', a, b);
}

export function product({ flow }: Translation, left: Operand, right: Operand): Expression {
  const [a, b] = [flow.expression(left), flow.expression(right)];
  return is(a, 1n) || is(b, 0n) ? b : is(b, 1n) || is(a, 0n) ? a : flow.binary('mul', a, b);
}

function is(expression: Expression, value: bigint): boolean {
  return expression.op === 'const' && expression.value === value;
}

/** What `value` gives for the store that the address lies in, if it lies in any. */
export function byCase({ flow }: Translation, { cases }: Address, value: (store: Store) => Operand): Expression {
  const real = cases.filter(({ store }) => store !== NOWHERE);
  const sides = real.map(({ store, when }) => {
    const side: { when: Expression; value: Operand } = { when, value: 0n };
    const checks = flow.collect(() => (side.value = value(store)));
    if (checks.length > 0) flow.if(real.length === 1 ? 1n : when, () => flow.append(checks));
    return side;
  });
  if (sides.every((side) => side.value === sides[0].value)) return flow.expression(sides[0]?.value ?? 0n);
  const last = flow.expression(sides.pop()!.value);
  return sides.reduceRight((rest, side) => flow.select(side.when, side.value, rest), last);
}

export function isNull({ flow }: Translation, { cases }: Address): Expression {
  return cases.find(({ store }) => store === NOWHERE)?.when ?? flow.expression(0n);
}

/** How many of a store's entries make one value of a type that is no array. */
export function entriesIn(t: Translation, store: Store, type: Type): number {
  const { element } = store;
  if (type.kind === 'unusable') type.refuse(t.span);
  if (type.kind === 'integer' && element.kind === 'integer' && type.bytes >= element.bytes)
    return type.bytes / element.bytes;
  if ((type.kind === 'pointer' && element.kind === 'pointer') || isSameStruct(type, element)) return 1;
  return refuse(
    t.span,
    `using \`${nameOf(element)}\` as \`${nameOf(type)}\``,
    `through a pointer into \`${store.name}\``,
  );
}

/** How many elements an array of any rank has. */
export function elementsIn(t: Translation, type: Type): Expression {
  return lengthsOf(type).reduce<Expression>((count, length) => {
    if (length === undefined) fail(t.span, 'the length of this array is not known');
    return product(t, count, typeof length === 'number' ? BigInt(length) : length);
  }, t.flow.expression(1n));
}

/** How far the index moves for each value of a type. */
export function strideOf(t: Translation, address: Address, type: Type): Expression {
  return product(
    t,
    elementsIn(t, type),
    byCase(t, address, (store) => BigInt(entriesIn(t, store, elementOf(type)))),
  );
}

/** The place that lies `count` values of its type further on. */
export function advanced(t: Translation, place: Place, count: Operand): Place {
  const distance = product(t, count, strideOf(t, place, place.type));
  if (!is(distance, 0n)) for (const { store } of place.cases) t.survey.noteWalk(store);
  return { ...place, index: sum(t, place.index, distance) };
}

/** An address as a pointer to another type. One to narrower integers than a store holds goes by its bytes. */
export function recast(t: Translation, address: Address, to: Type): Address {
  const wanted = elementOf(to);
  const ratioOf = ({ element }: Store): number =>
    wanted.kind === 'integer' && element.kind === 'integer' && wanted.bytes < element.bytes ? element.bytes : 1;
  if (address.cases.every(({ store }) => ratioOf(store) === 1)) return address;
  const cases = address.cases.map(({ store, when }) => ({ store: ratioOf(store) > 1 ? store.bytes : store, when }));
  return {
    cases,
    index: product(
      t,
      address.index,
      byCase(t, address, (store) => BigInt(ratioOf(store))),
    ),
  };
}

export function memberAt(t: Translation, place: Place, position: number): Place {
  const { type } = membersOf(place.type as Struct, t.span)[position];
  const cases = place.cases.map(({ store, when }) => {
    if (store !== NOWHERE) entriesIn(t, store, place.type);
    return { store: store === NOWHERE ? store : store.member(position, t.span), when };
  });
  const index = product(t, place.index, BigInt(countOf(type) ?? 0));
  return { type: place.type.constant ? asConstant(type) : type, cases, index };
}

/** The positions that lead to a member, through any structs without a name. */
export function pathTo(t: Translation, type: Type, name: string): number[] {
  if (type.kind === 'unusable') type.refuse(t.span);
  if (type.kind !== 'struct') return fail(t.span, `\`${nameOf(type)}\` is no struct, so it has no member \`${name}\``);
  const search = (struct: Struct): number[] | undefined => {
    for (const [position, member] of membersOf(struct, t.span).entries()) {
      if (member.name === name) return [position];
      const inner = member.name === undefined && member.type.kind === 'struct' ? search(member.type) : undefined;
      if (inner) return [position, ...inner];
    }
    return undefined;
  };
  const found = search(type);
  if (found) return found;
  const members = membersOf(type, t.span);
  for (const member of members) if (!member.name && member.type.kind === 'unusable') member.type.refuse(t.span);
  return fail(
    t.span,
    `\`${nameOf(type)}\` has no member \`${name}\``,
    suggest(
      name,
      members.flatMap((member) => member.name ?? []),
    ),
  );
}

/** Two addresses, with their indices in the same unit. */
export function aligned(t: Translation, left: Address, right: Address): Address[] {
  const isBytewise = [...left.cases, ...right.cases].some(({ store }) => store.whole);
  return [left, right].map((address) => (isBytewise ? recast(t, address, BYTE) : address));
}

export function sameObject(t: Translation, left: Address, right: Address): Expression {
  const isInside = (inner: Store, outer: Store): boolean =>
    inner.origin === outer.origin && inner.name.startsWith(`${outer.name}.`);
  const matches = left.cases.flatMap((one) =>
    right.cases.flatMap(({ store, when }) => {
      if (isInside(store, one.store) || isInside(one.store, store))
        refuse(t.span, "comparing a struct's address with a member's");
      return store === one.store ? both(t, one.when, when) : [];
    }),
  );
  return matches.length === 0 ? t.flow.expression(0n) : matches.reduce((a, b) => t.flow.binary('or', a, b));
}

/** Whether two conditions hold. The second is not looked at unless the first does. */
export function both({ flow }: Translation, first: Expression, second: Expression): Expression {
  return is(second, 1n) ? first : flow.select(first, second, 0n);
}
