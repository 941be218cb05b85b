import type { Kernel } from '../../frontend/graph.js';
import { nodesReadBy, targetName } from '../effects.js';
import type { Origin } from '../netlist.js';

/** What to call each node's cells: its own name in the source, or that of the nearest value or port that it feeds. */
export function originsOf(kernel: Kernel): Origin[] {
  const names = kernel.nodes.map((node) => node.name);
  const pending = names.flatMap((name, id) => (name === undefined ? [] : [id]));
  const feed = (name: string, ids: readonly number[]): void => {
    for (const id of ids) {
      if (names[id] !== undefined) continue;
      names[id] = name;
      pending.push(id);
    }
  };
  for (const effect of kernel.effects) feed(targetName(kernel, effect), nodesReadBy(effect));
  for (const result of kernel.results) feed(result.name, [result.value]);
  feed('done', [kernel.done]);
  for (const id of pending) feed(names[id]!, kernel.nodes[id].args);
  return kernel.nodes.map(({ span }, id) => ({ name: names[id] ?? kernel.name, span }));
}
