/** What the rewrites ask about a kernel's graph. */
import { evaluateOperation } from '../../frontend/dataflow/operations.js';
import { contains, exactly, maximum, minimum } from '../../frontend/dataflow/ranges.js';
import type { GraphNode, Kernel, NodeId } from '../../frontend/graph.js';
import { bytesFor, widthOf } from '../lower/bits.js';
import { rootsOf } from '../lower/lower-kernel.js';
import { argumentsOf } from '../lower/patterns.js';

/** Stands among a node's readers for an effect, a result or the end of the launch. */
export const WORLD = -1;

export class Survey {
  readonly nodes: readonly GraphNode[];
  /** The nodes that take cells or wires, in order. */
  readonly live: readonly NodeId[];
  /** With a reader once for each time that it reads. */
  readonly readers: readonly (readonly NodeId[])[];

  constructor(readonly kernel: Kernel) {
    const { nodes } = kernel;
    const readers = nodes.map((): NodeId[] => []);
    const pending = rootsOf(kernel).map(({ node }) => [node, WORLD]);
    for (const [id, reader] of pending) {
      if (readers[id].push(reader) === 1) pending.push(...argumentsOf(nodes[id]).map((arg) => [arg, id]));
    }
    this.nodes = nodes;
    this.readers = readers;
    this.live = [...nodes.keys()].filter((id) => readers[id].length > 0);
  }

  constant(id: NodeId | undefined): bigint | undefined {
    const node = id === undefined ? undefined : this.nodes[id];
    return node?.op === 'const' ? node.value : undefined;
  }

  /** A node's arguments, if it is that operation. */
  argsOf(id: NodeId, op: GraphNode['op']): readonly NodeId[] | undefined {
    return this.nodes[id].op === op ? this.nodes[id].args : undefined;
  }

  width(id: NodeId): number {
    return widthOf(this.nodes[id].range);
  }

  bytes(id: NodeId): number {
    return bytesFor(this.width(id));
  }

  /** The `roots`, and the nodes of the same step that would go if they went. */
  ownedBy(roots: readonly NodeId[], admits: (id: NodeId) => boolean = () => true): Set<NodeId> {
    const owned = new Set(roots);
    for (const id of owned) {
      const { op, args } = this.nodes[id];
      if (op === 'delay' || op === 'counter') continue;
      for (const arg of args) {
        if (admits(arg) && this.readers[arg].every((reader) => owned.has(reader))) owned.add(arg);
      }
    }
    return owned;
  }

  /** Works a node out from values for the `leaves` that decide it. Values that those never take give anything in its range. */
  evaluator(root: NodeId, leaves: readonly NodeId[]): (given: readonly bigint[]) => bigint {
    const { nodes } = this;
    const cone = new Set([root]);
    for (const id of cone) if (!leaves.includes(id)) nodes[id].args.forEach((arg) => cone.add(arg));
    const order = [...cone].filter((id) => !leaves.includes(id)).sort((a, b) => a - b);
    return (given) => {
      const values = new Map(leaves.map((id, at) => [id, given[at]]));
      for (const id of order) {
        const node = nodes[id];
        const args = node.args.map((arg) => values.get(arg)!);
        const isShift = node.op === 'shl' || node.op === 'shr';
        const isWild = isShift && !contains(nodes[node.args[1]].range, exactly(args[1]));
        values.set(id, (!isWild && evaluateOperation(node, args)) || 0n);
      }
      const { lo, hi } = nodes[root].range;
      return minimum(maximum(values.get(root)!, lo), hi);
    };
  }

  /** Roughly how many cells some nodes take. */
  cells(ids: Iterable<NodeId>): number {
    return [...ids].reduce((cells, id) => cells + this.cellsOfOne(id), 0);
  }

  private cellsOfOne(id: NodeId): number {
    const { op, args } = this.nodes[id];
    const bytes = Math.max(1, ...args.map((arg) => this.bytes(arg)));
    if (op === 'mul') return 2 * this.bytes(args[0]) * this.bytes(args[1]);
    if (op === 'shl' || op === 'shr') return this.constant(args[1]) === undefined ? 2 * bytes : 0.5;
    if (op === 'xor') return this.constant(args[1]) === undefined && this.width(id) > 1 ? 3 * bytes : 1;
    if (op === 'lookup') return this.bytes(id) * (this.width(args[0]) > 4 ? 4 : 1);
    if (op === 'and' && this.constant(args[1]) !== undefined) return 0.5;
    return bytes * (CELLS_A_BYTE[op] ?? 0);
  }
}

const CELLS_A_BYTE: Partial<Record<GraphNode['op'], number>> = {
  ...{ add: 1, sub: 1, and: 1, or: 1, lt: 1, select: 1, abs: 1 },
  ...{ eq: 2, min: 2, max: 2, clamp: 2 },
};

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}
