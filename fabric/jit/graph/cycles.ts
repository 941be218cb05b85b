/**
 * Cuts single cycles out of a graph: each delay and array becomes a read and a store. A cycle of which something is
 * known has constants for that, so a context that takes four cycles a step does about a quarter of its work in each.
 */
import type { Ternary } from './evaluate.js';
import { Graph, hasBit, type Node } from './graph.js';
import { markLive } from './liveness.js';
import { fold, settle } from './optimise.js';
import type { State } from './simulation.js';

/** Its reads have the ids of the nodes that they stand for, and its stores have those ids as `index`. */
export function cutCycle(whole: Graph, nodes: readonly Node[]): Graph {
  const graph = new Graph([...whole.nodes]);
  for (const node of nodes) {
    const copy = { ...node, args: [...node.args], forwards: [...node.forwards] };
    const [data, second, third, fourth] = node.args;
    const index = node.id;
    if (node.op === 'delay') {
      graph.nodes[index] = { ...copy, op: 'readDelay', args: [], index };
      graph.effect('storeDelay', [data, second], { index }).kept = node.live;
    } else if (node.op === 'array') {
      graph.nodes[index] = { ...copy, op: 'readArray', args: [second], index };
      graph.effect('storeArray', [data, third, fourth], { index }).kept = node.live;
    } else {
      graph.nodes[index] = copy;
      if (node.width === 0 && node.op !== 'result') graph.effects.push(copy);
    }
  }
  markLive(graph);
  return graph;
}

/** The cycle in which the effects that do not run ahead catch up with those that do. */
export function cutCatchingUp(whole: Graph, nodes: readonly Node[]): Graph {
  return cutCycle(
    whole,
    nodes.filter(({ id }) => !whole.ahead.effects.has(id)),
  );
}

/** One cycle for each state. */
export function cutCycles(whole: Graph, nodes: readonly Node[], states: readonly State[]): Graph[] {
  return states.map((state) => {
    const graph = cutCycle(whole, nodes);
    for (const [delay, [{ value, unknown }]] of state) {
      // A bit that never changes is best left where it is, in a word that has to be read anyway.
      const differs = ([other]: readonly Ternary[]): number => other.unknown | (other.value ^ value);
      const changing = states.reduce((bits, other) => bits | differs(other.get(delay)!), 0);
      const fixed = delay.live & ~unknown & ((delay.live & unknown) === 0 ? -1 : changing);
      const read = graph.nodes[delay.id];
      for (let at = 0; at < read.width; at++) if (hasBit(fixed, at)) graph.forward(read, at, (value >> at) & 1);
    }
    settle(graph, [fold]);
    return graph;
  });
}
