/** Works backwards through cut cycles, so that each stores only the bits that a later one reads before they are lost. */
import { HIGH, LOW, nodeIdOf, positionOf, type Graph, type Node, type Word } from './graph.js';
import { continuedDelay, markLive } from './liveness.js';

/** By the id of each delay: the needed bits of each of its stages, output first. */
export type Needs = ReadonlyMap<number, readonly number[]>;

/** These bits of the outputs of the delays among `nodes`, and nothing else. */
export function needsOfOutputs(nodes: readonly Node[], outputs: Word): Needs {
  const needs = new Map(nodes.filter(({ op }) => op === 'delay').map(({ id, initial }) => [id, initial.map(() => 0)]));
  for (const bit of outputs) {
    const stages = needs.get(nodeIdOf(bit));
    if (stages) stages[0] |= 1 << positionOf(bit);
  }
  return needs;
}

/** What is needed at the start of a loop that takes any one of the `periods` each time, and itself needs `least`. */
export function needsOfLoop(whole: Graph, periods: readonly (readonly Graph[])[], least: Needs, atEnd: Needs): Needs {
  let needs = least;
  for (let unchanged = 0, turn = 0; unchanged < periods.length; turn++) {
    const more = joined(needs, needsBefore(whole, periods[turn % periods.length], needs, atEnd));
    unchanged = [...more].join() === [...needs].join() ? unchanged + 1 : 0;
    needs = more;
  }
  return needs;
}

/** What is needed before `count` turns of a cycle, given what is after the last, and after the done flag. */
export function needsOfTurns(whole: Graph, cycle: Graph, count: number, after: Needs, atEnd: Needs): Needs {
  let needs = after;
  for (let turn = 1; turn < count; turn++) needs = joined(needs, needsBefore(whole, [cycle], needs, atEnd));
  return needsBefore(whole, [cycle], needs, atEnd);
}

/** What is needed before some cycles, given what is after them, and after the done flag. It drops their other stores. */
function needsBefore(whole: Graph, cycles: readonly Graph[], after: Needs, atEnd: Needs): Needs {
  return cycles.reduceRight((later, graph) => {
    const mayEnd = graph.effects.some(({ op, args }) => op === 'done' && args[0][0] !== LOW);
    return needsOfCycle(whole, graph, mayEnd ? joined(later, atEnd) : later);
  }, after);
}

function joined(first: Needs, second: Needs): Needs {
  return new Map([...first].map(([id, stages]) => [id, stages.map((bits, at) => bits | second.get(id)![at])]));
}

function needsOfCycle(whole: Graph, graph: Graph, after: Needs): Needs {
  const stores = graph.effects.filter(({ op }) => op === 'storeDelay');
  for (const store of stores) store.kept = store.args[1][0] === LOW ? 0 : after.get(store.index)!.at(-1)!;
  markLive(graph);
  for (const { index, kept } of stores) {
    const source = continuedDelay(whole, whole.nodes[index]);
    if (source) graph.nodes[source.id].live |= kept;
  }
  return new Map(
    stores.map(({ index, args: [, [enable]] }) => [
      index,
      after.get(index)!.map((held, stage, stages) => {
        const shifted = enable === LOW || stage === 0 ? 0 : stages[stage - 1];
        return (enable === HIGH ? 0 : held) | shifted | (stage === 0 ? graph.nodes[index].live : 0);
      }),
    ]),
  );
}
