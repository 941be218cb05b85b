/** Cuts a kernel into the smallest pieces that must each lie in one context, in an order in which they can run. */
import { Graph } from '@dagrejs/graphlib';
import type { Effect, GraphNode, Kernel, NodeId } from '../../../frontend/graph.js';
import { argumentsOf, components, nodesReadBy, targetKey } from '../../../mapper/index.js';

export interface Piece {
  readonly nodes: readonly NodeId[];
  /** Indices into the kernel's effects and results. */
  readonly effects: readonly number[];
  readonly results: readonly number[];
}

export interface Pieces {
  readonly pieces: readonly Piece[];
  /** Nodes that each context makes for itself: constants, loop control, and inputs that the host can supply again. */
  readonly repeatable: ReadonlySet<NodeId>;
  /** How many pieces the first context must hold, to know when the launch ends. */
  readonly ending: number;
}

/** The most operations that loop control may take, and still be cheaper to repeat than to hand over. */
const MAX_CONTROL = 32;
const COSTLY = new Set(['mul', 'lookup', 'macro', 'input', 'read', 'load']);

/** The node that says when an input stream moves on. */
export function takeEnableOf({ effects }: Kernel, stream: number): NodeId {
  return effects.find((effect) => effect.op === 'take' && effect.stream === stream)!.enable;
}

export function piecesOf(kernel: Kernel): Pieces {
  const repeatable = repeatableNodes(kernel);
  const graph = dependenciesOf(kernel, repeatable);
  // Depth first, so that a value's readers follow soon after it and few values cross any cut.
  const from = (roots: readonly string[]): string[][] => components(roots, (vertex) => graph.successors(vertex) ?? []);
  const end = repeatable.has(kernel.done) ? [] : [`n${kernel.done}`];
  const ending = from(end).length;
  const ordered = from([...end, ...graph.nodes().filter((vertex) => !vertex.startsWith('n'))]);

  const numbered = (members: readonly string[], prefix: string): number[] =>
    members.filter((member) => member.startsWith(prefix)).map((member) => Number(member.slice(1)));
  const pieces = ordered.map((members) => ({
    nodes: numbered(members, 'n'),
    effects: numbered(members, 'e'),
    results: numbered(members, 'r'),
  }));
  return { pieces, repeatable, ending };
}

function repeatableNodes(kernel: Kernel): Set<NodeId> {
  const { nodes } = kernel;
  const isControl = (root: NodeId): boolean => {
    const cone = new Set([root]);
    for (const id of cone) {
      if (COSTLY.has(nodes[id].op) || cone.size > MAX_CONTROL) return false;
      for (const arg of nodes[id].args) if (nodes[arg].op !== 'const') cone.add(arg);
    }
    return true;
  };
  const isRepeatable = (node: GraphNode, id: NodeId): boolean =>
    isControl(node.op === 'input' ? takeEnableOf(kernel, node.stream) : id);
  return new Set(nodes.flatMap((node, id) => (isRepeatable(node, id) ? [id] : [])));
}

/** Whether a node's value depends on an effect of an earlier step. */
function sees(node: GraphNode, effect: Effect): boolean {
  if (effect.op === 'take') return node.op === 'input' && node.stream === effect.stream;
  if (effect.op === 'write') return node.op === 'read' && node.buffer === effect.buffer;
  const ordered = node.op === 'load' ? node.ordered : undefined;
  return effect.op === 'store' && ordered !== undefined && (effect.groups ?? []).includes(ordered.group);
}

/** Vertices are nodes (`n1`), effects (`e1`) and results (`r1`). Those that must stay together need each other. */
function dependenciesOf({ nodes, effects, results }: Kernel, repeatable: ReadonlySet<NodeId>): Graph {
  const graph = new Graph();
  const needs = (vertex: string, ids: readonly NodeId[]): void => {
    graph.setNode(vertex);
    for (const id of ids) if (!repeatable.has(id)) graph.setEdge(vertex, `n${id}`);
  };
  const join = (a: string, b: string): unknown => graph.setEdge(a, b).setEdge(b, a);
  const nodesWhere = (test: (node: GraphNode) => boolean): NodeId[] =>
    nodes.flatMap((node, id) => (test(node) && !repeatable.has(id) ? [id] : []));

  const latest = new Map<string, string>();
  effects.forEach((effect, index) => {
    const vertex = `e${index}`;
    const users = nodesWhere((node) => sees(node, effect));
    if (effect.op === 'take' && users.length === 0) return;
    // A store must not overtake a load of the same byte.
    needs(vertex, [...nodesReadBy(effect), ...nodesWhere((node) => effect.op === 'store' && node.op === 'load')]);
    for (const user of users) join(vertex, `n${user}`);
    const target = targetKey(effect);
    if (latest.has(target)) join(vertex, latest.get(target)!);
    latest.set(target, vertex);
  });
  results.forEach(({ value }, index) => needs(`r${index}`, [value]));
  for (const id of nodesWhere(() => true)) needs(`n${id}`, argumentsOf(nodes[id]));

  // A value that is only cut down stays with that cut, so that no more bits are made or handed over than are used.
  for (const id of nodesWhere(({ op }) => op === 'wrap' || op === 'shr' || op === 'clamp')) {
    const source = `n${nodes[id].args[0]}`;
    if (graph.hasNode(source) && graph.predecessors(source)!.length === 1) join(source, `n${id}`);
  }
  return graph;
}
