/** What is known of every bit in one cycle, given what is known of the delays' outputs. */
import { evaluate, NOTHING_KNOWN, type Ternary } from './evaluate.js';
import { ANY, isConstant, nodeIdOf, positionOf, type Graph, type Node, type Word } from './graph.js';

export class Levels {
  /** By node. */
  private readonly values: (Ternary | undefined)[];

  constructor(
    private readonly graph: Graph,
    outputs: Iterable<readonly [Node, Ternary]> = [],
  ) {
    this.values = new Array<Ternary | undefined>(graph.nodes.length);
    for (const [{ id }, value] of outputs) this.values[id] = value;
  }

  /** Bits outside `wanted` are unknown. */
  read(word: Word, wanted = -1): Ternary {
    let [value, unknown] = [0, 0];
    for (let at = 0; at < word.length; at++) {
      const bit = word[at];
      if (isConstant(bit)) {
        value |= bit << at;
        continue;
      }
      const source = bit === ANY || !((wanted >> at) & 1) ? NOTHING_KNOWN : this.valueOf(nodeIdOf(bit));
      const position = positionOf(bit);
      if ((source.unknown >> position) & 1) unknown |= 1 << at;
      else value |= (((source.value >> position) ^ bit) & 1) << at;
    }
    return { value, unknown };
  }

  valueOf(id: number): Ternary {
    const known = this.values[id];
    if (known) return known;
    const node = this.graph.nodes[id];
    const isOpaque = node.live === 0 || node.op === 'array' || node.op === 'delay';
    const operands = (): Ternary[] => node.args.map((word) => this.read(word));
    return (this.values[id] = isOpaque ? NOTHING_KNOWN : evaluate(node, operands()));
  }
}
