/** Between terms, which point at each other, and the numbered nodes that later stages read. */
import type { Fragment, GraphNode, NodeId, Operation, Span } from '../graph.js';
import type { Builder } from './builder.js';
import { Copier } from './copier.js';
import { exactly } from './ranges.js';
import { reachable } from './settle.js';
import type { Signal, Term } from './terms.js';

/** The nodes that settled roots depend on, constants first, and the id of each root. */
export function numberNodes(roots: readonly Term[], span: Span): { nodes: GraphNode[]; ids: NodeId[] } {
  const signals = reachable(roots);
  const nodes: GraphNode[] = [];
  const ids = new Map<Term, NodeId>();
  for (const user of [...signals, { args: roots, span }]) {
    for (const value of user.args) {
      if (typeof value !== 'bigint' || ids.has(value)) continue;
      ids.set(value, nodes.push({ op: 'const', value, args: [], range: exactly(value), span: user.span }) - 1);
    }
  }
  signals.forEach((signal) => ids.set(signal, ids.size));
  for (const { operation, args, range, name, span } of signals) {
    nodes.push({
      ...(operation as Operation),
      args: args.map((arg) => ids.get(arg)!),
      range,
      span,
      ...(name && { name }),
    });
  }
  return { nodes, ids: roots.map((root) => ids.get(root)!) };
}

/** Inlines a fragment at `span`. Its ranges must have been worked out for these inputs. */
export function spliceFragment(graph: Builder, fragment: Fragment, inputs: readonly Term[], span: Span): Term {
  const replaced = new Map<Signal, Term>();
  const signals = fragment.nodes.map((node, id): Signal => {
    const { range } = node;
    const signal: Signal = { kind: 'signal', id, operation: operationOf(node), args: [], range, promise: range, span };
    if (node.op === 'const') replaced.set(signal, node.value);
    if (node.op === 'argument') replaced.set(signal, inputs[node.index]);
    return signal;
  });
  fragment.nodes.forEach((node, id) => (signals[id].args = node.args.map((arg) => signals[arg])));
  return new Copier(graph, replaced).copy(signals[fragment.result]);
}

const NODE_FIELDS = new Set(['args', 'range', 'name', 'span']);

/** A node's operation alone. */
function operationOf(node: GraphNode): Operation {
  return Object.fromEntries(Object.entries(node).filter(([key]) => !NODE_FIELDS.has(key))) as Operation;
}
