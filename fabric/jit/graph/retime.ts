/**
 * Does work a cycle early where that takes fewer loads and stores. Most pipeline registers then fall together.
 *
 *     delay(and(delay(x), delay(y)))  →  delay(delay(and(x, y)))
 */
import { evaluate, exactly, isPure } from './evaluate.js';
import { constantValue, constantWord, isConstant, nodeIdOf, positionOf, wordOf } from './graph.js';
import type { Bit, Graph, Node, Word } from './graph.js';
import { continuedDelay, neededOperands } from './liveness.js';
import { forwardLive } from './tables.js';

export function retime(graph: Graph, nodes: readonly Node[]): void {
  const readers = new Map(nodes.map((node) => [node, new Set<Node>()]));
  const noteReads = (node: Node): void => sourcesOf(graph, node).forEach((source) => readers.get(source)?.add(node));
  nodes.forEach(noteReads);
  for (const node of nodes.filter(isPure)) {
    graph.refresh(node);
    const sources = sourcesOf(graph, node);
    if (sources.length === 0 || !pays(graph, node, sources, readers)) continue;
    const moved = moveBeforeDelays(graph, node, sources);
    if (!moved) continue;
    readers.set(moved.delay, readers.get(node)!);
    noteReads(moved.early);
    for (const source of sources) readers.get(source)!.delete(node);
  }
}

function sourcesOf(graph: Graph, node: Node): Node[] {
  const bits = neededOperands(node).flat();
  const ids = new Set(bits.filter((bit) => !isConstant(bit)).map(nodeIdOf));
  return [...ids].map((id) => graph.nodes[id]);
}

/** A move that only breaks even is made too, as it brings the next one within reach. */
function pays(graph: Graph, node: Node, sources: readonly Node[], readers: ReadonlyMap<Node, Set<Node>>): boolean {
  const isDelay = ({ op, args }: Node): boolean => op === 'delay' && args[1][0] === sources[0].args[1][0];
  if (!sources.every((source) => isDelay(source) && readers.has(source))) return false;
  let saved = 0;
  for (const source of sources) {
    graph.refresh(source);
    const isOnlyReader = readers.get(source)!.size === 1;
    if (source.initial.length > 1 && !isOnlyReader) return false;
    if (source.initial.length === 1 && !continuedDelay(graph, source)) saved += isOnlyReader ? 2 : 1;
    else if (isOnlyReader) saved += 1;
  }
  const stored = [...readers.get(node)!].filter((reader) => isDelay(reader) && sourcesOf(graph, reader).length === 1);
  const added = (stored.length === 0 ? 1 : 0) + (stored.length < readers.get(node)!.size ? 1 : 0);
  return saved >= added || (node.op === 'add' && sources.every((source) => holdsProduct(graph, source)));
}

/** Products can be joined only once no register lies between them and their adders. */
function holdsProduct(graph: Graph, node: Node, depth = 4): boolean {
  if (node.op === 'multiply') return true;
  if (depth === 0 || (node.op !== 'delay' && node.op !== 'add')) return false;
  graph.refresh(node);
  const bits = node.args
    .slice(0, node.op === 'delay' ? 1 : 2)
    .flat()
    .filter((bit) => !isConstant(bit));
  return [...new Set(bits.map((bit) => graph.nodeOf(bit)))].every((source) => holdsProduct(graph, source, depth - 1));
}

/** It cannot be done where a parameter is an initial value. */
function moveBeforeDelays(
  graph: Graph,
  node: Node,
  sources: readonly Node[],
): { early: Node; delay: Node } | undefined {
  const operands = neededOperands(node);
  const through = (stageOf: (source: Node) => Word): Word[] =>
    operands.map((word) =>
      word.map((bit): Bit => (isConstant(bit) ? bit : stageOf(graph.nodeOf(bit))[positionOf(bit)] ^ (bit & 1))),
    );
  const firstValues = through(({ initial }) => initial[0]).map(constantValue);
  if (firstValues.includes(undefined)) return undefined;

  const [, enable] = sources[0].args;
  const shortened = ({ width, args, initial }: Node): Word =>
    initial.length === 1
      ? args[0]
      : graph.word('delay', width, [...args], { initial: initial.slice(1).map((w) => [...w]) });
  const earlier = new Map(sources.map((source) => [source, shortened(source)]));
  const earlyOperands = through((source) => earlier.get(source)!);
  const early = graph.add(node.op, node.width, earlyOperands, { table: node.table });
  early.live = node.live;
  const first = evaluate(node, (firstValues as number[]).map(exactly)).value;
  const delay = graph.add('delay', node.width, [wordOf(early), enable], { initial: [constantWord(first, node.width)] });
  forwardLive(graph, node, delay);
  return { early, delay };
}
