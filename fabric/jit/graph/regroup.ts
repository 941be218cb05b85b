/**
 * Sorts the bits of a sum back into whole numbers. An adder's cells may take their two bytes in either order, and a
 * tree of adders may take a number's bytes at different levels.
 *
 *     add([x0 y1], [y0 x1])   →   add([x0 x1], [y0 y1])
 */
import { range } from '../../device.js';
import { above, bitLength, bitOf, isConstant, LOW, MAX_WIDTH, nodeIdOf, resized } from './graph.js';
import type { Bit, Graph, Node, Word } from './graph.js';
import { countReaders } from './liveness.js';
import { forwardLive } from './tables.js';

export function regroupSums(graph: Graph, nodes: readonly Node[]): void {
  const readers = countReaders(nodes);
  const absorbed = new Set<Node>();
  for (const node of nodes.toReversed()) {
    if (node.op !== 'add' || absorbed.has(node)) continue;
    const width = bitLength(node.live);
    const inner: Node[] = [];
    const addendsOf = (sum: Node): Word[] =>
      sum.args.slice(0, 2).flatMap((operand) => {
        const word = resized(operand, width);
        const source = graph.nodeOf(word[0]);
        if (readers.get(source.id) !== 1 || !isWholeSum(word, source)) return [word];
        inner.push(source);
        return addendsOf(source);
      });
    const addends = addendsOf(node);
    const rows = sorted(addends);
    if (breaks(rows) >= breaks(addends)) continue;
    inner.forEach((sum) => absorbed.add(sum));
    // Products come first, where they can be joined.
    const isProduct = (row: Word): number => Number(row.some((bit) => graph.nodeOf(bit).op === 'multiply'));
    const [first, ...rest] = rows.sort((a, b) => isProduct(b) - isProduct(a));
    const total = rest.reduce((sum, row, at) => {
      const carry = at === rest.length - 1 ? node.args[2] : [LOW];
      return graph.word('add', Math.min(width + 1, MAX_WIDTH), [sum, row, carry]).slice(0, width);
    }, first);
    forwardLive(graph, node, graph.nodeOf(total[0]));
  }
}

/** Whether a word is the sum of a node's two operands, as far as the word reaches. */
function isWholeSum(word: Word, node: Node): boolean {
  if (node.op !== 'add' || node.args[2][0] !== LOW) return false;
  return word.every((bit, at) => bit === (at < node.width ? bitOf(node, at) : LOW));
}

function continues(below: Bit, bit: Bit): boolean {
  return isConstant(bit) ? isConstant(below) : bit === above(below) || bit === below;
}

/** Each place where a number does not go on costs a mask, and perhaps a shift. */
function breaks(rows: readonly Word[]): number {
  return rows.flatMap((row) => row.filter((bit, at) => !isConstant(bit) && (at === 0 || !continues(row[at - 1], bit))))
    .length;
}

/** In each column, a bit goes to the row that it continues, or else to one of its own node, or else to any. */
function sorted(addends: readonly Word[]): Word[] {
  const rows = addends.map(([bit]) => [bit]);
  const matches = [
    (row: Word, bit: Bit): boolean => !isConstant(bit) && bit === above(row[row.length - 1]),
    (row: Word, bit: Bit): boolean => continues(row[row.length - 1], bit),
    (row: Word, bit: Bit): boolean => row.some((other) => nodeIdOf(other) === nodeIdOf(bit)),
    (): boolean => true,
  ];
  for (const at of range(addends[0].length - 1, 1)) {
    let bits = addends.map((word) => word[at]);
    for (const match of matches) {
      bits = bits.filter((bit) => !rows.find((row) => row.length === at && match(row, bit))?.push(bit));
    }
  }
  return rows;
}
