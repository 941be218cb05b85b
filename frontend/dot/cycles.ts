/**
 * Finds the edges that carry a value from one step to the next, so that no cycle is left within a step.
 *
 *     x -> s; s -> s   →   s = x + s@1
 */
import { LimitError } from '../limits.js';
import type { Assumptions } from './assumptions.js';
import { usersOf } from './dialect.js';
import type { Operand, Step } from './types.js';

/** Cycles inside one another. Each level searches its nodes again. */
const MAX_DEPTH = 100;

/** Afterwards a phi's first operand is its initial one, and its second has a distance. */
export function breakCycles(steps: readonly Step[], assumptions: Assumptions): void {
  const cycleOf = new Map(cyclesAmong(steps).flatMap((cycle) => cycle.map((step) => [step, cycle] as const)));
  for (const phi of steps.filter(({ opcode }) => opcode.kind === 'phi')) {
    const comesRound = (from: Step): boolean => cycleOf.has(from) && cycleOf.get(from) === cycleOf.get(phi);
    const lateness = (operand?: Operand): number =>
      !operand
        ? 0
        : operand.distance > 0 || comesRound(operand.from)
          ? 2
          : Number(operand.from.opcode.kind !== 'const');
    if (lateness(phi.operands[0]) > lateness(phi.operands[1])) phi.operands.reverse();
    if (phi.operands[1]) phi.operands[1].distance ||= 1;
    assumptions.add('phi', phi.node.id);
  }
  const users = usersOf(steps);
  const cut = (among: readonly Step[], depth: number): void => {
    for (const cycle of cyclesAmong(among)) {
      if (depth > MAX_DEPTH) throw new LimitError(cycle[0].node.span, 'cycles are nested too deeply', MAX_DEPTH);
      delayWithin(cycle, carrierOf(cycle, users), assumptions);
      cut(cycle, depth + 1);
    }
  };
  cut(steps, 1);
}

/** The value that a cycle shows to the rest of the graph is the one that it keeps. Of several, the last is. */
function carrierOf(cycle: readonly Step[], users: ReadonlyMap<Step, readonly Step[]>): Step {
  const inside = new Set(cycle);
  const shown = cycle.filter(
    (step) => step.opcode.kind === 'output' || users.get(step)!.some((user) => !inside.has(user)),
  );
  return (shown.length > 0 ? shown : cycle).reduce((last, step) => (step.node.order > last.node.order ? step : last));
}

function delayWithin(cycle: readonly Step[], carrier: Step, assumptions: Assumptions): void {
  for (const step of cycle) {
    for (const operand of withinStep(step).filter(({ from }) => from === carrier)) {
      operand.distance = 1;
      assumptions.add('cycle', `${carrier.node.id} -> ${step.node.id}`);
    }
  }
}

function withinStep({ operands, predicate }: Step): Operand[] {
  return [...operands, predicate].filter((operand): operand is Operand => operand?.distance === 0);
}

/** The strongly connected components that hold a cycle, by Kosaraju's two searches. Chains are too long to recurse on. */
function cyclesAmong(steps: readonly Step[]): Step[][] {
  const readers = new Map(steps.map((step) => [step, [] as Step[]]));
  const sourcesOf = (step: Step): Step[] => withinStep(step).flatMap(({ from }) => (readers.has(from) ? from : []));
  for (const step of steps) for (const from of sourcesOf(step)) readers.get(from)!.push(step);
  const seen = new Set<Step>();
  const finished = steps.flatMap((step) => postOrder(step, (one) => readers.get(one)!, seen));
  seen.clear();
  const components = finished.reverse().map((step) => postOrder(step, sourcesOf, seen));
  return components.filter(([first, second]) => second || (first && sourcesOf(first).includes(first)));
}

function postOrder(root: Step, next: (step: Step) => readonly Step[], seen: Set<Step>): Step[] {
  const order: Step[] = [];
  const path: [Step, Iterator<Step>][] = [];
  const enter = (step: Step): void => {
    if (!seen.has(step)) path.push([step, next(step).values()]);
    seen.add(step);
  };
  for (enter(root); path.length > 0;) {
    const following = path.at(-1)![1].next();
    if (following.done) order.push(path.pop()![0]);
    else enter(following.value);
  }
  return order;
}
