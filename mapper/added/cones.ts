/**
 * The parts of a graph that one cell might do: a node, as a function of at most two others.
 * After Cong, Wu and Ding, "Cut ranking and pruning", FPGA 1999.
 */
import { isPure } from '../../frontend/dataflow/operations.js';
import type { Fragment, GraphNode, NodeId } from '../../frontend/graph.js';

/** The nodes that decide another, in order. Constants do not count. */
export type Cut = readonly NodeId[];

const MAX_CUTS = 64;
export const MAX_CONE_NODES = 128;

/** A macrocell that the source calls by name stays as it is. */
function isInner(node: GraphNode): boolean {
  return isPure(node) && node.op !== 'macro';
}

/** For each node, its cuts of one or two nodes: those of one first, and then the nearest. */
export function cutsOf(nodes: readonly GraphNode[]): Cut[][] {
  const cuts: Cut[][] = [];
  for (const node of nodes) {
    let found: Cut[] = isInner(node) ? [[]] : [];
    for (const arg of isInner(node) ? node.args : []) {
      if (nodes[arg].op === 'const') continue;
      const merged = found.flatMap((cut) => [[arg], ...cuts[arg]].map((other) => [...new Set([...cut, ...other])]));
      const small = merged.filter(({ length }) => length <= 2).map((cut) => cut.sort((a, b) => a - b));
      found = [...new Map(small.map((cut) => [cut.join(), cut])).values()];
    }
    const ranked = found.filter(({ length }) => length > 0).sort((a, b) => a.length - b.length || b[0] - a[0]);
    cuts.push(ranked.slice(0, MAX_CUTS));
  }
  return cuts;
}

/** The nodes from `root` back to, but without, the leaves, in order. Undefined if they are too many. */
export function coneOf(nodes: readonly GraphNode[], root: NodeId, leaves: Cut): NodeId[] | undefined {
  const cone = new Set([root]);
  for (const id of cone) {
    for (const arg of nodes[id].args) if (!leaves.includes(arg)) cone.add(arg);
    if (cone.size > MAX_CONE_NODES) return undefined;
  }
  return [...cone].sort((a, b) => a - b);
}

/** The part of a cone that nothing outside it reads, with the constants. */
export function ownedPart(nodes: readonly GraphNode[], readers: readonly number[], cone: readonly NodeId[]): NodeId[] {
  const reads = new Map<NodeId, number>();
  const isOwned = (id: NodeId, at: number): boolean => {
    if (at > 0 && (!reads.has(id) || (nodes[id].op !== 'const' && reads.get(id)! < readers[id]))) return false;
    for (const arg of nodes[id].args) reads.set(arg, (reads.get(arg) ?? 0) + 1);
    return true;
  };
  return cone.toReversed().filter(isOwned).reverse();
}

/** A cone on its own. Its first nodes are arguments, which stand for the `leaves`: by default, all that it reads. */
export function fragmentOf(nodes: readonly GraphNode[], cone: readonly NodeId[], leaves?: Cut): Fragment {
  leaves ??= [...new Set(cone.flatMap((id) => nodes[id].args))].filter((id) => !cone.includes(id));
  const places = new Map([...leaves, ...cone].map((id, at) => [id, at]));
  const inputs = leaves.map((id, index): GraphNode => {
    const { range, span } = nodes[id];
    return { op: 'argument', index, args: [], range, span };
  });
  const inner = cone.map((id) => ({ ...nodes[id], args: nodes[id].args.map((arg) => places.get(arg)!) }));
  return { nodes: [...inputs, ...inner], result: places.size - 1 };
}

export function argumentsIn({ nodes }: Fragment): GraphNode[] {
  return nodes.filter(({ op }) => op === 'argument');
}

const tableKeys = new WeakMap<readonly bigint[], string>();

/** Equal for fragments that do the same operations in the same order, whatever their ranges. */
export function shapeOf({ nodes }: Fragment): string {
  const settings = (node: GraphNode): string => {
    if (node.op === 'const') return `${node.value}`;
    if (node.op === 'wrap') return `${node.bits} ${node.signed}`;
    if (node.op !== 'lookup') return '';
    if (!tableKeys.has(node.table)) tableKeys.set(node.table, node.table.join());
    return tableKeys.get(node.table)!;
  };
  return nodes.map((node) => `${node.op} ${settings(node)} ${node.args}`).join(';');
}

/** The same, with their ranges. */
export function signatureOf(fragment: Fragment): string {
  return `${shapeOf(fragment)} ${fragment.nodes.map(({ range }) => `${range.lo}..${range.hi}`)}`;
}
