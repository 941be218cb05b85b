/**
 * Replaces the ways in which cells do some things by the ways in which a processor does.
 *
 *     add(0, select(~x, x, c), c)        →  select(subtract(0, x, 0), x, c)
 *     borrow of subtract(x, 1, 0)        →  zero(x)
 *     add(x, [c 0 1], c)                 →  add(x, [0 c 1], 0)
 *     select(select(x, y, c), z, c)      →  select(x, z, c)
 */
import {
  bitLength,
  bitOf,
  constantValue,
  HIGH,
  isComparison,
  isConstant,
  isOneBit,
  LOW,
  lowestBit,
  nodeIdOf,
  not,
  positionOf,
  repeated,
  wordOf,
  type Graph,
  type Node,
  type Word,
} from './graph.js';
import { forwardLive, supportOf, valuesOver } from './tables.js';

export function useIdioms(graph: Graph, nodes: readonly Node[]): void {
  for (const node of nodes) {
    graph.refresh(node);
    if (node.op === 'add') negateBySelecting(graph, node);
    if (node.op === 'subtract') testForZero(graph, node);
    if (node.op === 'add') absorbCarry(graph, node);
    if (node.op === 'select') skipSelects(graph, node);
  }
}

/** A magnitude is no wider than its number with its sign, however far that sign was extended. */
export function narrowMagnitudes(graph: Graph, nodes: readonly Node[]): void {
  for (const node of nodes.filter(({ op }) => op === 'select')) {
    graph.refresh(node);
    const width = bitLength(node.live);
    const [negative, plain, [sign]] = node.args.map((word) => word.slice(0, width));
    const negation = graph.nodeOf(negative[0]);
    if (negation.op !== 'subtract' || negative.some((bit, at) => bit !== bitOf(negation, at))) continue;
    graph.refresh(negation);
    const [zero, x, [borrow]] = negation.args.map((word) => word.slice(0, width));
    if (constantValue(zero) !== 0 || borrow !== LOW || x.join() !== plain.join()) continue;
    const bits = plain.findLastIndex((bit) => bit !== sign) + 2;
    graph.forwardWord(node, repeated(LOW, Math.max(0, width - bits)), bits);
  }
}

/** A table can give its one bit in any place, and gates want it in the lowest. */
export function lowerFlags(graph: Graph, nodes: readonly Node[]): void {
  for (const node of nodes) {
    if (node.op !== 'lookup' || !isOneBit(node.live) || node.live === 1) continue;
    const position = lowestBit(node.live);
    const table = node.table.map((entry) => (entry >> position) & 1);
    graph.forward(node, position, graph.word('lookup', 1, [node.args[0]], { table })[0]);
  }
}

/** An enable costs a cursor, which is dearer than selects if only one or two registers have it. */
export function holdBySelecting(graph: Graph, nodes: readonly Node[]): void {
  const delays = nodes.filter(({ op, args }) => op === 'delay' && args[1][0] !== HIGH);
  for (const node of delays) {
    const [data, enable] = node.args;
    const alike = delays.filter(({ args }) => args[1][0] === enable[0]);
    if (alike.length > 2 || alike.some(({ initial }) => initial.length > 1)) continue;
    const next = graph.word('select', node.width, [data, wordOf(node), enable]);
    forwardLive(graph, node, graph.add('delay', node.width, [next, [HIGH]], { initial: node.initial }));
  }
}

function negateBySelecting(graph: Graph, node: Node): void {
  const width = bitLength(node.live);
  const [first, second, [negates]] = node.args.map((word) => word.slice(0, width));
  const [zero, chosen] = constantValue(first) === 0 ? [first, second] : [second, first];
  const select = graph.nodeOf(chosen[0]);
  if (constantValue(zero) !== 0 || width > chosen.length || select.op !== 'select') return;
  if (chosen.some((bit) => nodeIdOf(bit) !== select.id) || (select.args[2][0] | 1) !== (negates | 1)) return;

  const arm = (arg: number): Word => chosen.map((bit) => select.args[arg][positionOf(bit)] ^ (bit & 1));
  const [inverted, plain] = negates === select.args[2][0] ? [arm(0), arm(1)] : [arm(1), arm(0)];
  if (inverted.some((bit, at) => bit !== not(plain[at]))) return;
  const negative = graph.word('subtract', Math.min(width + 1, node.width), [repeated(LOW, width), plain, [LOW]]);
  forwardLive(graph, node, graph.add('select', width, [negative.slice(0, width), plain, [negates]]));
}

function testForZero(graph: Graph, node: Node): void {
  const [minuend, subtrahend, [borrow]] = node.args;
  const takesOne = isConstant(borrow) && constantValue(subtrahend) === 1 - borrow;
  if (!takesOne || !isComparison(node)) return;
  const distinct = minuend.filter((bit, at) => minuend.indexOf(bit) === at);
  graph.forward(node, minuend.length, graph.word('zero', 1, [distinct])[0]);
}

/** An addend that follows one flag alone is one of two constants, and a carry that follows it too is part of those. */
function absorbCarry(graph: Graph, node: Node): void {
  const [first, second, carry] = node.args;
  const follows = (word: Word): boolean => supportOf(word).length === 1 && supportOf([...word, ...carry]).length === 1;
  const [other, addend] = follows(first) ? [second, first] : [first, second];
  if (isConstant(carry[0]) || !follows(addend) || bitLength(node.live) > addend.length) return;
  const [flag] = supportOf(carry);
  const [ifClear, ifSet] = valuesOver([flag], addend).map((value, level) => value + valuesOver([flag], carry)[level]);
  const merged = addend.map((_, at) => (((ifClear ^ ifSet) >> at) & 1 ? flag : LOW) ^ ((ifClear >> at) & 1));
  forwardLive(graph, node, graph.add('add', node.width, [other, merged, [LOW]]));
}

function skipSelects(graph: Graph, node: Node): void {
  const [flag] = node.args[2];
  const arms = node.args.slice(0, 2).map((word, arm) =>
    word.map((bit) => {
      const inner = graph.nodeOf(bit);
      return inner.op === 'select' && inner.args[2][0] === flag ? inner.args[arm][positionOf(bit)] ^ (bit & 1) : bit;
    }),
  );
  if (arms.join() !== node.args.slice(0, 2).join())
    forwardLive(graph, node, graph.add('select', node.width, [...arms, [flag]]));
}
