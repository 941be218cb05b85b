import { evaluateOperation } from '../dataflow/operations.js';
import type { Fragment, NodeId } from '../graph.js';

/** The result of a macrocell's behaviour in each of a run of steps, given its arguments in each. */
export function evaluateFragment({ nodes, result }: Fragment, steps: readonly (readonly bigint[])[]): bigint[] {
  const queues = new Map<NodeId, bigint[]>();
  nodes.forEach((node, id) => {
    if (node.op === 'delay') queues.set(id, Array<bigint>(node.steps).fill(nodes[node.args[2]].range.lo));
  });
  const values: bigint[] = [];
  return steps.map((args) => {
    nodes.forEach((node, id) => {
      if (node.op === 'argument') values[id] = args[node.index];
      else if (node.op === 'delay') values[id] = queues.get(id)![0];
      else {
        values[id] = evaluateOperation(
          node,
          node.args.map((arg) => values[arg]),
        );
      }
    });
    for (const [id, queue] of queues) {
      const [value, enable] = nodes[id].args;
      if (values[enable] === 0n) continue;
      queue.push(values[value]);
      queue.shift();
    }
    return values[result];
  });
}
