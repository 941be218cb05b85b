/**
 * Replaces a long calculation on at most eight bits of one value with a table.
 *
 *     the square root of a byte, digit by digit   →   roots[x]
 */
import type { Kernel, NodeId } from '../../frontend/graph.js';
import { ADDRESS_BITS } from '../lower/tabulate.js';
import { adopt, type Judge } from './judge.js';
import type { Proposal } from './rebuild.js';
import { fieldKey, lookUpField, Supports } from './support.js';
import { groupBy, Survey } from './survey.js';

/** A byte of a table in a memory cell, with its loading. */
const MEMORY_CELLS = 6;

export function tabulateNarrow(kernel: Kernel, judge: Judge): Kernel {
  const survey = new Survey(kernel);
  const supports = new Supports(survey);
  const isInner = (id: NodeId): boolean => (supports.fieldOf(id)?.source ?? id) !== id;
  const ends = survey.live.filter((id) => isInner(id) && !survey.readers[id].every(isInner));
  const worthy = [...groupBy(ends, (id) => fieldKey(supports.fieldOf(id)!)).values()].filter((group) => {
    const { from, count } = supports.fieldOf(group[0])!;
    // Lowering itself tabulates the low nibble.
    if (from + count <= ADDRESS_BITS) return false;
    const bytes = group.reduce((sum, id) => sum + survey.bytes(id), 0);
    return survey.cells(survey.ownedBy(group, isInner)) > 1 + bytes * (count <= ADDRESS_BITS ? 1 : MEMORY_CELLS);
  });
  const proposalOf = (groups: readonly NodeId[][]): Proposal =>
    new Map(
      groups.flat().map((id) => {
        const field = supports.fieldOf(id)!;
        return [id, (to) => lookUpField(to, supports.tableOf(id, field), field, survey.nodes[id].name)];
      }),
    );
  const bySize = groupBy(worthy, ([id]) => supports.fieldOf(id)!.count <= ADDRESS_BITS);
  return adopt(kernel, judge, [...bySize.values()].map(proposalOf));
}
