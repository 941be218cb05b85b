/**
 * Finds nodes that do the same work. Wiring moves from before a delay to after it, so that one delay serves every
 * register that holds any part of a node.
 *
 *     delay(x[0..8]), delay(~x[8..16])  →  d[0..8], ~d[8..16]  where d = delay(x)
 */
import { ANY, bitOf, hasBit, isConstant, nodeIdOf, positionOf, repeated, wordOf } from './graph.js';
import type { Bit, Graph, Node } from './graph.js';

const COMMUTATIVE = new Set(['add', 'and', 'or', 'multiply']);

/** Remembers the nodes of one sweep over the graph. */
export class Sharing {
  private readonly byWork = new Map<string, Node>();
  private readonly delaysOfSource = new Map<string, Node[]>();

  constructor(private readonly graph: Graph) {}

  share(node: Node): void {
    if (node.op === 'delay' && this.shareDelay(node)) return;
    const works = [describeWork(node)];
    // Two tables may also be alike in their live bits alone.
    if (node.op === 'lookup')
      works.push(`${node.live} ${node.args[0].join()} ${node.table.map((entry) => entry & node.live).join()}`);
    const twin = works.map((work) => this.byWork.get(work)).find(Boolean);
    if (!twin) {
      for (const work of works) this.byWork.set(work, node);
      return;
    }
    twin.live |= node.live;
    this.graph.forwardWord(node, wordOf(twin));
  }

  private shareDelay(node: Node): boolean {
    const { graph } = this;
    const [data, enable] = node.args;
    const positions = data.map((_, at) => at).filter((at) => hasBit(node.live, at) && node.forwards[at] === undefined);
    if (positions.length === 0) return true;
    const source = graph.nodeOf(data[positions[0]]);
    if (source === node || positions.some((at) => isConstant(data[at]) || nodeIdOf(data[at]) !== source.id)) {
      return false;
    }
    const initial = initialInPlace(node, positions, source.width);
    if (!initial) return false;

    const key = `${source.id} ${enable[0]} ${initial.length}`;
    const delays = this.delaysOfSource.get(key) ?? [];
    this.delaysOfSource.set(key, delays);
    const holds = (delay: Node): boolean =>
      positions.every((at) => delay.args[0][positionOf(data[at])] === (data[at] & ~1));
    let shared = delays.find((delay) => holds(delay) && mergeInitial(delay.initial, initial));
    if (!shared) {
      const isInPlace = node.width === source.width && positions.every((at) => data[at] === bitOf(source, at));
      shared = isInPlace ? node : graph.add('delay', source.width, [wordOf(source), enable], { initial });
      delays.push(shared);
    }
    if (shared === node) return true;
    for (const at of positions) graph.forward(node, at, bitOf(shared, positionOf(data[at])) ^ (data[at] & 1));
    return true;
  }
}

function describeWork({ op, width, args, index, offset, table, initial }: Node): string {
  const operands = args.map((word) => word.join());
  if (COMMUTATIVE.has(op) && operands[0] > operands[1]) [operands[0], operands[1]] = [operands[1], operands[0]];
  return `${op} ${width} ${index} ${offset} ${operands.join(' ')} ${table.join()} ${initial.join(' ')}`;
}

/** A delay's initial values, moved to where its data lie in their source. None if two bits would disagree. */
function initialInPlace(node: Node, positions: readonly number[], width: number): Bit[][] | undefined {
  const moved = node.initial.map(() => repeated(ANY, width));
  for (const [stage, word] of node.initial.entries()) {
    for (const at of positions) {
      const bit = node.args[0][at];
      if (word[at] === ANY) continue;
      if (!agrees(moved[stage][positionOf(bit)], word[at] ^ (bit & 1))) return undefined;
      moved[stage][positionOf(bit)] = word[at] ^ (bit & 1);
    }
  }
  return moved;
}

function agrees(first: Bit, second: Bit): boolean {
  return first === ANY || second === ANY || first === second;
}

/** Fills in the bits that `into` leaves open, unless the two disagree. */
function mergeInitial(into: Bit[][], other: readonly Bit[][]): boolean {
  if (!other.every((word, stage) => word.every((bit, at) => agrees(into[stage][at], bit)))) return false;
  for (const [stage, word] of other.entries()) {
    for (const [at, bit] of word.entries()) if (bit !== ANY) into[stage][at] = bit;
  }
  return true;
}
