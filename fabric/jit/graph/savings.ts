/** Estimates, in a processor's instructions, what a cycle costs and what knowing one flag would save of that. */
import { above, bitOf, isConstant, isOneBit, LOW, lowestBit, nodeIdOf, positionOf, uninverted } from './graph.js';
import type { Bit, Graph, Node, Word } from './graph.js';
import { markLive, neededOperands } from './liveness.js';

/** The levels of some bits, which are not inverted. */
export type Assumptions = Map<Bit, Bit>;

const COSTS: Partial<Record<Node['op'], number>> = {
  computed: 0,
  parameter: 0,
  readDelay: 1,
  input: 1,
  and: 2,
  or: 2,
  select: 4,
  take: 0,
  tally: 1,
  done: 1,
  storeDelay: 1,
};
const USUAL_COST = 3;
/** For getting a flag into the place where it is wanted. */
const FLAG_COST = 2;
const ENABLED = new Set<Node['op']>(['emit', 'storeDelay', 'storeArray', 'storeMemory', 'storeExternal']);

/** Whether a bit is read on its own, and not as part of a number. */
export function standsAlone(word: Word, at: number): boolean {
  return !isConstant(word[at]) && word[at + 1] !== above(word[at]) && above(word[at - 1]) !== word[at];
}

/** What follows from one flag's level: a true `and` has true operands, and a false `or` false ones. */
export function assume(graph: Graph, flag: Bit, level: Bit, known: Assumptions = new Map()): Assumptions {
  const own = level ^ (flag & 1);
  if (isConstant(flag) || known.has(uninverted(flag))) return known;
  known.set(uninverted(flag), own);
  const { op, args } = graph.nodeOf(flag);
  if (op === (own === LOW ? 'or' : 'and')) for (const word of args) assume(graph, word[positionOf(flag)], own, known);
  return known;
}

export interface Work {
  readonly node: Node;
  /** Its place in the cycle's order. */
  readonly at: number;
  readonly sources: readonly Work[];
  /** Of a select: the sources of what it gives for 0, and for 1. */
  readonly choices: readonly (readonly Work[])[];
  /** The bits that it reads on their own, not inverted. */
  readonly flags: readonly Bit[];
  readonly cost: number;
}

/** `nodes` are those of a cut cycle, each after its operands. */
export function workOf(nodes: readonly Node[]): Work[] {
  const works = new Map<number, Work>();
  const sourcesOf = (bits: Word): Work[] => [...new Set(bits.map(nodeIdOf))].flatMap((id) => works.get(id) ?? []);
  for (const node of nodes) {
    const operands = neededOperands(node);
    const flags = [
      ...new Set(operands.flatMap((word) => word.filter((_, at) => standsAlone(word, at)).map(uninverted))),
    ];
    const choices = node.op === 'select' ? [operands[1], operands[0]].map(sourcesOf) : [];
    const cost = (COSTS[node.op] ?? USUAL_COST) + (node.op === 'select' || isGate(node) ? 0 : FLAG_COST * flags.length);
    works.set(node.id, { node, at: works.size, sources: sourcesOf(operands.flat()), choices, flags, cost });
  }
  return [...works.values()];
}

/** The cost of a cut cycle. */
export function costOf(cycle: Graph): number {
  const works = workOf(markLive(cycle));
  return estimate(works, new Uint8Array(works.length)).cost;
}

export interface Estimate {
  readonly cost: number;
  /** The work that reads a flag whose level is known. */
  readonly changed: readonly Work[];
}

/** The cost of the effects among `works`, which are in order. What is `free`, by its place, has been computed already. */
export function estimate(works: readonly Work[], free: Uint8Array, known: Assumptions = new Map()): Estimate {
  const levelOf = (bit: Bit): Bit | undefined => {
    const level = isConstant(bit) ? LOW : known.get(uninverted(bit));
    return level === undefined ? undefined : level ^ (bit & 1);
  };
  const isKnown = (flag: Bit): boolean => known.has(flag);
  const changed: Work[] = [];
  const reduced: Pick<Work, 'cost' | 'sources'>[] = [];
  for (const work of known.size > 0 ? works : []) {
    if (free[work.at] || !work.flags.some(isKnown)) continue;
    const { node } = work;
    const level = node.live !== 0 && isOneBit(node.live) ? gateLevel(node, levelOf) : undefined;
    if (level !== undefined) known.set(bitOf(node, lowestBit(node.live)), level);
    const control = levelOf(node.args[node.args.length - 1][0]);
    changed.push(work);
    if (level !== undefined || (ENABLED.has(node.op) && control === LOW)) reduced[work.at] = { cost: 0, sources: [] };
    else if (node.op === 'select')
      reduced[work.at] = control === undefined ? work : { cost: 0, sources: work.choices[control] };
    else {
      const cost = isGate(node) ? 0 : work.cost - FLAG_COST * work.flags.filter(isKnown).length;
      reduced[work.at] = { cost, sources: work.sources };
    }
  }

  const needed = new Uint8Array(free.length);
  let total = 0;
  for (let index = works.length - 1; index >= 0; index--) {
    const work = works[index];
    if (free[work.at] || (work.node.width > 0 && !needed[work.at])) continue;
    const { cost, sources } = reduced[work.at] ?? work;
    total += cost;
    for (const source of sources) needed[source.at] = 1;
  }
  return { cost: total, changed };
}

function isGate({ op, live }: Node): boolean {
  return (op === 'and' || op === 'or') && isOneBit(live);
}

function gateLevel({ op, args, live }: Node, levelOf: (bit: Bit) => Bit | undefined): Bit | undefined {
  if (op !== 'and' && op !== 'or' && op !== 'select') return undefined;
  const [a, b] = [0, 1].map((arg) => levelOf(args[arg][lowestBit(live)]));
  if (a === b) return a;
  if (op === 'select') return [b, a][levelOf(args[2][0]) ?? -1];
  const deciding = op === 'and' ? 0 : 1;
  return a === deciding || b === deciding ? deciding : undefined;
}
