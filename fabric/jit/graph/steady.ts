/**
 * Finds work that a phase need not do again. In a short inner loop, much depends only on the outer counters and on an
 * input that has not moved. Where such a value also goes into a register, that register still holds it.
 *
 *     d = delay(f(row))   →   f(row) = d, in the phases in which `row` cannot have changed
 */
import { isPure } from './evaluate.js';
import { bitOf, hasBit, HIGH, isConstant, LOW, nodeIdOf, positionOf } from './graph.js';
import type { Bit, Graph, Node, Word } from './graph.js';
import type { Levels } from './levels.js';
import { neededOperands } from './liveness.js';
import type { Rhythm } from './rhythm.js';
import { levelsIn } from './simulation.js';

/** For each live bit of `node`, the bit of a delay's output that equals it. */
export interface Held {
  readonly node: Node;
  readonly bits: readonly (Bit | undefined)[];
}

export interface Repeats {
  /** The cycles, once the rhythm has set in, before the rest is true: a multiple of the period. */
  readonly warmUp: number;
  readonly phases: readonly (readonly Held[])[];
}

/** Steadiness takes a cycle to pass each register, and the cycles spent waiting for it run slowly. */
const LONGEST_WAIT = 8;

export function findRepeats(graph: Graph, nodes: readonly Node[], rhythm: Rhythm): Repeats {
  const period = rhythm.phases.length;
  const candidates = heldInDelays(graph, nodes);
  const levels = rhythm.phases.map((state) => levelsIn(graph, state));
  const history: Steadiness[] = [];
  const periodAfter = (warmUp: number): Repeats => {
    while (history.length < warmUp + period) history.push(new Steadiness(graph, levels, [...history]));
    const cycles = history.slice(warmUp, warmUp + period);
    const isSteady = ({ node }: Held, cycle: Steadiness): boolean => (node.live & ~cycle.bitsOf(node)) === 0;
    // What never changes is taken out of the loop later.
    const changing = candidates.filter((held) => !cycles.every((cycle) => isSteady(held, cycle)));
    return { warmUp, phases: cycles.map((cycle) => changing.filter((held) => isSteady(held, cycle))) };
  };
  const count = ({ phases }: Repeats): number => phases.flat().length;
  let best: Repeats = { warmUp: 0, phases: rhythm.phases.map(() => []) };
  for (let warmUp = 0; period > 1 && warmUp <= LONGEST_WAIT; warmUp += period) {
    const repeats = periodAfter(warmUp);
    if (count(repeats) > count(best)) best = repeats;
  }
  return best;
}

/** The nodes of which some plain register takes every live bit. */
function heldInDelays(graph: Graph, nodes: readonly Node[]): Held[] {
  const registers = nodes.filter(
    ({ op, args, initial }) => op === 'delay' && args[1][0] === HIGH && initial.length === 1,
  );
  return registers.flatMap((delay) => {
    const taken = new Map<Node, (Bit | undefined)[]>();
    delay.args[0].forEach((bit, at) => {
      const node = graph.nodeOf(bit);
      if (!hasBit(delay.live, at) || !isPure(node)) return;
      if (!taken.has(node)) taken.set(node, Array<Bit | undefined>(node.width).fill(undefined));
      taken.get(node)![positionOf(bit)] = bitOf(delay, at) ^ (bit & 1);
    });
    const all = [...taken].map(([node, bits]) => ({ node, bits }));
    return all.filter(({ node, bits }) => bits.every((bit, at) => bit !== undefined || !hasBit(node.live, at)));
  });
}

/** Which bits are sure to be as they were a cycle ago. In the first cycle of the rhythm, none is. */
class Steadiness {
  private readonly masks = new Map<Node, number>();

  constructor(
    private readonly graph: Graph,
    /** By phase. */
    private readonly levels: readonly Levels[],
    private readonly earlier: readonly Steadiness[],
  ) {}

  bitsOf(node: Node): number {
    if (this.earlier.length === 0 || node.live === 0) return 0;
    if (!this.masks.has(node)) this.masks.set(node, this.knownAlike(node) | this.unmoved(node));
    return this.masks.get(node)!;
  }

  private has(bit: Bit): boolean {
    return this.earlier.length > 0 && (isConstant(bit) || hasBit(this.bitsOf(this.graph.nodeOf(bit)), positionOf(bit)));
  }

  private levelsAgo(cycles: number): Levels {
    return this.levels[(this.earlier.length - cycles) % this.levels.length];
  }

  /** LOW or HIGH, if the phase before this one settles it. */
  private lastLevel(flag: Word): Bit | undefined {
    const { value, unknown } = this.levelsAgo(1).read(flag);
    return unknown ? undefined : value;
  }

  private knownAlike({ id }: Node): number {
    const [now, before] = [0, 1].map((cycles) => this.levelsAgo(cycles).valueOf(id));
    return ~(now.unknown | before.unknown | (now.value ^ before.value));
  }

  private unmoved(node: Node): number {
    const allIf = (condition: boolean): number => (condition ? -1 : 0);
    if (node.op === 'delay') return this.unmovedOutput(node);
    if (isPure(node)) return allIf(neededOperands(node).every((word) => word.every((bit) => this.has(bit))));
    if (node.op !== 'input') return allIf(node.op === 'parameter');
    const take = this.graph.effects.find(({ op, index }) => op === 'take' && index === node.index)!;
    return allIf(this.lastLevel(take.args[0]) === LOW);
  }

  private unmovedOutput(delay: Node): number {
    const [data, enable] = delay.args;
    if (this.lastLevel(enable) === LOW) return -1;
    const stages = delay.initial.length;
    const entered = enable[0] === HIGH ? this.earlier.at(-stages) : undefined;
    const isUnmoved = (bit: Bit, at: number): boolean =>
      hasBit(delay.live, at) && (entered?.has(bit) || (stages === 1 && this.lastChoice(bit) === bitOf(delay, at)));
    return data.reduce((mask, bit, at) => (isUnmoved(bit, at) ? mask | (1 << at) : mask), 0);
  }

  /** The bit that selects passed on to this one in the phase before. */
  private lastChoice(bit: Bit): Bit {
    const { op, args } = this.graph.nodes[nodeIdOf(bit)];
    const condition = op === 'select' ? this.lastLevel(args[2]) : undefined;
    return condition === undefined ? bit : this.lastChoice(args[1 - condition][positionOf(bit)] ^ (bit & 1));
  }
}
