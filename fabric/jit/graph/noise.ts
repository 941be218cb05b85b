/**
 * Guesses which nodes follow the data, and so would be poor conditions for a branch. The rest follow parameters,
 * counters, and inputs that are seldom taken, such as a list of jobs. A wrong guess costs time and nothing else.
 */
import {
  hasBit,
  HIGH,
  isConstant,
  isInverted,
  nodeIdOf,
  positionOf,
  type Bit,
  type Graph,
  type Node,
} from './graph.js';
import { neededOperands } from './liveness.js';

/** A value that a kernel tests for comes more often than chance would have it. */
const RARE = 0.05;

/** Gives the ids of the noisy nodes. `phases` are the cycles that were cut from `whole`. */
export function findNoise(whole: Graph, nodes: readonly Node[], phases: readonly Graph[]): Set<number> {
  const strobeOf = ({ effects }: Graph, stream: number): Bit =>
    effects.find(({ op, index }) => op === 'take' && index === stream)!.args[0][0];
  const flows = ({ index }: Node): boolean =>
    likelihood(whole, strobeOf(whole, index)) > 0.5 ||
    phases.filter((phase) => strobeOf(phase, index) === HIGH).length > phases.length / 4;
  const isData = (node: Node): boolean =>
    node.op === 'input' ? flows(node) : node.op === 'memory' || node.op === 'array' || node.op === 'external';

  const readers = new Map<number, Set<number>>(nodes.map(({ id }) => [id, new Set()]));
  for (const node of nodes) {
    const read = node.op === 'input' ? [strobeOf(whole, node.index)] : neededOperands(node).flat();
    for (const bit of read) readers.get(nodeIdOf(bit))?.add(node.id);
  }
  const noisy = new Set(nodes.filter(isData).map(({ id }) => id));
  for (const id of noisy) for (const reader of readers.get(id)!) noisy.add(reader);
  return noisy;
}

/** How often a flag is 1, if all that its last few gates and tests read were tossed coins. */
export function likelihood(graph: Graph, bit: Bit, depth = 4): number {
  if (isConstant(bit)) return bit;
  if (isInverted(bit)) return 1 - likelihood(graph, bit ^ 1, depth);
  const { op, args, table } = graph.nodeOf(bit);
  const bounded = (share: number): number => Math.min(1 - RARE, Math.max(RARE, share));
  if (op === 'zero') return bounded(2 ** -args[0].length);
  if (op === 'lookup') return bounded(table.filter((entry) => hasBit(entry, positionOf(bit))).length / table.length);
  if (depth === 0 || (op !== 'and' && op !== 'or')) return 0.5;
  const [a, b] = args.map((word) => likelihood(graph, word[positionOf(bit)], depth - 1));
  return bounded(op === 'and' ? a * b : a + b - a * b);
}
