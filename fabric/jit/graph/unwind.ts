/**
 * Splits a register that shifts a flag through its own bits into a chain of delays, along which nothing is moved.
 *
 *     d = delay([d1 d2 x])   →   d2 = delay(x); d1 = delay(d2); d0 = delay(d1)
 */
import { hasBit, nodeIdOf, positionOf, type Graph, type Node } from './graph.js';

export function unwind(graph: Graph, nodes: readonly Node[]): void {
  for (const node of nodes) {
    if (node.op !== 'delay') continue;
    const [data, enable] = node.args;
    const positions = data.map((_, at) => at).filter((at) => hasBit(node.live, at));
    const shifted = positions.filter((at) => nodeIdOf(data[at]) === node.id && positionOf(data[at]) !== at);
    if (shifted.length === 0 || shifted.length < positions.length - 1) continue;
    for (const at of positions) {
      const initial = node.initial.map((word) => [word[at]]);
      graph.forward(node, at, graph.word('delay', 1, [[data[at]], enable], { initial })[0]);
    }
  }
}
