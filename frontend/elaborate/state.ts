/**
 * States, and `next`. A state's integers are registers, except in a list that is written at a run-time index. Such a
 * list becomes one array for each integer of its entries.
 *
 *     state h: s16[16][4];  next h[0][i] = x   →   four arrays of 16, and a write to the first
 *
 * The first such write notes the list's `route`, its place in the state's type with the indices left out, such as
 * `.lanes[]`, and the kernel is elaborated again.
 */
import type { Term } from '../dataflow/terms.js';
import { fail } from '../diagnostics.js';
import type { Span } from '../graph.js';
import type { Binding, ExpressionOf, Identifier, StatementOf } from '../syntax/ast.js';
import { splitTarget } from './bindings.js';
import type { Context } from './context.js';
import { evaluateWritten } from './effects.js';
import { evaluate, evaluateType, lookUp, noSuchField } from './expressions.js';
import { confined, demand, fitLeaves, fitting, flatten } from './fit.js';
import { Again } from './kernel-draft.js';
import { insideOf } from './lists.js';
import { observe } from './observe.js';
import { beginRegister, nextOfRegister, updateRegister } from './ordered/states.js';
import { openRegister } from './registers.js';
import type { Register, Slot, State } from './slots.js';
import type { Scope } from './scope.js';
import { assemble } from './typed-values.js';
import { leafCount, leavesOf, typeName, type Type } from './types.js';
import { asTerm, fixed, is, isTerm, list, mapTerms, mismatch, record, type StateValue, type Value } from './values.js';

/** How many operations of a next value are searched for the present one. */
const NEAR = 32;

export function declareState(context: Context, scope: Scope, declaration: Binding): void {
  const { level, purpose } = context;
  const { text: name, span } = declaration.name;
  if (purpose === 'constant') fail(span, 'a compile-time value cannot hold state');
  if (!declaration.type) fail(span, 'a state needs a type', `write \`state ${name}: u8 = 0\`, for instance`);
  const type = evaluateType(context, scope, declaration.type);
  const initials = initialValues(context, scope, declaration, type);
  const suitsArrays =
    typeof purpose !== 'string' && level.depth <= 1 && initials.every((term) => typeof term === 'bigint');
  const kernel = suitsArrays ? purpose : undefined;
  const slots: Slot[] = [];

  const layOut = (part: Type, path: string, route: string): Value => {
    if (part.kind === 'record') {
      return record([...part.fields].map(([key, field]) => [key, layOut(field, `${path}.${key}`, `${route}.${key}`)]));
    }
    if (part.kind === 'scalar') {
      const register = openRegister(context, { path, type: part }, initials[slots.length], span);
      slots.push(register);
      if (context.recorder) beginRegister(context, context.recorder, register);
      return fixed(register.current, part.fraction);
    }
    const { element, length } = part;
    if (!kernel?.findings.arrays.get(declaration)?.has(route)) {
      return list(Array.from({ length }, (_, index) => layOut(element, `${path}[${index}]`, `${route}[]`)));
    }
    const leaves = leavesOf(element, path);
    const columns = leaves.map((leaf, column) => {
      const initial = Array.from(
        { length },
        (_, index) => initials[slots.length + index * leaves.length + column] as bigint,
      );
      return kernel.stateArray(leaf.path, leaf.type.int, initial, span);
    });
    for (let index = 0n; index < length; index++) {
      leaves.forEach((leaf, i) => slots.push({ kind: 'entry', leaf, column: columns[i], index }));
    }
    return { kind: 'buffer', name: path, element, length, columns };
  };
  const current = layOut(type, name, '');
  const state = {
    kind: 'state',
    index: context.states.push({ declaration, type, slots, kernel }) - 1,
    current,
  } as const;
  scope.define(name, state);
  observe(context, span, state);
}

/** One integer fills a whole list or record, and 0 does if there is none. */
function initialValues(context: Context, scope: Scope, { name, value }: Binding, type: Type): Term[] {
  const initial = value ? evaluate(context, scope, value) : 0n;
  const origin = value ?? name;
  if (!isTerm(initial)) return fitLeaves(context, initial, type, name.text, origin);
  return leavesOf(type, name.text).flatMap((leaf) => fitLeaves(context, initial, leaf.type, leaf.path, origin));
}

/** The expression `s`. */
export function readState(context: Context, { index, current }: StateValue, span: Span): Value {
  const state = context.states[index];
  if (state)
    context.noteAccess({ kind: 'state', target: state, name: state.declaration.name.text, isChange: false, span });
  const live = context.recorder?.registers;
  return live ? mapTerms(current, (term) => live.get(term)!.current) : current;
}

/** The expression `next s`. */
export function readNext(context: Context, target: Value, span: Span): Value {
  if (!is(target, 'state')) mismatch(span, 'a state after `next`', target);
  const { type, slots } = context.states[target.index];
  const nextOf = (slot: Slot): Term => {
    if (slot.kind !== 'register') fail(span, '`next` cannot read a list that is written at a run-time index');
    return context.recorder ? nextOfRegister(context.recorder, slot, span) : slot.next;
  };
  return assemble(type, slots.map(nextOf));
}

/** The parts of a state that the target of a `next` may mean. */
interface Target {
  readonly type: Type;
  readonly route: string;
  /** Where each starts among the slots, and when it is the one. */
  readonly places: readonly { readonly offset: number; readonly when: Term }[];
  /** The index into the arrays, once the target has entered them. The places then lie in entry 0. */
  readonly index?: Term;
}

/** The statement `next s… = value`. */
export function updateState(context: Context, scope: Scope, { target, value: origin }: StatementOf<'next'>): void {
  const { name, steps } = splitTarget(target);
  const named = lookUp(scope, name.text, name.span);
  if (!is(named, 'state')) mismatch(name.span, 'a state after `next`', named);
  const state = context.states[named.index];
  const { type, places, index } = steps.reduce<Target>(
    (outer, step) =>
      step.kind === 'field' ? intoField(outer, step.field) : intoEntry(context, scope, state, outer, step),
    { type: state.type, route: '', places: [{ offset: 0, when: 1n }] },
  );
  const columns = state.slots.flatMap((slot) => (slot.kind === 'entry' && slot.index === 0n ? [slot.column] : []));
  const terms = flatten(context, evaluateWritten(context, scope, origin, columns), type, name.text, origin.span);
  const { level, position } = context;
  const notes = context.session.callNotes();
  const change = { name: name.text, isChange: true, span: target.span };
  if (state.slots[places[0]?.offset]?.kind === 'register')
    context.noteAccess({ ...change, kind: 'state', target: state });
  for (const { offset, when } of places) {
    const enable = context.enable(when);
    terms.forEach((value, i) => {
      const slot = state.slots[offset + i];
      if (slot.kind === 'register' && when === 1n) noteReplacement(context, slot, value, target.span);
      if (slot.kind === 'register' && context.recorder) return updateRegister(context, slot, value, enable, origin);
      if (slot.kind === 'register') return void slot.updates.push({ value, enable, origin, notes, level, position });
      demand(context, value, enable, origin, fitting(slot.leaf));
      context.noteAccess({ ...change, kind: 'buffer', target: slot.column, index: index ?? slot.index });
      state.kernel!.write(slot.column, index ?? slot.index, value, enable, target.span);
    });
  }
}

function noteReplacement(context: Context, register: Register, value: Term, span: Span): void {
  const current = context.recorder?.registers.get(register.current)!.current ?? register.current;
  const near = new Set([value]);
  for (const term of near) if (typeof term !== 'bigint' && near.size < NEAR) term.args.forEach((arg) => near.add(arg));
  const builds = typeof current !== 'bigint' && value !== current && near.has(current);
  context.history?.noteReplacement(register, { ...context.place, name: register.leaf.path, builds, span });
}

function intoField(target: Target, { text: name, span }: Identifier): Target {
  const { type, route, places } = target;
  if (type.kind !== 'record') fail(span, `${typeName(type)} has no fields`);
  const names = [...type.fields.keys()];
  const field = type.fields.get(name) ?? noSuchField(name, span, names);
  const skipped = leafCount({ kind: 'record', fields: new Map([...type.fields].slice(0, names.indexOf(name))) });
  return {
    ...target,
    type: field,
    route: `${route}.${name}`,
    places: places.map(({ offset, when }) => ({ offset: offset + skipped, when })),
  };
}

function intoEntry(
  context: Context,
  scope: Scope,
  { declaration, kernel }: State,
  target: Target,
  step: ExpressionOf<'index'>,
): Target {
  const { graph } = context;
  const { type, route, places } = target;
  if (type.kind !== 'list') fail(step.index.span, `${typeName(type)} has no entries`);
  const index = asTerm(evaluate(context, scope, step.index), step.index.span);
  const inner = { ...target, type: type.element, route: `${route}[]` };
  const inside = insideOf(type.length, declaration.name.text);
  if (kernel && target.index === undefined && type.length > 0) {
    const { arrays } = kernel.findings;
    if (arrays.get(declaration)?.has(route)) {
      return { ...inner, index: confined(context, index, step.index, inside) };
    }
    if (typeof index !== 'bigint') {
      arrays.set(declaration, new Set(arrays.get(declaration)).add(route));
      throw new Again();
    }
  }
  demand(context, index, context.enable(), step.index, inside);
  const stride = leafCount(type.element);
  const candidates = typeof index === 'bigint' ? [Number(index)] : [...Array(type.length).keys()];
  const entries = candidates.filter((i) => i >= 0 && i < type.length);
  return {
    ...inner,
    places: places.flatMap(({ offset, when }) =>
      entries.map((i) => ({
        offset: offset + i * stride,
        when: graph.and(when, graph.binary('eq', index, BigInt(i))),
      })),
    ),
  };
}
