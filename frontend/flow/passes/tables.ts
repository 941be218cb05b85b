/**
 * Makes lookups of the reads of a constant array, where each can have a copy of its own. They then need no port.
 *
 *     x = read sbox[i]   →   x = lookup sbox[i]
 */
import { REGISTER_PAGES } from '../regions/placement.js';
import { rangeOfValues, typeOfRange } from '../../dataflow/ranges.js';
import type { Depths } from '../../room.js';
import { isAccess, type FlowGraph } from '../ssa/graph.js';

/** Memory cells, for all the copies of one table. */
const MOST_CELLS = 4;

export function lookUpTables(graph: FlowGraph, depths: Depths): void {
  const accesses = graph.values().filter(isAccess);
  graph.procedure.arrays.forEach(({ scope, length = 0, initial = [], external }, array) => {
    const own = accesses.filter(({ operation }) => operation.array === array);
    if (scope !== 'local' || external || own.some(({ operation }) => operation.op === 'write')) return;
    const bytes = Math.ceil(typeOfRange(rangeOfValues([0n, ...initial])).bits / 8);
    const cells = bytes * Math.ceil(length / depths.memory) * own.length;
    if (length > REGISTER_PAGES * depths.register && cells > MOST_CELLS) return;
    for (const read of own) Object.assign(read, { operation: { op: 'lookup', array } });
  });
}
