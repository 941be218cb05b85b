/** Works backwards through cut cycles, so that each stores only the bits that a later one reads before they are lost. */
import { HIGH, isConstant, LOW, nodeIdOf, positionOf, type Graph, type Node, type Word } from './graph.js';
import { continuedDelay, markLive } from './liveness.js';

/** By the id of each delay: the needed bits of each of its stages, output first. */
export type Needs = ReadonlyMap<number, readonly number[]>;

/** What is needed at the start of a loop that takes any one of the `periods` each time, by way of the `selector`. */
export function needsOfLoop(whole: Graph, periods: readonly (readonly Graph[])[], selector: Word = []): Needs {
  const nothing = storesOf(periods[0][0]).map(({ index }) => [index, whole.nodes[index].initial.map(() => 0)] as const);
  let needs = withOutputs(new Map(nothing), selector);
  for (let unchanged = 0, turn = 0; unchanged < periods.length; turn++) {
    const before = needsBefore(whole, periods[turn % periods.length], needs);
    const joined = [...needs].map(
      ([id, stages]) => [id, stages.map((bits, at) => bits | before.get(id)![at])] as const,
    );
    unchanged = joined.join() === [...needs].join() ? unchanged + 1 : 0;
    needs = new Map(joined);
  }
  return needs;
}

/** What is needed before some cycles, given what is needed after them. It drops their other stores. */
export function needsBefore(whole: Graph, cycles: readonly Graph[], needs: Needs): Needs {
  const results = whole.effects.flatMap(({ op, args }) => (op === 'result' ? args[0] : []));
  return cycles.reduceRight((later, graph) => {
    const mayEnd = graph.effects.find(({ op }) => op === 'done')!.args[0][0] !== LOW;
    return needsOfCycle(whole, graph, mayEnd ? withOutputs(later, results) : later);
  }, needs);
}

function needsOfCycle(whole: Graph, graph: Graph, after: Needs): Needs {
  const stores = storesOf(graph);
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

function storesOf({ effects }: Graph): Node[] {
  return effects.filter(({ op }) => op === 'storeDelay');
}

function withOutputs(needs: Needs, outputs: Word): Needs {
  const more = new Map(needs);
  for (const bit of outputs) {
    const stages = isConstant(bit) ? undefined : more.get(nodeIdOf(bit));
    if (stages) more.set(nodeIdOf(bit), stages.with(0, stages[0] | (1 << positionOf(bit))));
  }
  return more;
}
