/** Chooses which cycles get code of their own, and cuts them. */
import { chooseSelector, statesByCase } from './cases.js';
import { cutCycle, cutCycles } from './cycles.js';
import type { Graph, Node, Word } from './graph.js';
import { needsBefore, needsOfLoop, type Needs } from './needs.js';
import { findRhythm, MAX_UNROLLED_NODES, type Rhythm } from './rhythm.js';
import { costOf } from './savings.js';
import { initialState, statesFrom } from './simulation.js';
import { findRepeats, type Repeats } from './steady.js';

/** A `Cycle` is a graph at first, and later the code for one. */
export interface Course<Cycle> {
  /** The cycles of a launch before the first phase. Each is run `count` times. */
  readonly warmUp: readonly { readonly cycle: Cycle; readonly count: number }[];
  /** The cycles after those, round and round: one period for each value of the selector. */
  readonly periods: readonly (readonly Cycle[])[];
}

export interface Phases extends Course<Graph> {
  /** The period as it is whatever the selector says. */
  readonly phases: readonly Graph[];
  readonly selector: Word;
  /** Before the first cycle, and before each period. */
  readonly needs: { readonly atStart: Needs; readonly inLoop: Needs };
}

/** A long period leaves little room for forks, so its phases must cost at most this share of a plain cycle. */
const LONG_PERIOD = 8;
const MAX_SHARE = 0.9;

export function choosePhases(whole: Graph, nodes: readonly Node[]): Phases {
  const period = choosePeriod(whole, nodes);
  const { rhythm, repeats, phases } = period;
  const selector = chooseSelector(phases[0]);
  const periods = selector.length > 0 ? cutCases(whole, nodes, period, selector) : [phases];
  const inLoop = selector.length > 0 ? needsOfLoop(whole, periods, selector) : period.needs;

  const count = rhythm.warmUp + repeats.warmUp;
  if (count * nodes.length > MAX_UNROLLED_NODES) {
    const cycle = cutCycle(whole, nodes);
    const delays = nodes.filter(({ op }) => op === 'delay');
    const atStart = new Map(delays.map(({ id, initial, live }) => [id, initial.map(() => live)]));
    return { warmUp: [{ cycle, count }], periods, phases, selector, needs: { atStart, inLoop } };
  }
  const first = cutCycles(whole, nodes, statesFrom(whole, initialState(whole, nodes), count));
  const needs = { atStart: needsBefore(whole, first, inLoop), inLoop };
  return { warmUp: first.map((cycle) => ({ cycle, count: 1 })), periods, phases, selector, needs };
}

interface Period {
  readonly rhythm: Rhythm;
  readonly repeats: Repeats;
  readonly phases: readonly Graph[];
  readonly needs: Needs;
}

function choosePeriod(whole: Graph, nodes: readonly Node[]): Period {
  const unrolled = cutPeriod(whole, nodes);
  const { phases } = unrolled;
  if (phases.length < LONG_PERIOD) return unrolled;
  const cost = phases.reduce((sum, phase) => sum + costOf(phase), 0) / phases.length;
  return cost <= MAX_SHARE * costOf(cutCycle(whole, nodes)) ? unrolled : cutPeriod(whole, nodes, 1);
}

function cutPeriod(whole: Graph, nodes: readonly Node[], longest?: number): Period {
  const rhythm = findRhythm(whole, nodes, longest);
  const repeats = findRepeats(whole, nodes, rhythm);
  const phases = cutCycles(whole, nodes, rhythm.phases, repeats.phases);
  return { rhythm, repeats, phases, needs: needsOfLoop(whole, [phases]) };
}

function cutCases(
  whole: Graph,
  nodes: readonly Node[],
  { rhythm, repeats, phases }: Period,
  selector: Word,
): Graph[][] {
  const firsts = statesByCase(whole, rhythm.phases[0], selector);
  const states = firsts.flatMap((first) => statesFrom(whole, first, phases.length));
  const cycles = cutCycles(
    whole,
    nodes,
    states,
    firsts.flatMap(() => repeats.phases),
  );
  return firsts.map((_, value) => cycles.slice(value * phases.length, (value + 1) * phases.length));
}

export function mapCourse<From, To>(
  { warmUp, periods }: Course<From>,
  ofWarmUp: (cycle: From) => To,
  ofPeriod: (cycles: readonly From[]) => To[],
): Course<To> {
  return {
    warmUp: warmUp.map(({ cycle, count }) => ({ cycle: ofWarmUp(cycle), count })),
    periods: periods.map(ofPeriod),
  };
}
