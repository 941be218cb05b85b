/** What a schedule must respect whatever the clock, as difference constraints, and their solution. */
import type { Circuit, Unit } from '../circuit/circuit.js';
import { isStateful, portsOf, slotsOf } from '../circuit/properties.js';
import { END, type Variables } from './variables.js';

/** `to` is at least `gap` cycles after `from`. */
export interface Constraint {
  readonly from: number;
  readonly to: number;
  readonly gap: number;
}

const LOAD_CYCLES = 2;

export function orderConstraints(circuit: Circuit, variables: Variables): Constraint[] {
  const { inputs, outputs, interval } = variables;
  const constraints: Constraint[] = [];
  const between = (from: number, to: number, least: number, most = Infinity): void => {
    constraints.push({ from, to, gap: least });
    if (most < Infinity) constraints.push({ from: to, to: from, gap: -most });
  };

  for (const { signal, reader, steps } of variables.edges) {
    if (outputs.has(signal.unit)) between(outputs.get(signal.unit)!, inputs.get(reader)!, -steps * interval);
  }
  for (const port of portsOf(circuit)) {
    const slots = slotsOf(port).map(([unit]) => inputs.get(unit)!);
    slots.slice(1).forEach((slot, index) => between(slots[index], slot, 1));
    between(slots[0], slots.at(-1)!, 0, interval - 1);
  }
  const [reads, loads] = [circuit.all('read'), circuit.all('load')];
  const readsOf = (unit: Unit): Unit[] =>
    reads.filter(({ store }) => unit.kind === 'write' && store.key === unit.store.key);
  for (const [unit, time] of inputs) {
    if (unit.kind === 'load') between(time, outputs.get(unit)!, LOAD_CYCLES, LOAD_CYCLES);
    if (isStateful(unit)) between(outputs.get(unit)!, time, 0, interval - 1);
    for (const read of readsOf(unit)) between(inputs.get(read)!, time, 0, interval - 1);
    if (unit.kind === 'store') {
      for (const load of loads) {
        const { ordered } = load;
        if (ordered && unit.groups?.includes(ordered.group))
          between(inputs.get(load)!, time, 0, ordered.distance * interval - 1);
      }
    }

    // What the world sees happens in the last cycles of a step, so that no step past the last one gets that far.
    const writesMemory = unit.kind === 'write' && unit.store.cell === 'memory';
    if (unit.kind === 'done' || unit.kind === 'result') between(time, END, 0, 0);
    else if ((writesMemory && readsOf(unit).length > 0) || (unit.kind === 'store' && unit.isEarly))
      between(time, END, 0);
    else if (writesMemory || unit.kind === 'emit' || unit.kind === 'store') between(time, END, 0, interval - 1);
  }
  return constraints;
}

/**
 * Raises `times` as little as meets the constraints (Bellman and Ford). Where nothing does, returns the variables of
 * one cycle of constraints that cannot be met.
 */
export function solve(times: Int32Array, constraints: readonly Constraint[]): number[] | undefined {
  const cause = new Int32Array(times.length).fill(-1);
  for (;;) {
    let raised = -1;
    for (const { from, to, gap } of constraints) {
      if (times[to] >= times[from] + gap) continue;
      times[to] = times[from] + gap;
      cause[to] = from;
      raised = to;
    }
    if (raised < 0) return undefined;
    const cycle = cycleOf(cause);
    if (cycle) return cycle;
  }
}

/** A loop among variables that each name the one that last raised them, in the order of its constraints. */
export function cycleOf(cause: Int32Array): number[] | undefined {
  const visitedFrom = new Int32Array(cause.length).fill(-1);
  for (let start = 0; start < cause.length; start++) {
    let at = start;
    for (; at >= 0 && visitedFrom[at] < 0; at = cause[at]) visitedFrom[at] = start;
    if (at < 0 || visitedFrom[at] !== start) continue;
    const cycle = [at];
    for (let next = cause[at]; next !== at; next = cause[next]) cycle.push(next);
    return cycle.reverse();
  }
  return undefined;
}
