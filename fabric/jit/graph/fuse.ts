/**
 * Joins nodes that work on neighbouring bytes of one number.
 *
 *     lo = add(a0, b0, 0); hi = add(a1, b1, carry of lo)      →   add([a0 a1], [b0 b1], 0)
 *     select(x[0..8], p, c); select(x[8..16], q, c)           →   select(x[0..16], [p q], c)
 *
 * Two nodes are neighbours if a carry joins them, if they read adjacent bits, or if something reads them side by side.
 */
import {
  above,
  bitLength,
  bitOf,
  hasBit,
  isComparison,
  isConstant,
  isOneBit,
  lowestBit,
  maskOf,
  MAX_WIDTH,
  nodeIdOf,
  positionOf,
  wordOf,
  type Bit,
  type Graph,
  type Node,
  type Op,
  type Word,
} from './graph.js';
import { dependsOn } from './liveness.js';

/** For the nodes whose columns are independent: how many operands, from the first, have one bit for each column. */
const COLUMN_OPERANDS: Partial<Record<Op, number>> = { and: 2, or: 2, select: 2, delay: 1, array: 1, lookup: 0 };

/** Single flags gain nothing from sharing these with others. */
const FLAG_OPS = new Set<Op>(['and', 'or', 'delay']);

type Pair = readonly [low: Node, high: Node];

/** `nodes` are the live ones. */
export function fuse(graph: Graph, nodes: readonly Node[]): void {
  const fusedInto = new Map<Node, Node>();
  const latest = (node: Node): Node => (fusedInto.has(node) ? latest(fusedInto.get(node)!) : node);
  const [lows, highs] = [new Set<Node>(), new Set<Node>()];
  for (const pair of [...chainedPairs(graph, nodes), ...adjacentReaders(nodes), ...readSideBySide(graph, nodes)]) {
    const [low, high] = pair.map(latest);
    if (low === high || lows.has(pair[0]) || highs.has(pair[1])) continue;
    graph.refresh(low);
    graph.refresh(high);
    const wide = fusePair(graph, low, high);
    if (!wide) continue;
    lows.add(pair[0]);
    highs.add(pair[1]);
    fusedInto.set(low, wide).set(high, wide);
  }
}

function fusePair(graph: Graph, low: Node, high: Node): Node | undefined {
  if (low.op === 'add' || low.op === 'subtract') return fuseSums(graph, low, high);
  const isFlagLogic = FLAG_OPS.has(low.op) && (isOneBit(low.live) || isOneBit(high.live));
  if (isFlagLogic || controlOf(low) !== controlOf(high)) return undefined;
  const isRegister = low.op === 'delay' || low.op === 'array';
  if (!isRegister && (dependsOn(graph, high.args, low) || dependsOn(graph, low.args, high))) return undefined;
  return low.op === 'shift' ? fuseShifts(graph, low, high) : fuseColumns(graph, low, high);
}

/** What two nodes must have in common to be fused. */
function controlOf({ op, args, initial }: Node): string {
  return `${op} ${initial.length} ${args.slice(COLUMN_OPERANDS[op] ?? 1).join(' ')}`;
}

function chainedPairs(graph: Graph, nodes: readonly Node[]): Pair[] {
  const sums = nodes.filter(({ op }) => op === 'add' || op === 'subtract').sort((a, b) => b.width - a.width);
  const carried = sums.map((high): Pair => [graph.nodeOf(high.args[2][0]), high]);
  // A comparison that others read too is dearer to get back from a wide sum than to make on its own.
  const isShared = (low: Node): boolean =>
    isComparison(low) &&
    nodes.filter(({ args }) => args.some((word) => word.some((bit) => nodeIdOf(bit) === low.id))).length > 1;
  const shifts = nodes.filter(({ op }) => op === 'shift');
  return [
    ...carried.filter(([low, high]) => low.op === high.op && !isShared(low)),
    ...shifts.flatMap((low) => shifts.map((high): Pair => [low, high])),
  ];
}

function adjacentReaders(nodes: readonly Node[]): Pair[] {
  const bitwise = nodes.filter(({ op }) => op === 'and' || op === 'or' || op === 'select' || op === 'array');
  const edges = (node: Node, column: number): Bit[] =>
    node.args.slice(0, COLUMN_OPERANDS[node.op]).map((word) => word[column]);
  const byLowestBit = new Map<Bit, Node[]>();
  for (const node of bitwise) {
    for (const bit of edges(node, lowestBit(node.live))) byLowestBit.set(bit, [...(byLowestBit.get(bit) ?? []), node]);
  }
  return bitwise.flatMap((low) =>
    edges(low, bitLength(low.live) - 1)
      .flatMap((bit) => (isConstant(bit) ? [] : (byLowestBit.get(above(bit)) ?? [])))
      .map((high): Pair => [low, high]),
  );
}

function readSideBySide(graph: Graph, nodes: readonly Node[]): Pair[] {
  const pairs: Pair[] = [];
  for (const word of nodes.flatMap(({ args }) => args)) {
    for (let at = 1; at < word.length; at++) {
      const [low, high] = [graph.nodeOf(word[at - 1]), graph.nodeOf(word[at])];
      if (low === high || low.op !== high.op || COLUMN_OPERANDS[low.op] === undefined) continue;
      const meet =
        positionOf(word[at - 1]) === bitLength(low.live) - 1 && positionOf(word[at]) === lowestBit(high.live);
      if (meet) pairs.push([low, high]);
    }
  }
  return pairs;
}

/** The fused node takes each half from its lowest live bit to its highest. */
function fuseColumns(graph: Graph, low: Node, high: Node): Node | undefined {
  const [lowFrom, highFrom] = [lowestBit(low.live), lowestBit(high.live)];
  const [lowWidth, highWidth] = [bitLength(low.live) - lowFrom, bitLength(high.live) - highFrom];
  if (lowWidth + highWidth > MAX_WIDTH) return undefined;
  const joinWords = (first: Word, second: Word): Bit[] => [
    ...first.slice(lowFrom, lowFrom + lowWidth),
    ...second.slice(highFrom, highFrom + highWidth),
  ];
  const joinValues = (first: number, second: number): number =>
    ((first >>> lowFrom) & maskOf(lowWidth)) | (((second >>> highFrom) & maskOf(highWidth)) << lowWidth);
  const args = low.args.map((word, arg) => (arg < COLUMN_OPERANDS[low.op]! ? joinWords(word, high.args[arg]) : word));
  const wide = graph.add(low.op, lowWidth + highWidth, args, {
    table: low.table.map((entry, index) => joinValues(entry, high.table[index])),
    initial: low.initial.map((word, stage) => joinWords(word, high.initial[stage])),
  });
  wide.live = joinValues(low.live, high.live);
  graph.forwardWord(low, wordOf(wide).slice(0, lowWidth), lowFrom);
  graph.forwardWord(high, wordOf(wide).slice(lowWidth), highFrom);
  return wide;
}

/** The windows of linked shifters overlap by the seven bits that either may shift in. */
function fuseShifts(graph: Graph, low: Node, high: Node): Node | undefined {
  const window = [...low.args[0].slice(0, low.width), ...high.args[0]];
  if (window.length > MAX_WIDTH || low.args[0].some((bit, at) => bit !== window[at])) return undefined;
  const wide = graph.add('shift', low.width + high.width, [window, low.args[1]]);
  graph.forwardWord(low, wordOf(wide).slice(0, low.width));
  graph.forwardWord(high, wordOf(wide).slice(low.width));
  return wide;
}

function fuseSums(graph: Graph, low: Node, high: Node): Node | undefined {
  const [lowWidth, highWidth] = [low.args[0].length, high.args[0].length];
  const carriesOut = hasBit(high.live, highWidth);
  if (lowWidth + highWidth + (carriesOut ? 1 : 0) > MAX_WIDTH || low.width === lowWidth) return undefined;
  if (high.args[2][0] !== bitOf(low, lowWidth) || dependsOn(graph, high.args.slice(0, 2), low)) return undefined;
  const [a, b] = [0, 1].map((arg) => [...low.args[arg], ...high.args[arg]]);
  const wide = graph.add(low.op, Math.min(a.length + 1, MAX_WIDTH), [a, b, low.args[2]]);
  wide.live = (low.live & maskOf(lowWidth)) | (high.live << lowWidth);
  const sum = wordOf(wide);
  // Whatever else reads the carry between the halves can have it back from the column above it.
  const [innerCarry] = graph.word('add', 2, [[a[lowWidth]], [b[lowWidth]], [sum[lowWidth]]]);
  graph.forwardWord(low, [...sum.slice(0, lowWidth), innerCarry]);
  graph.forwardWord(high, sum.slice(lowWidth));
  return wide;
}
