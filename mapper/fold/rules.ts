/** What the cycles of a folded step must respect, and the earliest that do. */
import type { Kernel } from '../../frontend/graph.js';
import { cycleOf } from '../schedule/constraints.js';
import type { Op, Use } from './operations.js';
import { isRegister, type Unit, type Units } from './units.js';

/** Times are counted in parts of a cycle, so that several quick operations can follow each other in one. */
export const TICKS = 64;
const LOAD_CYCLES = 2;
/** A solution that is still rising after this many passes is taken to rise for ever. */
const MAX_PASSES = 40;

/** `to` ends at least `ticks` after `from` did, `steps` steps earlier. With `clocked`, after `from`'s cycle began. */
export interface Rule {
  readonly from: Op;
  readonly to: Op;
  readonly ticks: number;
  readonly steps: number;
  readonly clocked: boolean;
}

/** When each operation ends. The lanes of a group share a variable, which is the index of its first member. */
export class Timeline {
  readonly ticks: Int32Array;
  private readonly variables: Int32Array;
  private readonly offsets: Int32Array;

  constructor(
    readonly units: Units,
    readonly interval: number,
  ) {
    [this.ticks, this.variables, this.offsets] = [0, 1, 2].map(() => new Int32Array(units.of.length));
    for (const { members, group } of units.all) {
      for (const op of members) {
        this.variables[op.index] = (group ? members[0] : op).index;
        this.offsets[op.index] = group ? TICKS * group.cluster.stride * group.lanes.get(op)! : 0;
      }
    }
  }

  variableOf({ index }: Op): number {
    return this.variables[index];
  }

  cycleOf(op: Op): number {
    return Math.floor(this.endOf(op) / TICKS);
  }

  /** How many ticks later than it need be a rule's `to` is. */
  slackOf({ from, to, ticks, steps, clocked }: Rule): number {
    const start = clocked ? TICKS * this.cycleOf(from) : this.endOf(from);
    return this.endOf(to) - (start + ticks - TICKS * steps * this.interval);
  }

  private endOf({ index }: Op): number {
    return this.ticks[this.variables[index]] + this.offsets[index];
  }
}

/** Whether the world sees what a unit does. It must then act in a step's last cycles, which no later step reaches. */
export function isSeen({ members }: Unit, buffers: Kernel['buffers']): boolean {
  return members.some(
    ({ action }) =>
      action.op === 'emit' || action.op === 'store' || (action.op === 'write' && buffers[action.buffer].shared),
  );
}

export function rulesOf(units: Units, buffers: Kernel['buffers']): Rule[] {
  const end = units.all.at(-1)!.members[0];
  const after = (from: Op, to: Op, cycles: number, steps = 0): Rule => ({
    from,
    to,
    ticks: TICKS * cycles,
    steps,
    clocked: true,
  });
  const rules = units.all.flatMap((unit) => {
    const { members, group } = unit;
    const data = members.flatMap((op) => op.args.flatMap((use) => dataRule(op, use, units) ?? []));
    const turns =
      group || members.length === 1 ? [] : members.map((op, at) => after(members.at(at - 1)!, op, 1, at === 0 ? 1 : 0));
    const seen = isSeen(unit, buffers) ? members.filter(({ action }) => action.op !== 'read') : [];
    return [...data, ...turns, ...seen.flatMap((op) => [after(op, end, 0), after(end, op, 1, 1)])];
  });
  for (const { load, store, distance } of units.orderings)
    rules.push(after(load, store, 0), after(store, load, 1, distance));
  return rules.sort((a, b) => a.to.index - b.to.index);
}

/**
 * Values of earlier steps come from registers. In a loop so do those of a unit whose members keep no stride, as these
 * end at different parts of a cycle, and their paths could otherwise join into one too long.
 */
function dataRule(to: Op, { op: from, steps }: Use, units: Units): Rule | undefined {
  const [source, reader] = [units.of[from.index], units.of[to.index]];
  if (!source) return undefined;
  const ticks = Math.ceil(TICKS * reader.delay);
  const clocked = (cycles: number, back: number): Rule => ({
    from,
    to,
    ticks: ticks + TICKS * cycles,
    steps: back,
    clocked: true,
  });
  if (steps > 0) return clocked(1, steps);
  if (isRegister(source)) return clocked(1, 1);
  if (source.loop === undefined || source.loop !== reader.loop) return { from, to, ticks: 0, steps, clocked: true };
  if (from.action.op === 'load') return clocked(LOAD_CYCLES, 0);
  return !source.group && source.members.length > 1 ? clocked(1, 0) : { from, to, ticks, steps, clocked: false };
}

/** Raises the times as little as meets the rules. Where nothing does, returns a loop of rules that cannot be met. */
export function earliest(line: Timeline, rules: readonly Rule[]): Rule[] | undefined {
  const causes: Rule[] = [];
  const before = new Int32Array(line.ticks.length).fill(-1);
  for (let pass = 0; ; pass++) {
    let isRising = false;
    for (const rule of rules) {
      const slack = line.slackOf(rule);
      if (slack >= 0) continue;
      const variable = line.variableOf(rule.to);
      line.ticks[variable] -= slack;
      [causes[variable], before[variable], isRising] = [rule, line.variableOf(rule.from), true];
    }
    if (!isRising) return undefined;
    const loop = pass >= MAX_PASSES ? cycleOf(before) : undefined;
    if (loop) return loop.map((variable) => causes[variable]);
  }
}
