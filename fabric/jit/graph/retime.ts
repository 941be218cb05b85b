/**
 * Undoes the pipelining: nodes run some cycles ahead, so that the registers between them fall together before the
 * effects, or vanish. What the first cycles would have made of the old registers becomes the initial values of the new ones.
 *
 *     emit(delay(and(delay(x), delay(y))))  →  emit(delay(delay(and(x, y))))
 */
import { range } from '../../device.js';
import { bitOf, positionOf, type Bit, type Graph, type Node } from './graph.js';
import { chooseLeads } from './leads.js';
import { Lines } from './lines.js';
import { ENDING, findVertices } from './network.js';
import { Prologue } from './prologue.js';
import { openingOf, Taps, type Tap } from './taps.js';

export function retime(graph: Graph, nodes: readonly Node[]): void {
  const taps = new Taps(graph, nodes);
  const { network, vertexOf } = findVertices(graph, nodes, taps);
  const chosen = chooseLeads(network);
  if (chosen.every((lead) => lead === 0)) return;

  const vertices = [...vertexOf.keys()];
  const leads = new Map(vertices.map((node) => [node, chosen[vertexOf.get(node)!]]));
  if (chosen[ENDING] > 0) {
    const effects = graph.effects.filter((effect) => vertexOf.get(effect) === ENDING);
    graph.ahead = { lead: chosen[ENDING], effects: new Set(effects.map(({ id }) => id)) };
  }
  const prologue = new Prologue(graph, taps, leads);
  const early = new Map(vertices.map((node) => [node, ahead(graph, node, leads.get(node)!, prologue)]));
  const lines = new Lines(graph);
  const read = (tap: Tap, lead: number): (() => Bit) => {
    const source = graph.nodeOf(tap.bit);
    const age = (leads.has(source) ? tap.initial.length + leads.get(source)! : openingOf(tap)) - lead;
    const initial = range(Math.max(0, age)).map((cycle) => prologue.read(tap, lead + cycle));
    const bit = bitOf(early.get(source) ?? source, positionOf(tap.bit)) ^ (tap.bit & 1);
    return lines.tap({ bit, initial });
  };
  const operands = vertices.map((node) =>
    taps.operands.get(node)!.map((word) => word.map((tap) => read(tap, leads.get(node)!))),
  );
  lines.build();
  vertices.forEach(
    (node, vertex) => (early.get(node)!.args = operands[vertex].map((word) => word.map((bit) => bit()))),
  );
  graph.changes++;
}

/** It has no operands yet, unless it is an effect: those change in place, as nothing reads them. */
function ahead(graph: Graph, node: Node, lead: number, prologue: Prologue): Node {
  if (node.width === 0) return node;
  const { op, width, index, offset, table } = node;
  const initial = op === 'delay' ? prologue.stages(node, lead).map((word) => [...word]) : [];
  return graph.add(op, width, [], { index, offset, table, initial });
}
