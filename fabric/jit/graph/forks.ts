/**
 * Branches on a flag that steers much of a cycle, and simplifies each arm with what it then knows. An array computes
 * both sides of every choice, and a processor that predicts the branch need not.
 *
 *     x' = select(0, x + 1, c); y' = select(y + 1, y, c)   →   if (c) { x' = 0; y' = y + 1 } else { x' = x + 1; y' = y }
 *
 * Effects that share no work fork on their own, so the stages of a pipeline add their arms and do not multiply them.
 */
import { Graph, HIGH, LOW, nodeIdOf, uninverted, type Bit, type Node } from './graph.js';
import { markLive, neededOperands } from './liveness.js';
import { likelihood } from './noise.js';
import { fold, settle } from './optimise.js';
import { assume, estimate, standsAlone, workOf, type Assumptions, type Work } from './savings.js';

/** Some of a cycle's effects. Each is in `effects`, or in both arms of one fork. */
export interface Plan {
  readonly graph: Graph;
  readonly effects: readonly Node[];
  readonly forks: readonly Fork[];
}

export interface Fork {
  readonly condition: Bit;
  readonly ifSet: Plan;
  readonly ifClear: Plan;
}

/** In instructions: a branch, and what it costs more if it goes the less likely way on data. */
const BRANCH_COST = 2;
const MISS_COST = 25;
/** The instructions of further code that would be worth taking away all of a cycle's work. */
const WORTH = 20000;

export function unforked(graph: Graph): Plan {
  return { graph, effects: graph.effects, forks: [] };
}

/** `noisy` has ids of the graph that the phases were cut from. They are one of `cases` periods. */
export function planForks(phases: readonly Graph[], noisy: ReadonlySet<number>, cases: number): Plan[] {
  // Liveness is marked again, which forgets only the bits that a chain of delays passes on without a load.
  const works = phases.map((graph) => workOf(markLive(graph)));
  const cost = works.reduce((sum, each) => sum + estimate(each, new Uint8Array(each.length)).cost, 0);
  return phases.map((graph, phase) => plan(graph, works[phase], noisy, WORTH / cost / cases));
}

/** `worth` is the code that may be spent on saving one instruction here. */
function plan(graph: Graph, works: readonly Work[], noisyBefore: ReadonlySet<number>, worth: number): Plan {
  const noisy = new Set(noisyBefore);
  for (const { node, sources } of works) if (sources.some((from) => noisy.has(from.node.id))) noisy.add(node.id);
  const forks: Fork[] = [];
  let free: Uint8Array = new Uint8Array(works.length);
  for (;;) {
    const best = bestChoice(graph, works, free, noisy, worth);
    if (!best)
      return { graph, effects: graph.effects.filter((effect) => works.some(({ node }) => node === effect)), forks };
    const [ifClear, ifSet] = [LOW, HIGH].map((level) => {
      const arm = specialised(graph, best, assume(graph, best.condition, level));
      const nodes = settle(arm, [fold]);
      // Each arm runs half as often, and numbers its new nodes for itself.
      return plan(arm, workOf(nodes), noisy, worth / 2);
    });
    forks.push({ condition: best.condition, ifSet, ifClear });
    free = best.free;
    works = works.filter((work) => !best.group.has(work) || isShared(work, free));
  }
}

interface Choice {
  readonly condition: Bit;
  /** What is computed before the branch, by its place. */
  readonly free: Uint8Array;
  /** What goes into the arms, and what that reads. */
  readonly group: ReadonlySet<Work>;
  readonly gain: number;
}

function bestChoice(
  graph: Graph,
  works: readonly Work[],
  computed: Uint8Array,
  noisy: ReadonlySet<number>,
  worth: number,
): Choice | undefined {
  const byId = new Map(works.map((work) => [work.node.id, work]));
  const readers = readersOf(works);
  let best: Choice | undefined;
  for (const condition of new Set(works.flatMap(({ flags }) => flags))) {
    const free = computed.slice();
    markComputed(byId.get(nodeIdOf(condition))!, free);
    const arms = [LOW, HIGH].map((level) => estimate(works, free, assume(graph, condition, level)));
    const before = estimate(works, free).cost;
    const set = likelihood(graph, condition);
    const missed = noisy.has(nodeIdOf(condition)) ? Math.min(set, 1 - set) : 0;
    const gain = before - (1 - set) * arms[0].cost - set * arms[1].cost - BRANCH_COST - missed * MISS_COST;
    if (gain <= (best?.gain ?? 0)) continue;
    const group = connected([...arms[0].changed, ...arms[1].changed], readers, free);
    const size = estimate(
      works.filter((work) => group.has(work)),
      free,
    ).cost;
    if (gain * worth >= size) best = { condition, free, group, gain };
  }
  return best;
}

function markComputed({ at, sources }: Work, free: Uint8Array): void {
  if (free[at]) return;
  free[at] = 1;
  for (const source of sources) markComputed(source, free);
}

/** The write ports count as reading each other, since their order matters. */
function readersOf(works: readonly Work[]): Map<Work, Work[]> {
  const ports = works.filter(({ node }) => node.op === 'storeExternal');
  const readers = new Map(works.map((work) => [work, ports.includes(work) ? [...ports] : []]));
  for (const work of works) for (const source of work.sources) readers.get(source)!.push(work);
  return readers;
}

/** Whether any number of groups may read it, at no further cost. */
function isShared(work: Work, free: Uint8Array): boolean {
  return free[work.at] === 1 || (work.node.args.length === 0 && work.node.width > 0);
}

function connected(seeds: readonly Work[], readers: ReadonlyMap<Work, Work[]>, free: Uint8Array): Set<Work> {
  const group = new Set(seeds);
  for (const work of group) {
    // An arm loads from a table for itself, as each wiring of its bits is another table.
    if (work.node.op === 'lookup' || !isShared(work, free)) work.sources.forEach((from) => group.add(from));
    if (!isShared(work, free)) readers.get(work)!.forEach((reader) => group.add(reader));
  }
  return group;
}

/** A graph of the group alone, in which nodes keep their ids. */
function specialised(graph: Graph, { group, free }: Choice, known: Assumptions): Graph {
  const arm = new Graph(graph.nodes.map(() => graph.nodes[0]));
  for (const work of group) {
    const { node } = work;
    const args = neededOperands(node).map((word) =>
      word.map((bit, at) => {
        const level = standsAlone(word, at) ? known.get(uninverted(bit)) : undefined;
        return level === undefined ? bit : level ^ (bit & 1);
      }),
    );
    const isComputed = free[work.at] === 1 && node.op !== 'lookup' && node.args.length > 0;
    arm.nodes[node.id] = isComputed
      ? { ...node, op: 'computed', args: [], index: node.id, forwards: [] }
      : { ...node, args, forwards: [] };
  }
  arm.effects.push(...graph.effects.map(({ id }) => arm.nodes[id]).filter(({ id }) => id !== 0));
  return arm;
}
