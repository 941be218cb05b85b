/** The order of the graph's passes. */
import { fuse } from './fuse.js';
import type { Graph, Node } from './graph.js';
import { markLive } from './liveness.js';
import { Sharing } from './share.js';
import { simplify } from './simplify.js';
import { tabulate } from './tabulate.js';
import { unwind } from './unwind.js';

/** Wiring can chase itself round a ring of registers for ever, so rounds are limited. */
const MAX_ROUNDS = 24;
/** By then a cell that only shifts shows as wiring. It is done once, as fusing may rightly undo it. */
const UNWINDING_ROUND = 1;

/** Returns the live nodes, as `markLive` orders them. */
export function optimise(graph: Graph): Node[] {
  let nodes = markLive(graph);
  const changes = (pass: (graph: Graph, nodes: readonly Node[]) => void): boolean => {
    const before = graph.changes;
    pass(graph, nodes);
    if (graph.changes > before) nodes = markLive(graph);
    return graph.changes > before;
  };
  for (let round = 0; round < MAX_ROUNDS; round++) {
    // Folding comes first, since it shows which bytes are really neighbours; fusing then lets their delays be shared.
    const folded = changes(fold);
    const unwound = round === UNWINDING_ROUND && changes(unwind);
    if (!changes(fuse) && !folded && !unwound) break;
  }
  return nodes;
}

function fold(graph: Graph, nodes: readonly Node[]): void {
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
