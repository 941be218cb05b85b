/**
 * What may run ahead, and how far. An effect may do so by the cycles in which it is sure to be idle at the start.
 *
 * The done flag, the stores, the loads that those could disturb, and the outputs move as one, so a launch's stores stop
 * where they did. The other effects only count or report, and catch up after the done flag has risen.
 */
import type { Graph, Node } from './graph.js';
import { MAX_LEAD, type Edge, type Network } from './leads.js';
import type { Levels } from './levels.js';
import { initialState, levelsIn, nextState } from './simulation.js';
import { openingOf, type Taps } from './taps.js';

export interface Vertices {
  readonly network: Network;
  readonly vertexOf: ReadonlyMap<Node, number>;
}

/** The vertex of all that moves with the done flag. */
export const ENDING = 0;

const WITH_ENDING = new Set<Node['op']>(['done', 'storeMemory', 'storeExternal', 'memory', 'external']);

/** `nodes` are the live ones. */
export function findVertices(graph: Graph, nodes: readonly Node[], taps: Taps): Vertices {
  const states = [initialState(graph, nodes)];
  const levels: Levels[] = [];
  const quietCycles = ({ op, args }: Node): number => {
    if (op === 'memory' || op === 'external') return MAX_LEAD;
    for (let cycle = 0; cycle < MAX_LEAD; cycle++) {
      states[cycle] ??= nextState(graph, states[cycle - 1], levels[cycle - 1]);
      const { value, unknown } = (levels[cycle] ??= levelsIn(graph, states[cycle])).read(args[args.length - 1]);
      if (value || unknown) return cycle;
    }
    return MAX_LEAD;
  };

  const most = [graph.ahead.lead > 0 ? 0 : MAX_LEAD];
  const vertexOf = new Map<Node, number>();
  for (const node of taps.operands.keys()) {
    if (node.op === 'delay' || taps.isFunction(node)) {
      vertexOf.set(node, most.push(MAX_LEAD) - 1);
    } else if (WITH_ENDING.has(node.op) || (node.op === 'emit' && quietCycles(node) > 0)) {
      most[ENDING] = Math.min(most[ENDING], quietCycles(node));
      vertexOf.set(node, ENDING);
    } else {
      vertexOf.set(node, most.push(0) - 1);
    }
  }

  const edges = new Map<string, Edge>();
  const openings: Omit<Edge, 'from'>[] = [];
  for (const [node, to] of vertexOf) {
    for (const tap of taps.operands.get(node)!.flat()) {
      const [from, age] = [vertexOf.get(graph.nodeOf(tap.bit)), tap.initial.length];
      if (from !== undefined) edges.set(`${from} ${to} ${age}`, { from, to, age });
      else if (age > 0) openings.push({ to, age: openingOf(tap) });
    }
  }
  return { network: { most, edges: [...edges.values()], openings }, vertexOf };
}
