/** Which bits of which nodes the effects depend on, and in what order. */
import { ANY, bitLength, bitOf, hasBit, isConstant, LOW, lowestBit, maskOf, nodeIdOf, positionOf } from './graph.js';
import type { Graph, Node, Word } from './graph.js';

/** The bits of an operand that the node's live bits depend on. */
function neededBits({ op, live, kept, args }: Node, arg: number): number {
  switch (op) {
    case 'emit':
    case 'storeArray':
    case 'storeMemory':
    case 'storeExternal':
      return args[args.length - 1][0] === LOW ? 0 : arg === 0 ? kept : -1;
    case 'and':
    case 'or':
      return live;
    case 'select':
      return arg < 2 ? live : -1;
    case 'delay':
    case 'array':
      return arg === 0 ? live : -1;
    case 'add':
    case 'subtract':
    case 'multiply':
      return maskOf(bitLength(live));
    case 'shift':
      return arg === 0 ? maskOf(bitLength(live) + 7) : -1;
    default:
      return arg === 0 ? kept : -1;
  }
}

/** An operand, with ANY for the bits that do not matter. */
export function neededWord(node: Node, arg: number, others = ANY): Word {
  const needed = neededBits(node, arg);
  return node.args[arg].map((bit, at) => (hasBit(needed, at) ? bit : others));
}

/** All operands, with 0 for the bits that do not matter. */
export function neededOperands(node: Node): Word[] {
  return node.args.map((_, arg) => neededWord(node, arg, LOW));
}

/** Sets every node's `live`. Returns the live nodes and the effects, each after its operands, but for feedback. */
export function markLive(graph: Graph): Node[] {
  const { nodes } = graph;
  const sources: Node[][] = [];
  for (const node of nodes) node.live = 0;
  const pending = new Set(graph.effects);
  for (const node of pending) {
    pending.delete(node);
    if (!sources[node.id]) graph.refresh(node);
    const read: Node[] = (sources[node.id] = []);
    const words = node.op === 'delay' ? [...node.args, ...node.initial] : node.args;
    for (let arg = 0; arg < words.length; arg++) {
      const word = words[arg];
      const needed = arg < node.args.length ? neededBits(node, arg) : node.live;
      for (let at = 0; at < word.length; at++) {
        if (!hasBit(needed, at) || word[at] === ANY || isConstant(word[at])) continue;
        const source = nodes[nodeIdOf(word[at])];
        const mask = 1 << positionOf(word[at]);
        if (read[read.length - 1] !== source) read.push(source);
        if ((source.live & mask) === 0) pending.add(source);
        source.live |= mask;
      }
    }
  }
  return postorder(graph.effects, sources);
}

function postorder(roots: readonly Node[], sources: Node[][]): Node[] {
  const order: Node[] = [];
  const seen = new Set<Node>();
  for (const root of roots) {
    const path = [root];
    while (path.length > 0) {
      const next = sources[path[path.length - 1].id].pop();
      if (!next) {
        order.push(path.pop()!);
      } else if (!seen.has(next)) {
        seen.add(next);
        path.push(next);
      }
    }
  }
  return order;
}

/** The operands that reach a node's output within a cycle. */
function combinationalArgs({ op, args }: Node): readonly Word[] {
  return op === 'delay' ? [] : op === 'array' ? [args[1]] : args;
}

/** Whether any of the words depends on `target` within a cycle. */
export function dependsOn(graph: Graph, words: readonly Word[], target: Node): boolean {
  const reached = new Set<Node>();
  const reach = (word: Word): void => word.forEach((bit) => reached.add(graph.nodeOf(graph.resolve(bit))));
  words.forEach(reach);
  for (const node of reached) {
    if (node === target) return true;
    combinationalArgs(node).forEach(reach);
  }
  return false;
}

/** The delay, if any, that another merely lengthens. The two may share their stages, with no store between them. */
export function continuedDelay(graph: Graph, { args: [data, [enable]], live }: Node): Node | undefined {
  const source = graph.nodeOf(data[lowestBit(live)]);
  const isInPlace = data.every((bit, at) => !hasBit(live, at) || bit === bitOf(source, at));
  return source.op === 'delay' && source.args[1][0] === enable && isInPlace ? source : undefined;
}

/** By id: how many operands of these nodes read a node. */
export function countReaders(nodes: readonly Node[]): Map<number, number> {
  const counts = new Map<number, number>();
  for (const word of nodes.flatMap(neededOperands)) {
    for (const id of new Set(word.map(nodeIdOf))) counts.set(id, (counts.get(id) ?? 0) + 1);
  }
  return counts;
}
