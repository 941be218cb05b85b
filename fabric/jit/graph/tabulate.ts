/**
 * Replaces a node that depends on very few bits by its truth table: a gate if it is one, or else one lookup in
 * place of several, or of a test of one byte.
 *
 *     borrow of subtract([p p p p p p p p], 0xff, q)  →  or(~p, q)
 *     add(lookup(x), 3)                               →  lookup(x)
 */
import { range } from '../../device.js';
import { evaluate, exactly, isPure, type Ternary } from './evaluate.js';
import { above, bitOf, hasBit, HIGH, isOneBit, LOW, lowestBit, nodeIdOf, not } from './graph.js';
import type { Bit, Graph, Node, Word } from './graph.js';
import { neededOperands } from './liveness.js';
import { forwardLive, rewired, supportOf, valuesOver } from './tables.js';

const MAX_INDEX_BITS = 8;

export function tabulate(graph: Graph, node: Node): void {
  const readsLookup = node.args.some((word) => word.some((bit) => graph.nodeOf(bit).op === 'lookup'));
  if (!isPure(node) || !(isOneBit(node.live) || readsLookup)) return;
  const operands = neededOperands(node);
  const support = supportOf(operands.flat());
  const isGate = node.op !== 'lookup' && node.op !== 'select' && node.args[0].length === 1 && node.live === 1;
  if (isOneBit(node.live) && support.length <= 2 && !isGate)
    makeGate(graph, node, operands, support, lowestBit(node.live));
  else if (readsLookup) makeLookup(graph, node, operands, support);
}

/** This waits until bytes are fused, or it would take the low byte of a wide comparison. */
export function tabulateTests(graph: Graph, nodes: readonly Node[]): void {
  for (const node of nodes) {
    if (!isOneBit(node.live) || (node.op !== 'add' && node.op !== 'subtract' && node.op !== 'zero')) continue;
    graph.refresh(node);
    const operands = neededOperands(node);
    const support = supportOf(operands.flat());
    if (support.length > 2) makeLookup(graph, node, operands, support);
  }
}

/** Cells also do the logic of two flags in a byte's adder, and get a further flag from its other end. */
export function splitGates(graph: Graph, nodes: readonly Node[]): void {
  for (const node of nodes.filter(({ op }) => op === 'add' || op === 'subtract')) {
    graph.refresh(node);
    const operands = neededOperands(node);
    const support = supportOf(operands.flat());
    const positions = range(node.width).filter((at) => hasBit(node.live, at));
    if (support.length !== 2 || positions.length !== 2 || node.args[0].length <= 2) continue;
    for (const position of positions) makeGate(graph, node, operands, support, position);
  }
}

/** Does so only if the new index is short, and no harder to assemble than those that it replaces. */
function makeLookup(graph: Graph, node: Node, operands: readonly Word[], support: Word): void {
  const isLookup = (bit: Bit): boolean => graph.nodeOf(bit).op === 'lookup';
  const lookups = [...new Set(support.filter(isLookup).map((bit) => graph.nodeOf(bit)))];
  lookups.forEach((lookup) => graph.refresh(lookup));
  const others = support.filter((bit) => !isLookup(bit));
  const index = supportOf([...others, ...lookups.flatMap(({ args }) => args[0])]);
  const piecesBefore = lookups.reduce((sum, { args }) => sum + pieces(args[0]), 0);
  if (index.length > MAX_INDEX_BITS || pieces(index) > Math.max(1, piecesBefore)) return;

  // An operand's value for each entry is what the index gives it directly, and what it gives by way of each lookup.
  const through = lookups.map((lookup) => valuesOver(index, lookup.args[0]).map((entry) => lookup.table[entry]));
  const values = operands.map((word) => {
    const direct = word.map((bit) => (isLookup(bit) ? LOW : bit));
    let sums = valuesOver(index, direct);
    for (const [which, { id }] of lookups.entries()) {
      const own = word.map((bit) => (nodeIdOf(bit) === id ? bit : LOW));
      sums = sums.map((sum, entry) => sum | rewired(through[which][entry], own));
    }
    return sums;
  });
  forwardLive(graph, node, graph.add('lookup', node.width, [index], { table: results(node, values) }));
}

/** How many runs of adjacent bits an index is made of. Each costs a shift and a mask. */
function pieces(index: Word): number {
  return index.filter((bit, at) => at === 0 || above(index[at - 1]) !== bit).length;
}

/** The node's live bits for each entry, given each operand's value for each entry. */
function results(node: Node, values: readonly number[][]): number[] {
  const operandsAt = (entry: number): Ternary[] => values.map((each) => exactly(each[entry]));
  return values[0].map((_, entry) => evaluate(node, operandsAt(entry)).value & node.live);
}

/** XOR is a one-bit sum. */
function makeGate(graph: Graph, node: Node, operands: readonly Word[], support: Word, position: number): void {
  const [p = LOW, q = LOW] = support;
  const values = operands.map((word) => valuesOver([p, q], word));
  const rows = results(node, values).map((row) => (hasBit(row, position) ? HIGH : LOW));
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
  graph.forward(node, position, result);
}

function gate(graph: Graph, op: 'and' | 'or' | 'add', first: Bit, second: Bit): Bit {
  const node = op === 'add' ? graph.add(op, 2, [[first], [second], [LOW]]) : graph.add(op, 1, [[first], [second]]);
  node.live = 1;
  return bitOf(node, 0);
}
