/** Runs a graph with three values, so that what it finds holds whatever the data and the parameters are. */
import { choose, type Ternary } from './evaluate.js';
import type { Graph, Node } from './graph.js';
import { Levels } from './levels.js';

/** The stages of each delay, output first. */
export type State = ReadonlyMap<Node, readonly Ternary[]>;

export function initialState(graph: Graph, nodes: readonly Node[]): State {
  const levels = new Levels(graph);
  const delays = nodes.filter(({ op }) => op === 'delay');
  return new Map(delays.map((delay) => [delay, delay.initial.map((word) => levels.read(word, delay.live))]));
}

export function levelsIn(graph: Graph, state: State): Levels {
  return new Levels(
    graph,
    [...state].map(([delay, [output]]) => [delay, output]),
  );
}

export function nextState(graph: Graph, state: State, levels = levelsIn(graph, state)): State {
  const shifted = ({ args, live }: Node, stages: readonly Ternary[]): Ternary[] => {
    const [data, enable] = [levels.read(args[0], live), levels.read(args[1])];
    return stages.map((held, stage) => choose(enable, stages[stage + 1] ?? data, held));
  };
  return new Map([...state].map(([delay, stages]) => [delay, shifted(delay, stages)]));
}

/** A state, and those that follow it. */
export function statesFrom(graph: Graph, first: State, count: number): State[] {
  const states = [first];
  while (states.length < count) states.push(nextState(graph, states[states.length - 1]));
  return states.slice(0, count);
}
