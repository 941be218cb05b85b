/** Pipelining: gives each unit a cycle, so that the clock is met with the fewest cells spent on delays. */
import type { Circuit, Unit } from '../circuit/circuit.js';
import { Random } from '../layout/random.js';
import type { Builder } from '../lower/builder.js';
import { optimise } from '../optimise/optimise.js';
import { anneal } from './anneal.js';
import { clockConstraints, type ClockOptions } from './clock.js';
import { orderConstraints, solve, type Constraint } from './constraints.js';
import { costTerms } from './cost.js';
import { gateEverything, gateFill } from './gating.js';
import { freeStartFlags } from './starts.js';
import { END, scheduleOf, timesOf, Variables, type Schedule } from './variables.js';

export interface ScheduleOptions extends Omit<ClockOptions, 'recurrenceWireNs'> {
  readonly interval: number;
}

/** The units of a recurrence that does not fit in the interval, in order. */
export interface Recurrence {
  readonly units: readonly Unit[];
}

interface Solution {
  readonly times: Int32Array;
  readonly constraints: readonly Constraint[];
}

/** The guesses at a recurrence's wires, as parts of the usual guess, that are tried before a step gets more cycles. */
const RECURRENCE_WIRES = [1, 0.75, 0.5];

/** Later rounds only make room for the gates that the round before added. */
const ROUNDS = [
  { movesPerVariable: 260, temperature: 0.45 },
  { movesPerVariable: 100, temperature: 0.15 },
];

/** `newBuilder` adds to the circuit that is to be scheduled. */
export function scheduleCircuit(newBuilder: () => Builder, options: ScheduleOptions): Schedule | Recurrence {
  const { circuit } = newBuilder();
  const random = new Random(1);
  if (options.interval > 1) gateEverything(newBuilder());
  else freeStartFlags(newBuilder());
  let schedule: Schedule | undefined;
  for (let round = 0; ; round++) {
    const variables = new Variables(circuit, options.interval);
    const found = earliestTimes(circuit, variables, schedule, options);
    if ('units' in found) return found;
    const { times, constraints } = found;
    if (round < ROUNDS.length) anneal(times, constraints, costTerms(circuit, variables), { ...ROUNDS[round], random });
    schedule = scheduleOf(variables, times);
    if (options.interval > 1 || !gateFill(newBuilder, schedule)) return schedule;
    if (round === 0) optimise(circuit);
  }
}

/** Whether the recurrences fit in the interval, before any gate is added. */
export function meetsClock(circuit: Circuit, options: ScheduleOptions): boolean {
  return 'times' in earliestTimes(circuit, new Variables(circuit, options.interval), undefined, options);
}

/** Times that meet the constraints, and are no earlier than those of the `previous` round. */
function earliestTimes(
  circuit: Circuit,
  variables: Variables,
  previous: Schedule | undefined,
  options: ScheduleOptions,
): Solution | Recurrence {
  const order = orderConstraints(circuit, variables);
  let cycle: number[] = [];
  for (const part of RECURRENCE_WIRES) {
    const clock = clockConstraints(circuit, variables, { ...options, recurrenceWireNs: part * options.wireNs });
    const constraints = [...order, ...clock];
    const times = timesOf(variables, previous);
    const unmet = solve(times, constraints);
    if (!unmet) return { times, constraints };
    cycle = unmet;
  }
  return { units: cycle.filter((variable) => variable !== END).map((variable) => variables.units[variable]) };
}
