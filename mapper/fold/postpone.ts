/** Moves operations later where their operands are cheaper to keep than their results. */
import { groupBy, sumOf } from '../collections.js';
import { bytesIn, bytesRead, hullOf } from './costs.js';
import type { Op } from './operations.js';
import { TICKS, type Rule, type Timeline } from './rules.js';
import { isRegister, type Unit, type Units } from './units.js';

const MAX_PASSES = 64;

export function postpone(line: Timeline, rules: readonly Rule[]): void {
  const { units } = line;
  const steady = steadyUnits(units);
  const leaving = groupBy(
    rules.filter(({ from, to }) => line.variableOf(from) !== line.variableOf(to)),
    ({ from }) => line.variableOf(from),
  );
  const willing = units.all.filter((unit) => prefersLate(unit, units, steady));
  const variables = [...new Set(willing.flatMap(({ members }) => members.map((op) => line.variableOf(op))))];
  const movable = variables.filter((variable) => leaving.has(variable)).sort((a, b) => b - a);
  for (let pass = 0, moved = true; moved && pass < MAX_PASSES; pass++) {
    moved = false;
    for (const variable of movable) {
      const cycles = Math.floor(Math.min(...leaving.get(variable)!.map((rule) => line.slackOf(rule))) / TICKS);
      line.ticks[variable] += TICKS * cycles;
      moved ||= cycles > 0;
    }
  }
}

/** Those that keep their value for most of a step at no cost. */
function steadyUnits({ all, of }: Units): Set<Unit> {
  const steady = new Set(all.filter(isRegister));
  const isSteady = ({ op, steps }: Op['args'][number]): boolean =>
    !of[op.index] || steps > 0 || steady.has(of[op.index]);
  for (const unit of all) {
    const [op, ...others] = unit.members;
    if (others.length === 0 && unit.loop === undefined && op.args.every(isSteady)) steady.add(unit);
  }
  return steady;
}

function prefersLate(unit: Unit, { of }: Units, steady: ReadonlySet<Unit>): boolean {
  const { members } = unit;
  if (['emit', 'write', 'store', 'end'].includes(members.at(-1)!.action.op)) return false;
  const isFleeting = (op: Op, position: number): boolean => {
    const { op: source, steps } = op.args[position];
    return of[source.index] !== undefined && steps === 0 && !steady.has(of[source.index]);
  };
  const fleeting = sumOf(members[0].args.keys(), (at) =>
    members.some((op) => isFleeting(op, at)) ? bytesRead(members, at) : 0,
  );
  return fleeting <= (isRegister(unit) ? 0 : bytesIn(hullOf(members)));
}
