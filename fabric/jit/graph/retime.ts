/**
 * Undoes the pipelining: nodes run some cycles ahead, so that the registers between them fall together before the
 * effects. What the first cycles would have made of the old registers becomes the initial values of the new ones.
 *
 *     emit(delay(and(delay(x), delay(y))))  →  emit(delay(delay(and(x, y))))
 */
import { range } from '../../device.js';
import { ANY, bitOf, HIGH, positionOf, repeated, wordOf } from './graph.js';
import type { Bit, Graph, Node, Word } from './graph.js';
import { chooseLeads } from './leads.js';
import { ENDING, findVertices } from './network.js';
import { Prologue } from './prologue.js';
import { openingOf, Taps, type Tap } from './taps.js';

export function retime(graph: Graph, nodes: readonly Node[]): void {
  const taps = new Taps(graph, nodes);
  const { network, vertexOf } = findVertices(graph, nodes, taps);
  const chosen = chooseLeads(network);
  if (chosen.every((lead) => lead === 0)) return;

  const vertices = [...vertexOf.keys()];
  const prologue = new Prologue(graph, taps);
  const leads = new Map(vertices.map((node) => [node, chosen[vertexOf.get(node)!]]));
  if (chosen[ENDING] > 0) {
    const effects = graph.effects.filter((effect) => vertexOf.get(effect) === ENDING);
    graph.ahead = { lead: chosen[ENDING], effects: new Set(effects.map(({ id }) => id)) };
  }
  const early = new Map(vertices.map((node) => [node, ahead(graph, node, leads.get(node)!, prologue)]));
  const lines = new Lines(graph);
  /** It gives the bit once all lines are built. */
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

/** It has no operands yet, unless it is the node itself. */
function ahead(graph: Graph, node: Node, lead: number, prologue: Prologue): Node {
  if (lead === 0 || node.width === 0) return node;
  const { op, width, index, offset, table } = node;
  const initial = op === 'delay' ? prologue.stages(node, lead).map((word) => [...word]) : [];
  return graph.add(op, width, [], { index, offset, table, initial });
}

/** A chain of registers behind one node. */
interface Line {
  /** By age, from 1: what it starts with. */
  readonly past: Bit[][];
  /** By age, where it is read. */
  readonly outputs: Map<number, Word>;
}

/** The taps of a node share a line, if they agree on its initial values. */
class Lines {
  private readonly bySource = new Map<Node, Line[]>();

  constructor(private readonly graph: Graph) {}

  tap({ bit, initial }: Tap): () => Bit {
    if (initial.length === 0) return () => bit;
    const [source, at] = [this.graph.nodeOf(bit), positionOf(bit)];
    const past = initial.map((first) => first ^ (bit & 1)).reverse();
    const lines = this.bySource.get(source) ?? [];
    this.bySource.set(source, lines);
    const fits = (line: Line): boolean =>
      past.every((first, age) => [first, ANY].includes(line.past[age]?.[at] ?? ANY));
    if (!lines.some(fits)) lines.push({ past: [], outputs: new Map() });
    const line = lines.find(fits)!;
    past.forEach((first, age) => ((line.past[age] ??= repeated(ANY, source.width))[at] = first));
    line.outputs.set(past.length, []);
    return () => line.outputs.get(past.length)![at] ^ (bit & 1);
  }

  build(): void {
    for (const [source, lines] of this.bySource) {
      for (const { past, outputs } of lines) {
        let [word, reached]: [Word, number] = [wordOf(source), 0];
        for (const age of [...outputs.keys()].sort((a, b) => a - b)) {
          word = this.graph.word('delay', source.width, [word, [HIGH]], {
            initial: past.slice(reached, age).reverse(),
          });
          outputs.set(age, word);
          reached = age;
        }
      }
    }
  }
}
