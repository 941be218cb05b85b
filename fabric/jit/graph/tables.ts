/**
 * Keeps each lookup's index to the distinct bits that its result depends on, in a fixed order.
 *
 *     lookup([x1 0 ~x0 x1], table)  →  lookup([x0 x1], smaller table)
 */
import { range } from '../../device.js';
import { bitLength, hasBit, isConstant, LOW, positionOf, uninverted, wordOf } from './graph.js';
import type { Bit, Graph, Node, Word } from './graph.js';

const WIDEST_WIRING = 16;

/** The distinct variable bits of some words, in order. */
export function supportOf(bits: Word): Bit[] {
  return [...new Set(bits.filter((bit) => !isConstant(bit)).map(uninverted))].sort((a, b) => a - b);
}

/** The value of `word` for each value of `index`, which must hold all its variable bits. */
export function valuesOver(index: Word, word: Word): number[] {
  const weights = index.map(() => 0);
  let inversions = 0;
  word.forEach((bit, at) => {
    inversions |= (bit & 1) << at;
    if (!isConstant(bit)) weights[index.indexOf(uninverted(bit))] |= 1 << at;
  });
  const values = [inversions];
  for (const weight of weights) for (let i = 0, count = values.length; i < count; i++) values.push(values[i] ^ weight);
  return values;
}

/** The value of a word of constants and of one node's bits, when that node is `entry`. */
export function rewired(entry: number, word: Word): number {
  let value = 0;
  for (let at = 0; at < word.length; at++) {
    value |= ((isConstant(word[at]) ? 0 : (entry >> positionOf(word[at])) & 1) ^ (word[at] & 1)) << at;
  }
  return value;
}

export function simplifyLookup(graph: Graph, node: Node): void {
  const [index] = node.args;
  const support = supportOf(index);
  const isTidy = support.length === index.length && support.every((bit, at) => bit === index[at]);
  const table = isTidy ? node.table : valuesOver(support, index).map((entry) => node.table[entry]);

  // For each index bit: the result bits that it ever changes, and those that it always changes.
  const reach = support.map((_, at) => {
    let [sometimes, always] = [0, -1];
    for (let entry = 0; entry < table.length; entry++) {
      sometimes |= table[entry] ^ table[entry ^ (1 << at)];
      always &= table[entry] ^ table[entry ^ (1 << at)];
    }
    return { sometimes, always };
  });
  const copies = range(bitLength(node.live)).map((position) => {
    const sources = range(support.length).filter((at) => hasBit(reach[at].sometimes, position));
    const first = (table[0] >> position) & 1;
    if (sources.length === 0) return first;
    return sources.length === 1 && hasBit(reach[sources[0]].always, position) ? support[sources[0]] ^ first : undefined;
  });
  // Flags that are copied to many places take more work to spread than to look up.
  const wires = copies.filter((bit, at) => bit !== undefined && !isConstant(bit) && hasBit(node.live, at));
  const isSpread = bitLength(node.live) > WIDEST_WIRING && wires.length > 1;
  const isWiring = !isSpread && copies.every((bit, at) => bit !== undefined || !hasBit(node.live, at));
  for (const [at, bit] of copies.entries()) {
    if (bit !== undefined && (isWiring || isConstant(bit))) graph.forward(node, at, bit);
  }
  if (isWiring) return;

  const used = support.filter((_, at) => (reach[at].sometimes & node.live) !== 0);
  if (isTidy && used.length === support.length) return;
  const masked = support.map((bit) => (used.includes(bit) ? bit : LOW));
  const entries = valuesOver(used, masked);
  forwardLive(graph, node, graph.add('lookup', node.width, [used], { table: entries.map((entry) => table[entry]) }));
}

/** Replaces a node by one that agrees with it in its live bits, and is 0 in the others. */
export function forwardLive(graph: Graph, node: Node, replacement: Node): void {
  replacement.live = node.live;
  for (const [at, bit] of wordOf(replacement).entries()) if (hasBit(node.live, at)) graph.forward(node, at, bit);
}
