/**
 * Does all the iterations of a short inner loop in one step, if the loop acts on the world in its last alone. That pays
 * where the other passes then collapse them.
 *
 *     loop k in 0..8 { next c = step(c) }   →   next c = step(step(… step(c)))
 */
import type { Term } from '../../frontend/dataflow/terms.js';
import type { Kernel, NodeId } from '../../frontend/graph.js';
import { TABLE_SIZE } from '../lower/tabulate.js';
import { InnerLoop } from './inner-loop.js';
import { rebuild, Rebuilder, type Rule } from './rebuild.js';
import { Survey } from './survey.js';

const MAX_OPERATIONS = 800;
/** Copies of these never collapse. */
const DEAR = new Set(['mul', 'load', 'read', 'macro']);

export function unrolled(kernel: Kernel): Kernel | undefined {
  const survey = new Survey(kernel);
  const loop = InnerLoop.of(survey);
  const counter = loop && kernel.nodes[loop.counter];
  const count = counter?.op === 'counter' ? counter.count : undefined;
  if (!loop || count === undefined || count > 2 * TABLE_SIZE || count * survey.live.length > MAX_OPERATIONS) return;
  if (survey.constant(loop.restart) === 0n || survey.live.some((id) => DEAR.has(kernel.nodes[id].op))) return;
  const copies = new Copies(survey, loop.counter, count);
  const slow = survey.live.filter((id) => id !== loop.counter && copies.isSlow(id));
  const enables = [
    kernel.done,
    ...kernel.effects.map(({ enable }) => enable),
    ...slow.map((id) => kernel.nodes[id].args[Number(kernel.nodes[id].op === 'delay')]),
  ];
  const trial = new Rebuilder(kernel, new Map());
  if (!enables.every((id) => copies.isOnlyLast(trial, id))) return;
  return rebuild(
    kernel,
    new Map(kernel.nodes.map((_, id): [NodeId, Rule] => [id, (to) => copies.at(to, id, count - 1)])),
  );
}

class Copies {
  constructor(
    private readonly survey: Survey,
    private readonly counter: NodeId,
    private readonly count: number,
  ) {}

  /** A register that can move only once in a step. */
  isSlow(id: NodeId): boolean {
    const node = this.survey.nodes[id];
    return node.op === 'counter' || (node.op === 'delay' && node.steps > 1);
  }

  isOnlyLast(to: Rebuilder, id: NodeId): boolean {
    return Array.from({ length: this.count - 1 }, (_, iteration) => this.at(to, id, iteration)).every(
      (term) => term === 0n,
    );
  }

  /** A node's value in one iteration. */
  at(to: Rebuilder, id: NodeId, iteration: number): Term {
    if (id === this.counter) return BigInt(iteration);
    return to.once(`${id} in ${iteration}`, () =>
      to.graph.narrow(this.make(to, id, iteration), this.survey.nodes[id].range),
    );
  }

  private make(to: Rebuilder, id: NodeId, iteration: number): Term {
    const { op, args } = this.survey.nodes[id];
    const argsIn = (at: number): Term[] => args.map((arg) => this.at(to, arg, at));
    if (op !== 'delay' && op !== 'counter') return to.copy(id, () => argsIn(iteration));
    if (iteration === 0) {
      return to.copy(id, () => {
        const movesOnce = this.isSlow(id) || this.isOnlyLast(to, args[1]);
        return movesOnce ? argsIn(this.count - 1) : [this.at(to, id, this.count), 1n, this.at(to, args[2], 0)];
      });
    }
    if (this.isSlow(id)) return this.at(to, id, 0);
    const [value, enable] = argsIn(iteration - 1);
    return to.graph.select(enable, value, this.at(to, id, iteration - 1));
  }
}
