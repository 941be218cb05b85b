/**
 * Finds the register of a state machine. A period then has one copy for each of its values, and begins by jumping to
 * the right one, in which all that the state selects is settled.
 *
 *     x' = select(a, b, lookup(state)); …   →   switch (state) { case 0: x' = a; … case 1: x' = b; … }
 */
import { range } from '../../device.js';
import type { Ternary } from './evaluate.js';
import { bitOf, hasBit, nodeIdOf, positionOf, type Graph, type Node, type Word } from './graph.js';
import { Levels } from './levels.js';
import { markLive } from './liveness.js';
import { estimate, workOf, type Work } from './savings.js';
import type { State } from './simulation.js';

/** One bit is left to the forks. */
const [FEWEST_BITS, MOST_BITS] = [2, 4];
/** In instructions: the jump, which is missed every other time or so. */
const JUMP_COST = 40;
/** With the jump, a cycle must cost at most this share of what it did, as its code grows several times. */
const MAX_SHARE = 0.7;

/** Some output bits of one delay, or none if no register is worth it. `cycle` is the first of the period. */
export function chooseSelector(cycle: Graph): Word {
  const works = workOf(markLive(cycle));
  let best = { selector: [] as Word, cost: MAX_SHARE * estimate(works, new Uint8Array(works.length)).cost };
  for (const { node } of works) {
    const selector = range(node.width).flatMap((at) => (hasBit(node.live, at) ? [bitOf(node, at)] : []));
    if (node.op !== 'readDelay' || selector.length < FEWEST_BITS || selector.length > MOST_BITS) continue;
    const costs = outputsOf(selector, { value: 0, unknown: -1 }).map((output) => costIf(cycle, works, node, output));
    const cost = JUMP_COST + costs.reduce((sum, each) => sum + each) / costs.length;
    if (cost < best.cost) best = { selector, cost };
  }
  return best.selector;
}

/** By the selector's value. */
export function statesByCase(whole: Graph, state: State, selector: Word): State[] {
  const delay = whole.nodes[nodeIdOf(selector[0])];
  const stages = state.get(delay)!;
  return outputsOf(selector, stages[0]).map((output) => new Map(state).set(delay, stages.with(0, output)));
}

function outputsOf(selector: Word, general: Ternary): Ternary[] {
  const spread = (value: number): number =>
    selector.reduce((sum, bit, at) => sum | (((value >> at) & 1) << positionOf(bit)), 0);
  const others = ~spread(-1);
  return range(2 ** selector.length).map((value) => ({
    value: (general.value & others) | spread(value),
    unknown: general.unknown & others,
  }));
}

function costIf(cycle: Graph, works: readonly Work[], read: Node, output: Ternary): number {
  const levels = new Levels(cycle, [[read, output]]);
  const isKnown = ({ node }: Work): boolean => node.width > 0 && (levels.valueOf(node.id).unknown & node.live) === 0;
  const flags = works.flatMap(({ flags }) => flags).map((flag) => [flag, levels.read([flag])] as const);
  const known = new Map(flags.filter(([, { unknown }]) => !unknown).map(([flag, { value }]) => [flag, value]));
  return estimate(
    works,
    Uint8Array.from(works, (work) => Number(isKnown(work))),
    known,
  ).cost;
}
