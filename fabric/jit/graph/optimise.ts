/** The order of the graph's passes. */
import { fuse } from './fuse.js';
import type { Graph, Node } from './graph.js';
import { holdBySelecting, lowerFlags, narrowMagnitudes, useIdioms } from './idioms.js';
import { markLive } from './liveness.js';
import { joinProducts } from './products.js';
import { regroupSums } from './regroup.js';
import { retime } from './retime.js';
import { Sharing } from './share.js';
import { simplify } from './simplify.js';
import { splitGates, tabulate, tabulateTests } from './tabulate.js';

/** `nodes` are the live ones, as `markLive` orders them. */
type Pass = (graph: Graph, nodes: readonly Node[]) => void;

/** Wiring can chase itself round a ring of registers for ever, so rounds are limited. */
const MAX_ROUNDS = 12;

/** These need whole numbers rather than bytes, so each works on a graph that has settled. */
const LATE_PASSES: readonly Pass[] = [
  // Before retiming can put a register in the middle of an idiom.
  useIdioms,
  // Before retiming can draw a product's parts apart.
  regroupSums,
  joinProducts,
  // Retiming sees through only those registers that have no enable.
  holdBySelecting,
  retime,
  // Again, now that few registers lie among the parts of an idiom or a product.
  useIdioms,
  narrowMagnitudes,
  regroupSums,
  joinProducts,
  // With fewer nodes, other places for the registers may be cheaper.
  retime,
  joinProducts,
  splitGates,
  // Last, as a table hides the comparison that it stands for.
  tabulateTests,
  lowerFlags,
];

/** Returns the live nodes, as `markLive` orders them. */
export function optimise(graph: Graph): Node[] {
  let nodes = settle(graph);
  for (const pass of LATE_PASSES) if (changes(pass, graph, nodes)) nodes = settle(graph);
  return nodes;
}

/** Folding comes first, since it shows which bytes are really neighbours; fusing then lets their delays be shared. */
export function settle(graph: Graph, passes: readonly Pass[] = [fold, fuse]): Node[] {
  let nodes = markLive(graph);
  for (let turn = 0, idle = 0; idle < passes.length && turn < MAX_ROUNDS * passes.length; turn++) {
    idle = changes(passes[turn % passes.length], graph, nodes) ? 0 : idle + 1;
    if (idle === 0) nodes = markLive(graph);
  }
  return nodes;
}

function changes(pass: Pass, graph: Graph, nodes: readonly Node[]): boolean {
  const before = graph.changes;
  pass(graph, nodes);
  return graph.changes > before;
}

export function fold(graph: Graph, nodes: readonly Node[]): void {
  const sharing = new Sharing(graph);
  for (const node of nodes) {
    if (node.width === 0) continue;
    graph.refresh(node);
    const before = graph.changes;
    simplify(graph, node);
    if (graph.changes === before) tabulate(graph, node);
    if (graph.changes === before || node.op === 'delay') sharing.share(node);
  }
}
