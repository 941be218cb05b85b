/** The graph without its plain registers: each operand bit is a bit of some node, a number of cycles ago. */
import { isPure } from './evaluate.js';
import { ANY, hasBit, HIGH, isConstant, LOW, positionOf, uninverted } from './graph.js';
import type { Bit, Graph, Node } from './graph.js';
import { neededOperands } from './liveness.js';

export interface Tap {
  readonly bit: Bit;
  /** What is read in the first cycles instead. It has one entry for each cycle of delay. */
  readonly initial: readonly Bit[];
}

/** The cycles until a tap of a bit that never changes gives that bit for good. */
export function openingOf({ bit, initial }: Tap): number {
  return initial.findLastIndex((first) => first !== bit) + 1;
}

export class Taps {
  /** Those of every node that can change within a launch, but for plain registers. */
  readonly operands = new Map<Node, Tap[][]>();
  private readonly plain: ReadonlySet<Node>;
  private readonly writtenCells: ReadonlySet<number>;
  private readonly writesExternal: boolean;

  /** `nodes` are the live ones, in order. */
  constructor(
    private readonly graph: Graph,
    nodes: readonly Node[],
  ) {
    this.plain = plainDelays(graph, nodes);
    const stores = graph.effects.filter(({ op }) => op === 'storeMemory');
    this.writtenCells = new Set(stores.map(({ index }) => index));
    this.writesExternal = graph.effects.some(({ op }) => op === 'storeExternal');
    const known = new Map<Node, boolean>();
    const isInvariant = (node: Node): boolean => {
      if (!known.has(node)) {
        const isFixed = (bit: Bit): boolean => isInvariant(graph.nodeOf(bit));
        const isSource = node.op === 'constant' || node.op === 'parameter';
        known.set(node, isSource || (this.isFunction(node) && neededOperands(node).flat().every(isFixed)));
      }
      return known.get(node)!;
    };
    for (const node of nodes.filter((node) => !this.plain.has(node) && !isInvariant(node))) {
      const taps = neededOperands(node).map((word) => word.map((bit) => this.tapOf(bit)));
      this.operands.set(node, taps);
    }
  }

  /** Whether it gives the same for the same operands, all through a launch. */
  isFunction(node: Node): boolean {
    if (node.op === 'memory') return !this.writtenCells.has(node.index);
    return node.op === 'external' ? !this.writesExternal : isPure(node);
  }

  private tapOf(bit: Bit): Tap {
    const initial: Bit[] = [];
    for (let delay; this.plain.has((delay = this.graph.nodeOf(bit)));) {
      const [at, inverted] = [positionOf(bit), bit & 1];
      initial.push(...delay.initial.map((word) => (word[at] === ANY ? LOW : word[at]) ^ inverted));
      bit = delay.args[0][at] ^ inverted;
    }
    return { bit, initial };
  }
}

/** The delays that move in every cycle, and of which no bit only goes round a ring of such. */
function plainDelays(graph: Graph, nodes: readonly Node[]): Set<Node> {
  const plain = new Set(nodes.filter(({ op, args }) => op === 'delay' && args[1][0] === HIGH));
  for (const { args, live } of plain) {
    for (let bit of args[0].filter((_, at) => hasBit(live, at))) {
      for (const seen = new Set<Bit>(); !isConstant(bit) && plain.has(graph.nodeOf(bit));) {
        const delay = graph.nodeOf(bit);
        if (seen.has(uninverted(bit))) plain.delete(delay);
        seen.add(uninverted(bit));
        bit = delay.args[0][positionOf(bit)];
      }
    }
  }
  return plain;
}
