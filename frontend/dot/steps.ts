/** The nodes that compute, each with its opcode and its operands in their places. */
import type { Assumptions } from './assumptions.js';
import { constantOf } from './constants.js';
import { hasOperation, opcodeOf } from './opcodes.js';
import { placeOperands } from './operands.js';
import type { DotEdge, DotNode } from './read.js';
import type { Step } from './types.js';

export function stepsOf(all: readonly DotNode[], assumptions: Assumptions): Step[] {
  const steps = new Map(
    withoutDrawing(all, assumptions).map((node): [DotNode, Step] => {
      const opcode = opcodeOf(node);
      return [node, { node, opcode, constant: opcode.kind === 'const' ? constantOf(node) : undefined, operands: [] }];
    }),
  );
  for (const step of steps.values()) dropOrdering(step, steps, assumptions);
  dropBranches(steps, assumptions);
  for (const step of steps.values()) placeOperands(step, steps, assumptions);
  return [...steps.values()];
}

function withoutDrawing(nodes: readonly DotNode[], assumptions: Assumptions): DotNode[] {
  const isInvisible = ({ attributes }: DotEdge): boolean =>
    /invis/.test(attributes.get('style') ?? '') && !attributes.has('operand');
  for (const node of nodes) {
    for (const { from } of node.incoming.filter(isInvisible)) assumptions.add('drawing', `${from.id} -> ${node.id}`);
    node.incoming = node.incoming.filter((edge) => !isInvisible(edge));
  }
  const sources = new Set(nodes.flatMap(({ incoming }) => incoming.map(({ from }) => from)));
  const computes = (node: DotNode): boolean => hasOperation(node) || sources.has(node) || node.incoming.length > 0;
  for (const node of nodes) if (!computes(node)) assumptions.add('drawing', node.id);
  return nodes.filter(computes);
}

/** Such an edge says so, or comes from a store to an access that has its operands without it. */
function dropOrdering({ node, opcode }: Step, steps: ReadonlyMap<DotNode, Step>, assumptions: Assumptions): void {
  const isFull = node.incoming.length > ({ load: 1, store: 2 }[opcode.kind as string] ?? Infinity);
  const carriesValue = ({ from, attributes }: DotEdge): boolean =>
    !/^k?alias$/i.test(attributes.get('kind') ?? '') && !(isFull && steps.get(from)!.opcode.kind === 'store');
  for (const edge of node.incoming) if (!carriesValue(edge)) assumptions.add('ordering');
  node.incoming = node.incoming.filter(carriesValue);
}

/** Removes the branches, and then each node whose only users have been removed. */
function dropBranches(steps: Map<DotNode, Step>, assumptions: Assumptions): void {
  const users = new Map<DotNode, number>();
  for (const node of steps.keys()) for (const { from } of node.incoming) users.set(from, (users.get(from) ?? 0) + 1);
  const dropped = new Set([...steps.values()].filter(({ opcode }) => opcode.kind === 'branch').map(({ node }) => node));
  for (const node of dropped) {
    assumptions.add('branch', node.id);
    for (const { from } of node.incoming) {
      users.set(from, users.get(from)! - 1);
      if (users.get(from) === 0 && !['output', 'store'].includes(steps.get(from)!.opcode.kind)) dropped.add(from);
    }
  }
  for (const node of dropped) steps.delete(node);
  for (const node of steps.keys()) node.incoming = node.incoming.filter(({ from }) => !dropped.has(from));
}
