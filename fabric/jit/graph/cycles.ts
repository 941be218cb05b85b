/**
 * Cuts single cycles out of a graph: each delay and array becomes a read and a store. A cycle of a known phase has
 * constants for what is known, and stores only what a later phase reads, so a context that takes four cycles a step
 * does about a quarter of its work in each.
 */
import type { Ternary } from './evaluate.js';
import { Graph, hasBit, HIGH, isConstant, LOW, nodeIdOf, positionOf, type Node } from './graph.js';
import { continuedDelay, markLive } from './liveness.js';
import { fold, settle } from './optimise.js';
import type { Repeats } from './steady.js';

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

export function cutPhases(
  whole: Graph,
  nodes: readonly Node[],
  phases: readonly ReadonlyMap<Node, Ternary>[],
  repeats: Repeats,
): Graph[] {
  const graphs = phases.map((known, phase) => {
    const graph = cutCycle(whole, nodes);
    for (const [delay, { value, unknown }] of known) {
      // A bit that never changes is best left where it is, in a word that has to be read anyway.
      const differs = (other: Ternary): number => other.unknown | (other.value ^ value);
      const changing = phases.reduce((bits, other) => bits | differs(other.get(delay)!), 0);
      const fixed = delay.live & ~unknown & ((delay.live & unknown) === 0 ? -1 : changing);
      const read = graph.nodes[delay.id];
      for (let at = 0; at < read.width; at++) if (hasBit(fixed, at)) graph.forward(read, at, (value >> at) & 1);
    }
    for (const { node, bits } of repeats.phases[phase]) {
      bits.forEach((bit, at) => bit !== undefined && graph.forward(graph.nodes[node.id], at, bit));
    }
    settle(graph, [fold]);
    return graph;
  });
  dropDeadStores(whole, graphs);
  return graphs;
}

/** Works backwards round the period, until it has found every bit of every stage that is read before it is lost. */
function dropDeadStores(whole: Graph, phases: readonly Graph[]): void {
  const stores = phases.map(({ effects }) => effects.filter(({ op }) => op === 'storeDelay'));
  const results = bitsOfResults(whole);
  /** At the start of each phase: for each delay, the needed bits of each stage. */
  const needed = stores.map((each) => each.map(({ index }) => whole.nodes[index].initial.map(() => 0)));
  for (let unchanged = 0, phase = phases.length - 1; unchanged < phases.length;) {
    const graph = phases[phase];
    const mayEnd = graph.effects.find(({ op }) => op === 'done')!.args[0][0] !== LOW;
    const after = needed[(phase + 1) % phases.length].map((stages, i) =>
      stages.with(0, stages[0] | (mayEnd ? (results.get(stores[phase][i].index) ?? 0) : 0)),
    );
    stores[phase].forEach((store, i) => (store.kept = store.args[1][0] === LOW ? 0 : after[i].at(-1)!));
    markLive(graph);
    for (const { index, kept } of stores[phase]) {
      const source = continuedDelay(whole, whole.nodes[index]);
      if (source) graph.nodes[source.id].live |= kept;
    }
    const before = stores[phase].map(({ index, args: [, [enable]] }, i) =>
      after[i].map((held, stage) => {
        const shifted = enable === LOW || stage === 0 ? 0 : after[i][stage - 1];
        return (enable === HIGH ? 0 : held) | shifted | (stage === 0 ? graph.nodes[index].live : 0);
      }),
    );
    unchanged = before.join() === needed[phase].join() ? unchanged + 1 : 0;
    needed[phase] = before;
    phase = (phase + phases.length - 1) % phases.length;
  }
}

function bitsOfResults({ effects }: Graph): Map<number, number> {
  const bits = new Map<number, number>();
  for (const bit of effects.flatMap(({ op, args }) => (op === 'result' ? args[0] : []))) {
    if (!isConstant(bit)) bits.set(nodeIdOf(bit), (bits.get(nodeIdOf(bit)) ?? 0) | (1 << positionOf(bit)));
  }
  return bits;
}
