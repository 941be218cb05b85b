/** Chooses which cycles get code of their own, and cuts them. */
import { chooseSelector, statesByCase } from './cases.js';
import { cutCatchingUp, cutCycle, cutCycles } from './cycles.js';
import type { Graph, Node, Word } from './graph.js';
import { needsOfLoop, needsOfOutputs, needsOfTurns, type Needs } from './needs.js';
import { findRhythm, MAX_UNROLLED_NODES, type Rhythm } from './rhythm.js';
import { costOf } from './savings.js';
import { initialState, statesFrom } from './simulation.js';

/** Cycles, one after the other, that each run `count` times. A `Cycle` is a graph at first, and later its code. */
export type Stretch<Cycle> = readonly { readonly cycle: Cycle; readonly count: number }[];

export interface Course<Cycle> {
  readonly warmUp: Stretch<Cycle>;
  /** The cycles after those, round and round: one period for each value of the selector. */
  readonly periods: readonly (readonly Cycle[])[];
  /** After the done flag, if that rises early. */
  readonly catchUp: Stretch<Cycle>;
}

export interface Phases extends Course<Graph> {
  /** The period as it is whatever the selector says. */
  readonly phases: readonly Graph[];
  readonly selector: Word;
  /** Before the first cycle, before each period, and when the done flag has risen. */
  readonly needs: { readonly atStart: Needs; readonly inLoop: Needs; readonly atEnd: Needs };
}

/** A long period leaves little room for forks, so its phases must cost at most this share of a plain cycle. */
const LONG_PERIOD = 8;
const MAX_SHARE = 0.9;

export function choosePhases(whole: Graph, nodes: readonly Node[]): Phases {
  const { lead } = whole.ahead;
  const results = needsOfOutputs(
    nodes,
    whole.effects.flatMap(({ op, args }) => (op === 'result' ? args[0] : [])),
  );
  const catchUp = lead > 0 ? [{ cycle: cutCatchingUp(whole, nodes), count: lead }] : [];
  const atEnd = needsOfStretch(whole, catchUp, results, results);

  const period = choosePeriod(whole, nodes, atEnd);
  const { rhythm, phases } = period;
  const selector = chooseSelector(phases[0]);
  const periods = selector.length > 0 ? cutCases(whole, nodes, period, selector) : [phases];
  const inLoop =
    selector.length > 0 ? needsOfLoop(whole, periods, needsOfOutputs(nodes, selector), atEnd) : period.needs;

  const count = rhythm.warmUp;
  const isLong = count * nodes.length > MAX_UNROLLED_NODES;
  const warmUp = isLong
    ? [{ cycle: cutCycle(whole, nodes), count }]
    : cutCycles(whole, nodes, statesFrom(whole, initialState(whole, nodes), count)).map((cycle) => ({
        cycle,
        count: 1,
      }));
  const atStart = needsOfStretch(whole, warmUp, inLoop, atEnd);
  return { warmUp, periods, catchUp, phases, selector, needs: { atStart, inLoop, atEnd } };
}

function needsOfStretch(whole: Graph, stretch: Stretch<Graph>, after: Needs, atEnd: Needs): Needs {
  return stretch.reduceRight((later, { cycle, count }) => needsOfTurns(whole, cycle, count, later, atEnd), after);
}

interface Period {
  readonly rhythm: Rhythm;
  readonly phases: readonly Graph[];
  readonly needs: Needs;
}

function choosePeriod(whole: Graph, nodes: readonly Node[], atEnd: Needs): Period {
  const cut = (longest?: number): Period => {
    const rhythm = findRhythm(whole, nodes, longest);
    const phases = cutCycles(whole, nodes, rhythm.phases);
    return { rhythm, phases, needs: needsOfLoop(whole, [phases], needsOfOutputs(nodes, []), atEnd) };
  };
  const unrolled = cut();
  const { phases } = unrolled;
  if (phases.length < LONG_PERIOD) return unrolled;
  const cost = phases.reduce((sum, phase) => sum + costOf(phase), 0) / phases.length;
  return cost <= MAX_SHARE * costOf(cutCycle(whole, nodes)) ? unrolled : cut(1);
}

function cutCases(whole: Graph, nodes: readonly Node[], { rhythm, phases }: Period, selector: Word): Graph[][] {
  const firsts = statesByCase(whole, rhythm.phases[0], selector);
  const states = firsts.flatMap((first) => statesFrom(whole, first, phases.length));
  const cycles = cutCycles(whole, nodes, states);
  return firsts.map((_, value) => cycles.slice(value * phases.length, (value + 1) * phases.length));
}

/** `ofCycle` is for those outside the loop. */
export function mapCourse<From, To>(
  { warmUp, periods, catchUp }: Course<From>,
  ofCycle: (cycle: From) => To,
  ofPeriod: (cycles: readonly From[]) => To[],
): Course<To> {
  const ofStretch = (stretch: Stretch<From>): Stretch<To> =>
    stretch.map(({ cycle, count }) => ({ cycle: ofCycle(cycle), count }));
  return { warmUp: ofStretch(warmUp), periods: periods.map(ofPeriod), catchUp: ofStretch(catchUp) };
}
