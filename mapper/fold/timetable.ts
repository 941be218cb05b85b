/**
 * Gives each operation its cycle, at the fewest cycles a step: a modulo schedule from difference constraints. A group's
 * lanes share one unknown. Where a loop of constraints cannot be met, its lanes are spread further apart, or the step
 * gets longer, or the cheapest group in it stops sharing.
 */
import type { Kernel } from '../../frontend/graph.js';
import { sumOf } from '../collections.js';
import { leastCommonMultiple } from '../numbers.js';
import { unitCost } from './costs.js';
import type { Binding, Cluster, Group } from './groups.js';
import type { Op } from './operations.js';
import { postpone } from './postpone.js';
import { earliest, rulesOf, TICKS, type Rule, Timeline } from './rules.js';
import { unitsOf, type Clock, type Units } from './units.js';

export interface Timetable {
  readonly interval: number;
  readonly units: Units;
  /** The cycle of each operation of step 0, by its index. */
  readonly cycles: number[];
}

export interface TimetableOptions extends Clock {
  readonly buffers: Kernel['buffers'];
  readonly most: number;
}

const MAX_REPAIRS = 200;
/** In operations, each of which a repair goes over again. */
const REPAIR_WORK = 40_000;
const MAX_STRIDE = 64;
/** A unit of more cells than this stays shared when its lanes cannot keep step. */
const DEAR = 6;

export function timetableOf(ops: readonly Op[], binding: Binding, options: TimetableOptions): Timetable | undefined {
  let units = unitsOf(ops, binding, options);
  let rules = rulesOf(units, options.buffers);
  let interval = Math.max(...units.all.map(({ members }) => members.length));
  const restart = (): void => {
    for (const { group } of units.all) if (group) group.cluster.stride = 1;
  };
  for (const { group } of units.all) if (group) interval = Math.max(interval, spanOf(group));
  restart();
  for (let repair = 0; repair < Math.min(MAX_REPAIRS, REPAIR_WORK / ops.length) && interval <= options.most; repair++) {
    const line = new Timeline(units, interval);
    const loop = earliest(line, rules);
    if (!loop) {
      postpone(line, rules);
      return { interval, units, cycles: ops.map((op) => (units.of[op.index] ? line.cycleOf(op) : 0)) };
    }
    if (spread(loop, line)) continue;
    const groups = loop.flatMap(({ to }) => units.of[to.index].group ?? []);
    const steps = sumOf(loop, (rule) => rule.steps);
    if (steps > 0 || groups.length === 0)
      interval += Math.max(1, Math.floor(excessOf(loop, line, 1) / Math.max(1, steps)));
    else {
      release(groups, binding);
      units = unitsOf(ops, binding, options);
      rules = rulesOf(units, options.buffers);
    }
    restart();
  }
  return undefined;
}

function spanOf({ lanes }: Group): number {
  return Math.max(...lanes.values()) - Math.min(...lanes.values()) + 1;
}

/** How many lanes a loop goes forwards in each cluster. Spreading those out gives it more time. */
function advancesOf(loop: readonly Rule[], { of }: Units): Map<Cluster, number> {
  const advances = new Map<Cluster, number>();
  const count = (op: Op, sign: number): void => {
    const { group } = of[op.index];
    if (group) advances.set(group.cluster, (advances.get(group.cluster) ?? 0) + sign * group.lanes.get(op)!);
  };
  for (const { from, to } of loop) {
    count(to, 1);
    count(from, -1);
  }
  return advances;
}

/** At least how many cycles too long a loop is, if each cluster has its own stride or the one `given`. */
function excessOf(loop: readonly Rule[], { units, interval }: Timeline, given?: number): number {
  const gained = sumOf(advancesOf(loop, units), ([{ stride }, lanes]) => lanes * (given ?? stride));
  return sumOf(loop, ({ ticks, steps }) => ticks / TICKS - steps * interval) - gained;
}

function spread(loop: readonly Rule[], line: Timeline): boolean {
  const { units, interval } = line;
  const advances = [...advancesOf(loop, units)];
  const [cluster, lanes] = advances.find(([, forwards]) => forwards > 0) ?? [];
  // Clusters that each wait for the other would be spread for ever.
  if (!cluster || advances.some(([, forwards]) => forwards < 0)) return false;
  const span = Math.max(...units.all.map(({ group }) => (group?.cluster === cluster ? spanOf(group) : 0)));
  let stride = cluster.stride + Math.max(1, Math.ceil(excessOf(loop, line) / lanes!));
  while (leastCommonMultiple(stride, interval) / stride < span) stride++;
  cluster.stride = stride;
  return stride <= MAX_STRIDE;
}

function release(groups: readonly Group[], binding: Binding): void {
  const saving = ({ members }: Group): number => unitCost(members, 2) * members.length;
  const [cheapest] = groups.toSorted((a, b) => saving(a) - saving(b));
  if (unitCost(cheapest.members, 4) > DEAR || cheapest.members[0].action.op === 'mul') cheapest.loose = true;
  else for (const op of cheapest.members) binding.delete(op);
}
