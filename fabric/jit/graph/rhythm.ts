/**
 * Finds what a context's registers hold whatever its data and parameters are. Rings, sequencers and the low bits of
 * counters repeat every few cycles, and flags that mark the filling of a pipeline settle for good.
 *
 * It simulates with three values, and then forgets bits until what is left repeats. That proves it for all time.
 */
import { range } from '../../device.js';
import { choose, oneOf, type Ternary } from './evaluate.js';
import type { Graph, Node, Word } from './graph.js';
import { Levels } from './levels.js';

/** How long a context has to settle, and then how long it is watched for a period. */
const SETTLING_CYCLES = 32;
const WATCHED_CYCLES = 32;
const MAX_PERIOD = 16;
/** The most nodes in all phases together, so that their code stays in the processor's caches. */
const MAX_UNROLLED_NODES = 2000;

export interface Rhythm {
  /** The cycles before it sets in: a multiple of the period. */
  readonly warmUp: number;
  /** For each cycle of the period, what is known of each delay's output. */
  readonly phases: readonly ReadonlyMap<Node, Ternary>[];
}

/** The stages of each delay, output first. */
type State = readonly (readonly Ternary[])[];

export function findRhythm(graph: Graph, nodes: readonly Node[], longest = MAX_PERIOD): Rhythm {
  const simulation = new Simulation(graph, nodes);
  const history = [simulation.initial()];
  const controls: string[][] = [];
  while (controls.length < SETTLING_CYCLES + WATCHED_CYCLES) {
    history.push(simulation.step(history[controls.length]));
    controls.push(simulation.controls());
  }
  const period = commonPeriod(controls.slice(SETTLING_CYCLES), Math.min(longest, MAX_UNROLLED_NODES / nodes.length));

  const settled = period * Math.ceil(SETTLING_CYCLES / period);
  let states = [history[settled]];
  for (;;) {
    while (states.length <= period) states.push(simulation.step(states[states.length - 1]));
    const next = states.pop()!;
    if (covers(states[0], next)) break;
    states = [widened(states[0], next)];
  }
  const periods = range(settled / period + 1).find((count) => covers(states[0], history[count * period]))!;
  const outputs = (state: State): Map<Node, Ternary> => new Map(simulation.delays.map((d, i) => [d, state[i][0]]));
  return { warmUp: periods * period, phases: states.map(outputs) };
}

/** The shortest period that most conditions and enables keep to. */
function commonPeriod(trace: readonly string[][], longest: number): number {
  const keepers = (period: number): number =>
    trace[0].filter((_, i) => trace.every((levels, cycle) => levels[i] === trace[cycle % period][i])).length;
  const counts = range(Math.max(1, Math.floor(longest)), 1).map(keepers);
  return counts.indexOf(Math.max(...counts)) + 1;
}

function covers(general: State, special: State): boolean {
  return general.every((stages, i) => stages.every((bits, j) => oneOf(bits, special[i][j]).unknown === bits.unknown));
}

function widened(first: State, second: State): State {
  return first.map((stages, i) => stages.map((bits, j) => oneOf(bits, second[i][j])));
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

class Simulation {
  readonly delays: readonly Node[];
  private readonly controlWords: readonly Word[];
  /** In the cycle last stepped. */
  private levels: Levels;

  constructor(
    private readonly graph: Graph,
    nodes: readonly Node[],
  ) {
    this.levels = new Levels(graph);
    this.delays = nodes.filter(({ op }) => op === 'delay');
    this.controlWords = nodes.flatMap(({ op, args }) => (op in CONTROL_OPERAND ? [args[CONTROL_OPERAND[op]!]] : []));
  }

  initial(): State {
    return this.delays.map(({ initial, live }) => initial.map((word) => this.levels.read(word, live)));
  }

  step(state: State): State {
    this.levels = new Levels(
      this.graph,
      this.delays.map((delay, i) => [delay, state[i][0]]),
    );
    return this.delays.map(({ args, live }, i) => {
      const [data, enable] = [this.levels.read(args[0], live), this.levels.read(args[1])];
      return state[i].map((held, stage) => choose(enable, state[i][stage + 1] ?? data, held));
    });
  }

  controls(): string[] {
    return this.controlWords
      .map((word) => this.levels.read(word))
      .map(({ value, unknown }) => (unknown ? '?' : `${value}`));
  }
}
