/** The units of a folded kernel, and the loops that they lie in. */
import type { Architecture } from '../../fabric/index.js';
import { groupBy } from '../collections.js';
import { components } from '../components.js';
import { arityOf, unitDelayNs, type Abilities } from './costs.js';
import type { Binding, Group } from './groups.js';
import { isFixed, isState, orderingsOf, portOf, type Op, type Ordering } from './operations.js';
import { operandCost } from './prune.js';

/** Hardware that does each of its members in a cycle of its own. */
export interface Unit {
  readonly members: readonly Op[];
  /** Set if the members keep a cluster's stride. Otherwise they only keep their order. */
  readonly group?: Group;
  /**
   * Equal for units that feed each other, if that takes more than a cycle or more than one lane. Only there must the
   * folder allow for delay; the mapper pipelines the rest.
   */
  loop?: number;
  /** In cycles; 0 outside loops. */
  delay: number;
}

export interface Units {
  readonly all: readonly Unit[];
  /** By an operation's index. Constants and parameters have none. */
  readonly of: readonly Unit[];
  readonly orderings: readonly Ordering[];
}

export interface Clock {
  readonly delays: Architecture['delays'];
  readonly abilities: Abilities;
  /** What a cycle is taken to hold. */
  readonly budgetNs: number;
}

/** Whether a unit shows a value for a whole step, up to the cycle in which it moves on. */
export function isRegister({ members }: Unit): boolean {
  return members.length === 1 && (isState(members[0]) || members[0].action.op === 'take');
}

export function sourcesOf({ members }: Unit, units: Units): Unit[] {
  const awaited = units.orderings.flatMap(({ load, store }) => (members.includes(load) ? [store] : []));
  return [...members.flatMap(({ args }) => args.map(({ op }) => op)), ...awaited].flatMap(
    ({ index }) => units.of[index] ?? [],
  );
}

export function unitsOf(ops: readonly Op[], binding: Binding, clock: Clock): Units {
  const placed = ops.filter((op) => !isFixed(op));
  const all = [...groupBy(placed, (op) => portOf(op) ?? binding.get(op) ?? op)].map(([key, members]): Unit => {
    const group = typeof key === 'object' && 'lanes' in key && !key.loose ? key : undefined;
    return { members: group?.members ?? members, group, delay: 0 };
  });
  const of: Unit[] = [];
  for (const unit of all) for (const { index } of unit.members) of[index] = unit;
  const units = { all, of, orderings: orderingsOf(ops) };
  components(all, (unit) => sourcesOf(unit, units)).forEach((members, loop) => {
    if (members.length === 1 && !sourcesOf(members[0], units).includes(members[0])) return;
    for (const unit of members) Object.assign(unit, { loop, delay: cyclesOf(unit, binding, clock) });
    if (isQuick(members, units)) for (const unit of members) Object.assign(unit, { loop: undefined, delay: 0 });
  });
  return units;
}

function cyclesOf({ members }: Unit, binding: Binding, { delays, abilities, budgetNs }: Clock): number {
  const positions = Array.from({ length: arityOf(members) }, (_, position) => position);
  const choices = Math.max(...positions.map((position) => operandCost(members, position, binding).choices));
  return unitDelayNs(members, choices, delays, abilities) / budgetNs;
}

/** Whether a loop shares nothing, and goes round in one cycle. */
function isQuick(loop: readonly Unit[], units: Units): boolean {
  if (loop.some(({ members }) => members.length > 1 || members[0].action.op === 'load')) return false;
  const ready = new Map<Unit, number>();
  const inOrder = loop.toSorted((a, b) => a.members[0].index - b.members[0].index);
  const finish = (unit: Unit): number =>
    unit.delay + Math.max(0, ...sourcesOf(unit, units).map((at) => ready.get(at) ?? 0));
  for (const unit of inOrder) if (!isRegister(unit)) ready.set(unit, finish(unit));
  return inOrder.every((unit) => (ready.get(unit) ?? finish(unit)) <= 1);
}
