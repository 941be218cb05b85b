/**
 * Covers a graph with macrocells, from its results backwards, and works out how many bits of each node matter.
 *
 *     c ? a - b : a + b    →   add_subtract(a, b, c)
 *     a + b + flag         →   one add with a carry
 *     next s = c ? v : s   →   a delay of v with enable c
 *     i < n, i unread      →   a count from n downwards
 */
import { ADDRESS_BYTES } from '../../fabric/index.js';
import { bitLength, BOOLEAN, contains, isPowerOfTwo } from '../../frontend/dataflow/ranges.js';
import type { GraphNode, Macrocell, NodeId } from '../../frontend/graph.js';
import { demandOnLeaf, type AddedTile } from '../added/finder.js';
import { components } from '../components.js';
import type { Prices } from '../prices.js';
import { widthOf } from './bits.js';
import { argumentsOf, countReaders, isFixedAtLaunch, type Leaf, type Subject } from './patterns.js';

/** Several nodes that are lowered together. */
export type Tile = { readonly leaves: readonly Leaf[] } & (
  | { readonly kind: 'macrocell'; readonly macrocell: Macrocell }
  | AddedTile
  /** Leaves: left, right, and the carry or borrow. */
  | { readonly kind: 'sum' }
  /** Leaves: value, enable, initial. */
  | { readonly kind: 'hold' }
  /** A loop's test of its counter, which nothing else reads. Leaves: the counter's enable, and its last value. */
  | { readonly kind: 'countdown' }
  /** A test for the last of 2^`bits` values. Leaf: the counter. */
  | { readonly kind: 'overflow'; readonly bits: number }
);

/** A higher score is better. */
export interface Match {
  readonly tile: Tile;
  readonly score: number;
}

/** What covering needs of the library of macrocells. */
export interface Matcher {
  readonly prices: Prices;
  readonly tableSize: number;
  readonly withoutMultipliers: Matcher;
  bestMatch(subject: Subject, id: NodeId): Match | undefined;
  /** An added operation that gives the low `demand` bits of a node in fewer cells. */
  addedTile(subject: Subject, id: NodeId, demand: number): AddedTile | undefined;
}

/** A node whose low `demand` bits are wanted from outside the graph. */
export interface Root {
  readonly node: NodeId;
  readonly demand: number;
  /** The launch ends when it is 1. */
  readonly ends?: boolean;
}

export interface Cover {
  readonly tiles: ReadonlyMap<NodeId, Tile>;
  /** How many low bits of each node matter: 0 if it is unused or inside a tile, and Infinity for all. */
  readonly demand: readonly number[];
  /** The nodes that matter, each after those that it reads unless they lie on one cycle. */
  readonly order: readonly NodeId[];
  /** The nodes that depend on their own earlier values. */
  readonly recurrent: ReadonlySet<NodeId>;
}

export const EXTERNAL_ADDRESS_BITS = 8 * ADDRESS_BYTES;

/** The `spared` products that are cheapest to build from adds get no multiplier cells. */
export function coverGraph(nodes: readonly GraphNode[], roots: readonly Root[], library: Matcher, spared = 0): Cover {
  const rootNodes = roots.map(({ node }) => node);
  const subject = { nodes, readers: countReaders(nodes, rootNodes) };
  const tiles = new Map<NodeId, Tile | undefined>(spared > 0 ? productsByAdds(subject, library).slice(0, spared) : []);
  const longestRing = library.prices.register < Infinity ? library.tableSize : 0;
  const done = roots.find(({ ends }) => ends)?.node;
  const loopTile = (id: NodeId): Tile | undefined => lastStepTile(subject, id, longestRing, done);
  const leavesOf = (id: NodeId): readonly NodeId[] => {
    if (!tiles.has(id)) {
      const own = (): Tile | undefined => sumTile(subject, id) ?? holdTile(subject, id) ?? loopTile(id);
      tiles.set(id, library.bestMatch(subject, id)?.tile ?? own());
    }
    const node = nodes[id];
    if (node.op === 'counter' && node.count !== undefined && node.count <= longestRing) return node.args.slice(0, 1);
    return tiles.get(id)?.leaves.map((leaf) => leaf.node) ?? argumentsOf(node);
  };

  const demand = nodes.map(() => 0);
  const pending = [...roots];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { node } = next;
    const bits = next.demand >= widthOf(nodes[node].range) ? Infinity : next.demand;
    if (bits <= demand[node]) continue;
    demand[node] = bits;
    // What gave the few bits that were wanted at first may not give them all.
    if (tiles.get(node)?.kind === 'added') tiles.delete(node);
    const added = library.addedTile(subject, node, bits);
    if (added) tiles.set(node, added);
    const leaves = leavesOf(node);
    const isExact = !['sum', 'hold', undefined].includes(tiles.get(node)?.kind);
    for (const [position, leaf] of leaves.entries()) {
      const wanted = isExact ? Infinity : Math.max(1, demandOn(nodes, nodes[node], position, bits));
      pending.push({ node: leaf, demand: added ? demandOnLeaf(added.use, position) : wanted });
    }
  }

  const needed = demand.flatMap((bits, id) => (bits > 0 ? [id] : []));
  const groups = components(needed, leavesOf).map((members) => members.sort((a, b) => a - b));
  const isCycle = (component: NodeId[]): boolean =>
    component.length > 1 || leavesOf(component[0]).includes(component[0]);
  return {
    tiles: new Map([...tiles].filter((entry): entry is [NodeId, Tile] => entry[1] !== undefined)),
    demand,
    order: groups.flat(),
    recurrent: new Set(groups.filter(isCycle).flat()),
  };
}

function productsByAdds(subject: Subject, { withoutMultipliers }: Matcher): [NodeId, Tile][] {
  const products = subject.nodes.flatMap((node, id) => {
    const match = node.op === 'mul' && subject.readers[id] > 0 ? withoutMultipliers.bestMatch(subject, id) : undefined;
    return match ? [{ id, ...match }] : [];
  });
  return products.sort((a, b) => b.score - a.score).map(({ id, tile }) => [id, tile]);
}

/** How many low bits of its argument at `position` decide the low `bits` bits of a node. */
function demandOn(nodes: readonly GraphNode[], node: GraphNode, position: number, bits: number): number {
  const second = nodes[node.args[1]];
  const constant = second?.op === 'const' ? second.value : undefined;
  switch (node.op) {
    case 'add':
    case 'sub':
    case 'or':
    case 'xor':
    case 'select':
    case 'delay':
      return bits;
    case 'and':
      return position === 0 && constant !== undefined && constant >= 0n ? Math.min(bits, bitLength(constant)) : bits;
    case 'wrap':
      return Math.min(bits, node.bits);
    case 'shl':
    case 'shr':
      if (position > 0 || constant === undefined) return Infinity;
      return bits + Number(node.op === 'shr' ? constant : -constant);
    case 'load':
      return EXTERNAL_ADDRESS_BITS;
    default:
      return Infinity;
  }
}

function plain(...ids: NodeId[]): Leaf[] {
  return ids.map((node) => ({ node, invert: false }));
}

function sumTile({ nodes, readers }: Subject, id: NodeId): Tile | undefined {
  const { op, args } = nodes[id];
  if (op !== 'add' && op !== 'sub') return undefined;
  const isFlag = (term: NodeId): boolean => contains(BOOLEAN, nodes[term].range);
  for (const [inner, other] of op === 'add' ? [args, args.toReversed()] : [args]) {
    if (nodes[inner].op !== op || readers[inner] > 1) continue;
    const terms = [...nodes[inner].args, other];
    const carry = terms.findLastIndex((term, position) => isFlag(term) && (op === 'add' || position > 0));
    if (carry >= 0) return { kind: 'sum', leaves: plain(...terms.toSpliced(carry, 1), terms[carry]) };
  }
  return undefined;
}

function holdTile({ nodes, readers }: Subject, id: NodeId): Tile | undefined {
  const node = nodes[id];
  if (node.op !== 'delay' || node.steps !== 1) return undefined;
  const [value, enable, initial] = node.args;
  const [condition, ...arms] = nodes[value].args;
  const alwaysMoves = nodes[enable].range.lo === 1n;
  if (!alwaysMoves || nodes[value].op !== 'select' || readers[value] > 1 || !arms.includes(id)) return undefined;
  const invert = arms[0] === id;
  return { kind: 'hold', leaves: [...plain(arms[invert ? 1 : 0]), { node: condition, invert }, ...plain(initial)] };
}

/** The test that ends a loop: `i == last` for a constant count, and otherwise `i < last` inverted. */
function lastStepTile(subject: Subject, id: NodeId, longestRing: number, done?: NodeId): Tile | undefined {
  const { nodes, readers } = subject;
  const { op, args } = nodes[id];
  const [counter, last] = args.map((arg) => nodes[arg]);
  if ((op !== 'eq' && op !== 'lt') || counter.op !== 'counter' || (counter.count ?? Infinity) <= longestRing) return;
  const [enable, restart] = counter.args;
  const restarts = nodes[restart].range.hi > 0n;
  const isHighest = op === 'eq' && last.op === 'const' && last.value === counter.range.hi;
  if (isHighest && isPowerOfTwo(last.value + 1n)) {
    const bits = bitLength(last.value);
    const turnsUnaided = bits % 8 === 0 && counter.count === 2 ** bits;
    if (!restarts || turnsUnaided) return { kind: 'overflow', bits, leaves: plain(args[0]) };
  }
  const isOpposite = (other: NodeId): boolean =>
    nodes[other].op === 'xor' && nodes[other].args[0] === id && nodes[nodes[other].args[1]].range.lo === 1n;
  const stopsThere = op === 'lt' && done !== undefined && follows(nodes, done, (at) => at === enable || isOpposite(at));
  const countsDown = !restarts && readers[args[0]] === 1 && isFixedAtLaunch(nodes, last) && (isHighest || stopsThere);
  return countsDown ? { kind: 'countdown', leaves: plain(enable, args[1]) } : undefined;
}

/** Whether a condition is sure to hold if the `given` ones do. */
function follows(nodes: readonly GraphNode[], id: NodeId, given: (id: NodeId) => boolean, depth = 4): boolean {
  const { op, args } = nodes[id];
  const holds = (arg: NodeId): boolean => follows(nodes, arg, given, depth - 1);
  return given(id) || (depth > 0 && ((op === 'and' && args.every(holds)) || (op === 'or' && args.some(holds))));
}
