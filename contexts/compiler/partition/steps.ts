import type { GraphNode, Kernel, NodeId } from '../../../frontend/graph.js';

/**
 * The most steps that a launch can make, or Infinity if the graph does not show it. A nest's counters work like an
 * odometer: each moves when the one inside it restarts, and the outermost never restarts.
 */
export function mostSteps({ nodes }: Kernel): number {
  const isConstant = (id: NodeId, value: bigint): boolean => nodes[id].op === 'const' && nodes[id].range.lo === value;
  const counterWhere = (test: (enable: NodeId) => boolean): GraphNode | undefined =>
    nodes.find(({ op, args }) => op === 'counter' && test(args[0]));
  let steps = 1;
  let counter = counterWhere((enable) => isConstant(enable, 1n));
  while (counter) {
    const [enable, restart] = counter.args;
    steps *= Number(counter.range.hi) + 1;
    if (isConstant(restart, 0n)) return steps;
    const isBoth = (id: NodeId): boolean =>
      nodes[id].op === 'and' && [enable, restart].every((arg) => nodes[id].args.includes(arg));
    counter = counterWhere((outer) => (isConstant(enable, 1n) ? outer === restart : isBoth(outer)));
  }
  return Infinity;
}
