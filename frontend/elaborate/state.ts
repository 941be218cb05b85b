/**
 * States. Each integer of a state becomes a delay once all its `next` statements are known.
 *
 *     next s = e when c                  →   s = delay(e, c, initial)
 *     the same, in an inner loop's body  →   s = first ? initial : delay(c ? e : s, 1, initial)
 */
import { maximum, minimum } from '../dataflow/ranges.js';
import type { Accumulator } from '../dataflow/recurrences.js';
import { argsOf, nameTerm, type Signal, type Term } from '../dataflow/terms.js';
import { fail, type Note } from '../diagnostics.js';
import type { Span } from '../graph.js';
import type { Binding, Expression, StatementOf } from '../syntax/ast.js';
import { splitTarget, type Step } from './bindings.js';
import type { Context, Level } from './context.js';
import { writeBuffer } from './effects.js';
import { evaluate, evaluateType, lookUp, noSuchField } from './expressions.js';
import { demand, fitLeaves, fitting, flatten } from './fit.js';
import { insideOf } from './lists.js';
import type { Scope } from './scope.js';
import { assemble, leafCount, leavesOf, typeName, type Leaf, type Type } from './types.js';
import { asTerm, is, isTerm, mismatch, type Value } from './values.js';

interface Update {
  readonly value: Term;
  readonly enable: Term;
  readonly origin: Expression;
  readonly notes: readonly Note[];
  readonly level: Level;
  /** The level's `opens` or `closes`. */
  readonly position: Signal;
}

/** One integer of a state. `current` and `next` are forwards. */
interface Slot {
  readonly leaf: Leaf;
  readonly initial: Term;
  readonly current: Signal;
  readonly next: Signal;
  readonly updates: Update[];
}

export interface State {
  readonly declaration: Binding;
  readonly type: Type;
  readonly level: Level;
  readonly slots: readonly Slot[];
  /** Whether it could live in register cells: a flat list with constant initial values, filled once a launch. */
  readonly suitsArray: boolean;
}

/** Thrown on the first run-time index into a list state. The kernel is elaborated again with that state as an array. */
export class NeedsArray extends Error {
  constructor(readonly declaration: Binding) {
    super();
  }
}

export function declareState(context: Context, scope: Scope, declaration: Binding): void {
  const { graph, level, purpose } = context;
  const { text: name, span } = declaration.name;
  if (purpose === 'constant') fail(span, 'a compile-time value cannot hold state');
  if (!declaration.type) fail(span, 'a state needs a type', `write \`state ${name}: u8 = 0\`, for instance`);
  const type = evaluateType(context, scope, declaration.type);
  const initials = initialValues(context, scope, declaration, type);
  const element = type.kind === 'list' && type.element.kind === 'scalar' ? type.element : undefined;
  const suitsArray =
    !!element && typeof purpose !== 'string' && level.depth <= 1 && initials.every((term) => typeof term === 'bigint');
  const index = context.states.length;
  if (suitsArray && purpose.arrays.has(declaration)) {
    const buffer = purpose.stateArray(name, element.int, initials, span);
    context.states.push({ declaration, type, level, slots: [], suitsArray });
    return scope.define(name, { kind: 'state', index, current: { kind: 'buffer', buffer, element } });
  }
  const slots = leavesOf(type, name).map((leaf, i): Slot => {
    const [current, next] = [leaf.path, `next ${leaf.path}`].map((label) => {
      return Object.assign(graph.at(span).forward(leaf.type.int.range), { name: label });
    });
    return { leaf, initial: initials[i], current, next, updates: [] };
  });
  context.states.push({ declaration, type, level, slots, suitsArray });
  scope.define(name, {
    kind: 'state',
    index,
    current: assemble(
      type,
      slots.map(({ current }) => current),
    ),
  });
}

/** One integer fills a whole list or record, and 0 does if there is none. */
function initialValues(context: Context, scope: Scope, { name, value }: Binding, type: Type): Term[] {
  const initial = value ? evaluate(context, scope, value) : 0n;
  const origin = value ?? name;
  if (!isTerm(initial)) return fitLeaves(context, initial, type, name.text, origin);
  return leavesOf(type, name.text).flatMap((leaf) => fitLeaves(context, initial, leaf.type, leaf.path, origin));
}

/** The expression `next s`. */
export function readNext(context: Context, target: Value, span: Span): Value {
  if (!is(target, 'state')) mismatch(span, 'a state after `next`', target);
  if (is(target.current, 'buffer')) fail(span, '`next` cannot read a list that is written at a run-time index');
  const { type, slots } = context.states[target.index];
  return assemble(
    type,
    slots.map(({ next }) => next),
  );
}

/** The statement `next s… = value`. */
export function updateState(context: Context, scope: Scope, statement: StatementOf<'next'>): void {
  const { name, steps } = splitTarget(statement.target);
  const target = lookUp(scope, name.text, name.span);
  if (!is(target, 'state')) mismatch(name.span, 'a state after `next`', target);
  if (is(target.current, 'buffer')) return writeBuffer(context, scope, target.current, steps, statement);
  const state = context.states[target.index];
  const { type, places } = steps.reduce<Parts>((parts, step) => stepInto(context, scope, state, parts, step), {
    type: state.type,
    places: [{ offset: 0, when: 1n }],
  });
  const { value: origin } = statement;
  const terms = flatten(context, evaluate(context, scope, origin), type, name.text, origin.span);
  const { level, position } = context;
  const notes = context.session.callNotes();
  for (const { offset, when } of places) {
    const enable = context.enable(when);
    terms.forEach((value, i) =>
      state.slots[offset + i].updates.push({ value, enable, origin, notes, level, position }),
    );
  }
}

/** The parts of a state that a target may mean: where each starts among the slots, and when it is the one. */
interface Parts {
  readonly type: Type;
  readonly places: readonly { readonly offset: number; readonly when: Term }[];
}

function stepInto(context: Context, scope: Scope, state: State, { type, places }: Parts, step: Step): Parts {
  if (step.kind === 'field') {
    if (type.kind !== 'record') fail(step.field.span, `${typeName(type)} has no fields`);
    const names = [...type.fields.keys()];
    const field = type.fields.get(step.field.text) ?? noSuchField(step.field.text, step.field.span, names);
    const skipped = leafCount({
      kind: 'record',
      fields: new Map([...type.fields].slice(0, names.indexOf(step.field.text))),
    });
    return { type: field, places: places.map(({ offset, when }) => ({ offset: offset + skipped, when })) };
  }
  if (type.kind !== 'list') fail(step.index.span, `${typeName(type)} has no entries`);
  const { graph } = context;
  const index = asTerm(evaluate(context, scope, step.index), step.index.span);
  if (typeof index !== 'bigint' && state.suitsArray) throw new NeedsArray(state.declaration);
  demand(context, index, context.enable(), step.index, insideOf(type.length, state.declaration.name.text));
  const stride = leafCount(type.element);
  const candidates = typeof index === 'bigint' ? [Number(index)] : [...Array(type.length).keys()];
  const entries = candidates.filter((i) => i >= 0 && i < type.length);
  return {
    type: type.element,
    places: places.flatMap(({ offset, when }) =>
      entries.map((i) => ({
        offset: offset + i * stride,
        when: graph.and(when, graph.binary('eq', index, BigInt(i))),
      })),
    ),
  };
}

/** Builds the delays of all states, and gives those whose updates can be counted. */
export function closeStates(context: Context): Accumulator[] {
  return context.states.flatMap(({ slots, level }) =>
    slots.flatMap((slot) => {
      closeSlot(context, slot, level);
      const updates = countUpdates(slot.updates, level);
      return updates === undefined ? [] : [{ current: slot.current, next: slot.next, initial: slot.initial, updates }];
    }),
  );
}

function closeSlot(context: Context, { leaf, initial, current, next, updates }: Slot, level: Level): void {
  const { graph } = context;
  const { range } = leaf.type.int;
  let enable: Term = 0n;
  for (const update of updates.toReversed()) {
    const wins = graph.at(update.origin.span).and(update.enable, graph.not(enable));
    demand(context, update.value, wins, update.origin, { ...fitting(leaf), notes: update.notes });
    enable = graph.or(update.enable, enable);
  }
  const applied = (fallback: Term, list: readonly Update[]): Term =>
    list.reduce(
      (earlier, update) => graph.at(update.origin.span).select(update.enable, update.value, earlier),
      fallback,
    );
  graph.resolve(next, applied(current, updates));

  const isFixedAtLaunch = typeof initial === 'bigint' || argsOf(initial, 'param') !== undefined;
  if (isFixedAtLaunch && updates.length === 0) return graph.resolve(current, initial);
  if (isFixedAtLaunch && level.depth <= 1) {
    const value = applied(updates[0].value, updates.slice(1));
    return graph.resolve(current, graph.at(current.span).delay(value, enable, initial, 1, range));
  }
  const unused = isFixedAtLaunch ? initial : maximum(range.lo, minimum(range.hi, 0n));
  const kept = graph.at(current.span).delay(next, 1n, unused, 1, range);
  nameTerm(kept, `${leaf.path}@1`);
  graph.resolve(current, graph.select(level.starts, initial, kept));
}

/** The most updates that a state shows before it starts afresh. One made in its loop's last step is never seen. */
function countUpdates(updates: readonly Update[], owner: Level): bigint | undefined {
  let total = 0n;
  let lastIsUnseen = false;
  for (const [position, place] of new Map(updates.map(({ position, level }) => [position, level]))) {
    let times = 1n;
    for (let level: Level | undefined = place; level && level.depth >= owner.depth; level = level.parent) {
      if (level.iterations === undefined) return undefined;
      times *= level.iterations;
    }
    total += times;
    lastIsUnseen ||= position === place.closes || !place.inner;
  }
  return total - BigInt(lastIsUnseen);
}
