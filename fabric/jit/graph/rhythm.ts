/**
 * Finds what a context's registers hold whatever its data and parameters are. Rings, sequencers and the low bits of
 * counters repeat every few cycles, and flags that mark the filling of a pipeline settle for good.
 *
 * It simulates with three values, and then forgets bits until what is left repeats. That proves it for all time.
 */
import { range } from '../../device.js';
import { oneOf, type Ternary } from './evaluate.js';
import type { Graph, Node } from './graph.js';
import { initialState, levelsIn, nextState, statesFrom, type State } from './simulation.js';

/** How long a context has to settle, and then how long it is watched for a period. */
const SETTLING_CYCLES = 32;
const WATCHED_CYCLES = 32;
const MAX_PERIOD = 16;
/** The most nodes in all phases together, so that their code stays in the processor's caches. */
export const MAX_UNROLLED_NODES = 2000;

export interface Rhythm {
  /** The cycles before it sets in: a multiple of the period. */
  readonly warmUp: number;
  /** What is known in each cycle of the period. */
  readonly phases: readonly State[];
}

export function findRhythm(graph: Graph, nodes: readonly Node[], longest = MAX_PERIOD): Rhythm {
  const controlWords = nodes.flatMap(({ op, args }) => (op in CONTROL_OPERAND ? [args[CONTROL_OPERAND[op]!]] : []));
  const history = [initialState(graph, nodes)];
  const controls: string[][] = [];
  while (controls.length < SETTLING_CYCLES + WATCHED_CYCLES) {
    const levels = levelsIn(graph, history[controls.length]);
    history.push(nextState(graph, history[controls.length], levels));
    controls.push(
      controlWords.map((word) => levels.read(word)).map(({ value, unknown }) => (unknown ? '?' : `${value}`)),
    );
  }
  const period = commonPeriod(controls.slice(SETTLING_CYCLES), Math.min(longest, MAX_UNROLLED_NODES / nodes.length));

  const settled = period * Math.ceil(SETTLING_CYCLES / period);
  let states = statesFrom(graph, history[settled], period + 1);
  while (!covers(states[0], states[period])) states = statesFrom(graph, widened(states[0], states[period]), period + 1);
  const periods = range(settled / period + 1).find((count) => covers(states[0], history[count * period]))!;
  return { warmUp: periods * period, phases: states.slice(0, period) };
}

/** The shortest period that most conditions and enables keep to. */
function commonPeriod(trace: readonly string[][], longest: number): number {
  const keepers = (period: number): number =>
    trace[0].filter((_, i) => trace.every((levels, cycle) => levels[i] === trace[cycle % period][i])).length;
  const counts = range(Math.max(1, Math.floor(longest)), 1).map(keepers);
  return counts.indexOf(Math.max(...counts)) + 1;
}

function covers(general: State, special: State): boolean {
  const isAsKnown = (bits: Ternary, other: Ternary): boolean => oneOf(bits, other).unknown === bits.unknown;
  return [...general].every(([delay, stages]) => stages.every((bits, at) => isAsKnown(bits, special.get(delay)![at])));
}

function widened(first: State, second: State): State {
  return new Map(
    [...first].map(([delay, stages]) => [delay, stages.map((bits, at) => oneOf(bits, second.get(delay)![at]))]),
  );
}

/** The operand that steers a node. */
const CONTROL_OPERAND: Partial<Record<Node['op'], number>> = {
  select: 2,
  delay: 1,
  array: 3,
  take: 0,
  emit: 1,
  storeMemory: 2,
  storeExternal: 2,
  done: 0,
};
