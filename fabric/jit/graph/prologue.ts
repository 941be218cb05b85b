/** What nodes give in the first cycles of a launch, from the parameters and from memory as the launch finds it. */
import { range } from '../../device.js';
import { evaluate, exactly, isPure } from './evaluate.js';
import { ANY, constantValue, constantWord, isConstant, LOW, positionOf } from './graph.js';
import type { Bit, Graph, Node, Word } from './graph.js';
import type { Tap, Taps } from './taps.js';

/** It can tell only of cycles that no input has reached, and in which nothing is stored. */
export class Prologue {
  /** By node and cycle. A delay has all its stages, and any other node one word. */
  private readonly known = new Map<string, readonly Word[]>();

  constructor(
    private readonly graph: Graph,
    private readonly taps: Taps,
    leads: ReadonlyMap<Node, number>,
  ) {
    // Cycle by cycle, so that the recursion is no deeper than one cycle's logic.
    for (const cycle of range(Math.max(...leads.values()))) {
      for (const [node, lead] of leads) if (node.width > 0 && cycle < lead) this.stages(node, cycle);
    }
  }

  read({ bit, initial }: Tap, cycle: number): Bit {
    if (cycle < initial.length) return initial[cycle];
    const node = this.graph.nodeOf(bit);
    if (!this.taps.operands.has(node)) return bit;
    return this.stages(node, cycle - initial.length)[0][positionOf(bit)] ^ (bit & 1);
  }

  stages(node: Node, cycle: number): readonly Word[] {
    const key = `${node.id} ${cycle}`;
    if (!this.known.has(key)) {
      this.known.set(key, node.op === 'delay' ? this.held(node, cycle) : [this.computed(node, cycle)]);
    }
    return this.known.get(key)!;
  }

  private operands(node: Node, cycle: number): Word[] {
    return this.taps.operands.get(node)!.map((word) => word.map((tap) => this.read(tap, cycle)));
  }

  private computed(node: Node, cycle: number): Word {
    const { op, width, index, offset, table } = node;
    const operands = this.operands(node, cycle);
    const values = operands.map(constantValue);
    if (!isPure(node) || values.includes(undefined))
      return this.graph.word(op, width, operands, { index, offset, table });
    return constantWord(evaluate(node, (values as number[]).map(exactly)).value, width);
  }

  private held(delay: Node, cycle: number): readonly Word[] {
    if (cycle === 0) return delay.initial.map((word) => word.map((bit) => (bit === ANY ? LOW : bit)));
    const before = this.stages(delay, cycle - 1);
    const [data, enable] = this.operands(delay, cycle - 1);
    const shifted = [...before.slice(1), data];
    if (isConstant(enable[0])) return enable[0] === LOW ? before : shifted;
    return before.map((word, stage) =>
      this.graph.word('select', delay.width, [shifted[stage].slice(0, delay.width), word, enable]),
    );
  }
}
