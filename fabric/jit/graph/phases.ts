/** Chooses how many cycles to unroll, and cuts them. */
import { cutCycle, cutPhases } from './cycles.js';
import type { Graph, Node } from './graph.js';
import { findRhythm } from './rhythm.js';
import { costOf } from './savings.js';
import { findRepeats } from './steady.js';

export interface Phases {
  /** The cycles of a launch before the first phase. */
  readonly warmUp: number;
  readonly phases: readonly Graph[];
}

/** A long period leaves little room for forks, so its phases must cost at most this share of a plain cycle. */
const LONG_PERIOD = 8;
const MAX_SHARE = 0.9;

export function choosePhases(whole: Graph, nodes: readonly Node[]): Phases {
  const unrolled = cut(whole, nodes);
  const { phases } = unrolled;
  if (phases.length < LONG_PERIOD) return unrolled;
  const cost = phases.reduce((sum, phase) => sum + costOf(phase), 0) / phases.length;
  return cost <= MAX_SHARE * costOf(cutCycle(whole, nodes)) ? unrolled : cut(whole, nodes, 1);
}

function cut(whole: Graph, nodes: readonly Node[], longestPeriod?: number): Phases {
  const rhythm = findRhythm(whole, nodes, longestPeriod);
  const repeats = findRepeats(whole, nodes, rhythm);
  return { warmUp: rhythm.warmUp + repeats.warmUp, phases: cutPhases(whole, nodes, rhythm.phases, repeats) };
}
