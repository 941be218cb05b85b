/**
 * Replaces a node that depends on very few bits by its truth table: a gate if it is one, or else one lookup in place
 * of several.
 *
 *     borrow of subtract([p p p p p p p p], 0xff, q)  →  or(~p, q)
 *     add(lookup(x), 3)                               →  lookup(x)
 */
import { range } from '../../device.js';
import { evaluate, exactly, isPure } from './evaluate.js';
import { above, bitOf, isOneBit, LOW, lowestBit, nodeIdOf, not, positionOf, uninverted } from './graph.js';
import type { Bit, Graph, Node, Word } from './graph.js';
import { neededOperands } from './liveness.js';
import { forwardLive, supportOf, valuesOver } from './tables.js';

const MAX_INDEX_BITS = 8;

export function tabulate(graph: Graph, node: Node): void {
  const isLookup = (bit: Bit): boolean => graph.nodeOf(bit).op === 'lookup';
  if (!isPure(node) || !(isOneBit(node.live) || node.args.some((word) => word.some(isLookup)))) return;
  const operands = neededOperands(node);
  const support = supportOf(operands.flat());
  const isGate = node.op !== 'lookup' && node.op !== 'select' && node.args[0].length === 1 && node.live === 1;
  if (isOneBit(node.live) && support.length <= 2 && !isGate) return makeGate(graph, node, operands, support);

  const lookups = [...new Set(support.filter(isLookup).map((bit) => graph.nodeOf(bit)))];
  if (lookups.length === 0) return;
  lookups.forEach((lookup) => graph.refresh(lookup));
  const others = support.filter((bit) => !isLookup(bit));
  const index = supportOf([...others, ...lookups.flatMap(({ args }) => args[0])]);
  const piecesBefore = lookups.reduce((sum, { args }) => sum + pieces(args[0]), 0);
  if (index.length > MAX_INDEX_BITS || pieces(index) > piecesBefore) return;

  const columns = new Map(
    lookups.map((lookup) => [lookup.id, valuesOver(index, lookup.args[0]).map((i) => lookup.table[i])]),
  );
  const bitAt = (bit: Bit, entry: number): number => {
    const column = columns.get(nodeIdOf(bit));
    return (column ? column[entry] >> positionOf(bit) : entry >> index.indexOf(bit)) & 1;
  };
  const supportValues = range(2 ** index.length).map((entry) =>
    support.reduceRight((high, bit) => [bitAt(bit, entry), ...high], [] as number[]),
  );
  const table = supportValues.map((levels) => resultOf(node, operands, support, levels));
  forwardLive(graph, node, graph.add('lookup', node.width, [index], { table }));
}

/** How many runs of adjacent bits an index is made of. Each costs a shift and a mask. */
function pieces(index: Word): number {
  return index.filter((bit, at) => at === 0 || above(index[at - 1]) !== bit).length;
}

/** The node's live bits when the bits of `support` have these levels. */
function resultOf(node: Node, operands: readonly Word[], support: Word, levels: readonly number[]): number {
  const level = (bit: Bit): number => (levels[support.indexOf(uninverted(bit))] ?? 0) ^ (bit & 1);
  const values = operands.map((word) => exactly(word.reduceRight((high, bit) => (high << 1) | level(bit), 0)));
  return evaluate(node, values).value & node.live;
}

/** XOR is a one-bit sum. */
function makeGate(graph: Graph, node: Node, operands: readonly Word[], support: Word): void {
  const [p = LOW, q = LOW] = support;
  const rows = range(4).map((row) => (resultOf(node, operands, support, [row & 1, row >> 1]) === 0 ? 0 : 1));
  const ones = rows.filter((row) => row === 1).length;
  let result: Bit = rows[0];
  if (ones === 2) {
    result ^= rows[0] === rows[3] ? gate(graph, 'add', p, q) : rows[0] === rows[1] ? q : p;
  } else if (ones % 2 === 1) {
    const odd = rows.indexOf(ones === 1 ? 1 : 0);
    const both =
      odd === 0 ? not(gate(graph, 'or', p, q)) : gate(graph, 'and', odd & 1 ? p : not(p), odd & 2 ? q : not(q));
    result = ones === 1 ? both : not(both);
  }
  graph.forward(node, lowestBit(node.live), result);
}

function gate(graph: Graph, op: 'and' | 'or' | 'add', first: Bit, second: Bit): Bit {
  const node = op === 'add' ? graph.add(op, 2, [[first], [second], [LOW]]) : graph.add(op, 1, [[first], [second]]);
  node.live = 1;
  return bitOf(node, 0);
}
