/** A rough schedule, for comparing circuits that do the same. It adds no gates, and anneals only briefly. */
import type { Architecture } from '../../fabric/index.js';
import type { Circuit } from '../circuit/circuit.js';
import { portsOf, slotsOf } from '../circuit/properties.js';
import { Random } from '../layout/random.js';
import { anneal } from '../schedule/anneal.js';
import { clockConstraints } from '../schedule/clock.js';
import { orderConstraints, solve } from '../schedule/constraints.js';
import { costTerms } from '../schedule/cost.js';
import { timesOf, Variables } from '../schedule/variables.js';

export interface Sketch {
  /** Infinity if no step is long enough. */
  readonly interval: number;
  /** The cells for delays, rings, columns of tables and shared ports. */
  readonly delayCells: number;
}

const WIRE_NS = 0.8;
const MAX_INTERVAL = 64;
const EFFORT = { movesPerVariable: 50, temperature: 0.2 };

/** It may pin the circuit's delays. */
export function sketchSchedule(circuit: Circuit, delays: Architecture['delays'], clockMHz: number): Sketch {
  const ports = portsOf(circuit).map(slotsOf);
  const clock = { delays, periodNs: 1000 / clockMHz, wireNs: WIRE_NS, recurrenceWireNs: WIRE_NS / 2 };
  for (let interval = Math.max(1, ...ports.map(({ length }) => length)); interval <= MAX_INTERVAL; interval++) {
    if (interval > 1) for (const delay of circuit.all('delay')) delay.pinned = true;
    const variables = new Variables(circuit, interval);
    const constraints = [...orderConstraints(circuit, variables), ...clockConstraints(circuit, variables, clock)];
    const times = timesOf(variables, undefined);
    if (solve(times, constraints)) continue;
    const terms = costTerms(circuit, variables);
    anneal(times, constraints, terms, { ...EFFORT, random: new Random(1) });
    const multiplexers = ports.flatMap((slots) => slots.slice(1).map(([unit]) => Object.keys(unit.inputs).length - 1));
    const cells = [...terms.map((term) => term.cost(times)), ...multiplexers];
    return { interval, delayCells: cells.reduce((sum, each) => sum + each, 0) };
  }
  return { interval: Infinity, delayCells: 0 };
}
