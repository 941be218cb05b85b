/**
 * Undoes the sharing that does not pay. A multiplexer costs as much as an adder, so a lone adder is better repeated.
 *
 *     [p q] = [a c] + [b d]   →   p = a + b; q = c + d
 */
import { countDistinct, groupBy, sumOf } from '../collections.js';
import { arityOf, bytesRead, unitCost, type Abilities } from './costs.js';
import type { Binding, Group } from './groups.js';
import { constantOf, portOf, readersOf, type Op } from './operations.js';

/** In cells a byte: taking one lane's value off a shared unit, and a file that gives any of them. */
const TAP = 0.6;
const FILE_ADDRESSES = 3;
const MAX_ROUNDS = 4;

/** How many inputs the multiplexers before each operand have, and what they and their delays cost. */
export function operandCost(
  members: readonly Op[],
  position: number,
  binding: Binding,
): { cells: number; choices: number } {
  const readers = members.filter(({ args }) => position < args.length);
  const bytes = bytesRead(readers, position);
  const constants = readers.filter(({ args }) => constantOf(args[position]) !== undefined);
  const others = readers.filter((reader) => !constants.includes(reader));
  const laneOf = (op: Op): number => binding.get(op)?.lanes.get(op) ?? 0;
  const sources = groupBy(others, ({ args }) => binding.get(args[position].op) ?? args[position].op);
  const taps = sumOf(sources, ([source, served]) => {
    const values = countDistinct(served, ({ args }) => `${args[position].op.index} ${args[position].steps}`);
    const shifts = countDistinct(
      served,
      (op) => `${laneOf(op.args[position].op) - laneOf(op)} ${op.args[position].steps}`,
    );
    const count = Math.min(values, shifts);
    if (count > 1) return Math.min((1 + TAP) * count - 1, 1 + FILE_ADDRESSES / bytes);
    if (served[0].args[position].steps > 0) return TAP;
    return 'lanes' in source && (source.cluster !== binding.get(served[0])?.cluster || shifts > 1) ? TAP : 0;
  });
  const values = countDistinct(constants, ({ args }) => constantOf(args[position]));
  const isClear = values === 1 && constantOf(constants[0].args[position]) === 0n && members[0].action.op === 'add';
  const choices = sources.size + (values > 0 && !isClear ? 1 : 0);
  return { cells: bytes * (taps + Math.max(0, choices - 1) + (values > 1 ? 1 : 0)), choices };
}

/** A multiplier cell counts as `multiplier` cells, which is more than 1 where they are short. */
export function pruneGroups(ops: readonly Op[], binding: Binding, multiplier: number, abilities: Abilities): void {
  const readers = readersOf(ops);
  const costOf = (affected: ReadonlySet<Op>): number =>
    sumOf(new Set([...affected].map((op) => binding.get(op) ?? op)), (unit) => {
      const members = 'lanes' in unit ? unit.members : [unit];
      const positions = Array.from({ length: arityOf(members) }, (_, position) => position);
      return (
        unitCost(members, multiplier, abilities) + sumOf(positions, (at) => operandCost(members, at, binding).cells)
      );
    });
  const dissolveIfCheaper = (groups: readonly Group[]): boolean => {
    const members = groups.flatMap((group) => group.members);
    const affected = new Set([...members, ...members.flatMap(({ index }) => readers[index])]);
    const before = costOf(affected);
    for (const op of members) binding.delete(op);
    if (costOf(affected) <= before) return true;
    for (const group of groups) for (const op of group.members) binding.set(op, group);
    return false;
  };
  const optional = (): Group[] => [...new Set(binding.values())].filter(({ members }) => !portOf(members[0]));
  for (let round = 0, changed = true; changed && round < MAX_ROUNDS; round++) {
    changed = false;
    for (const group of optional().reverse()) changed = dissolveIfCheaper([group]) || changed;
    for (const groups of groupBy(optional(), ({ cluster }) => cluster).values())
      changed = dissolveIfCheaper(groups) || changed;
  }
}
