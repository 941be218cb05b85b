/**
 * Replaces arithmetic that only three or four flags steer with a table, which those flags address.
 *
 *     x = a ? 5 : 9; x = b ? x + 3 : x >> 1; y = c ? -x : x   →   y = table[a | b << 1 | c << 2]
 */
import { isPure } from '../../frontend/dataflow/operations.js';
import { BOOLEAN, contains } from '../../frontend/dataflow/ranges.js';
import type { Term } from '../../frontend/dataflow/terms.js';
import type { Kernel, NodeId } from '../../frontend/graph.js';
import { ADDRESS_BITS } from '../lower/tabulate.js';
import { adopt, type Judge } from './judge.js';
import type { Rule } from './rebuild.js';
import { groupBy, Survey } from './survey.js';

/** The cells that join the flags. */
const ADDRESS_CELLS = 2;

export function tabulateFlags(kernel: Kernel, judge: Judge): Kernel {
  const survey = new Survey(kernel);
  const flags = flagsOf(survey);
  const isInner = (id: NodeId): boolean => flags.has(id) && !flags.get(id)!.includes(id);
  const ends = survey.live.filter((id) => isInner(id) && survey.width(id) > 1 && !survey.readers[id].every(isInner));
  const rules = new Map<NodeId, Rule>();
  for (const group of groupBy(ends, (id) => String(flags.get(id))).values()) {
    const index = flags.get(group[0])!;
    const tables = group.reduce((cells, id) => cells + survey.bytes(id), 0);
    if (index.length < 3 || survey.cells(survey.ownedBy(group, isInner)) <= ADDRESS_CELLS + tables) continue;
    for (const id of group) {
      rules.set(id, (to) => {
        const bits = index.map((flag, at) => to.graph.binary('shl', to.term(flag), BigInt(at)));
        const address = bits.reduce<Term>((a, b) => to.graph.or(a, b), 0n);
        return to.at(id).lookup(tableOf(survey, id, index), address, survey.nodes[id].name ?? 'table');
      });
    }
  }
  return adopt(kernel, judge, [rules]);
}

/** The flags that decide each node, if they are few. A flag that no others decide stands for itself. */
function flagsOf(survey: Survey): Map<NodeId, NodeId[]> {
  const flags = new Map<NodeId, NodeId[]>();
  for (const id of survey.live) {
    const node = survey.nodes[id];
    if (node.op === 'const') continue;
    const read = node.args.filter((arg) => survey.constant(arg) === undefined);
    const all = [...new Set(read.flatMap((arg) => flags.get(arg) ?? []))].sort((a, b) => a - b);
    const follows = isPure(node) && node.op !== 'macro' && read.every((arg) => flags.has(arg));
    if (follows && all.length <= ADDRESS_BITS) flags.set(id, all);
    else if (contains(BOOLEAN, node.range)) flags.set(id, [id]);
  }
  return flags;
}

function tableOf(survey: Survey, root: NodeId, index: readonly NodeId[]): bigint[] {
  const evaluate = survey.evaluator(root, index);
  return Array.from({ length: 2 ** index.length }, (_, entry) =>
    evaluate(index.map((_, at) => BigInt((entry >> at) & 1))),
  );
}
