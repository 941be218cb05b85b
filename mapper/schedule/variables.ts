/** The unknowns of a schedule: the cycle, within step 0, in which each unit works. */
import { chainOf, wiresOf, type Circuit, type Signal, type Unit } from '../circuit/circuit.js';
import { isMovableDelay, isStateful, isTimeless, undelayed } from '../circuit/properties.js';

/** A signal's way to one pin, through `steps` movable delays. */
export interface Edge {
  readonly signal: Signal;
  readonly reader: Unit;
  readonly pin: string;
  readonly steps: number;
}

/** The variable of the cycle in which a step can end the launch. */
export const END = 0;

/**
 * A unit takes its inputs at one variable and gives its outputs at another; they differ for loads, and for state
 * when a step has several cycles. Linked cells share a variable. Movable delays and timeless units have none.
 */
export class Variables {
  readonly inputs = new Map<Unit, number>();
  readonly outputs = new Map<Unit, number>();
  /** A unit of each variable but `END`. */
  readonly units: Unit[] = [];
  readonly edges: Edge[] = [];
  count = END + 1;

  constructor(
    circuit: Circuit,
    readonly interval: number,
  ) {
    const scheduled = circuit.units.filter((unit) => !isMovableDelay(unit) && !isTimeless(unit));
    for (const unit of scheduled) {
      if (this.inputs.has(unit)) continue;
      const partner = unit.kind === 'write' && unit.partner ? this.inputs.get(unit.partner) : undefined;
      const variable = partner ?? this.add(unit);
      const isSplit = unit.kind === 'load' || (interval > 1 && isStateful(unit));
      for (const member of unit.kind === 'basic' ? chainOf(unit) : [unit]) {
        this.inputs.set(member, variable);
        this.outputs.set(member, isSplit ? this.add(unit) : variable);
      }
    }
    for (const reader of scheduled) {
      for (const [pin, wire] of wiresOf(reader)) {
        const { signal, steps } = undelayed(wire);
        this.edges.push({ signal, reader, pin, steps });
      }
    }
  }

  private add(unit: Unit): number {
    this.units[this.count] = unit;
    return this.count++;
  }
}

/** When each unit works. Step `n` comes `n * interval` cycles later. */
export interface Schedule {
  readonly interval: number;
  readonly latency: number;
  readonly inputTime: Map<Unit, number>;
  readonly outputTime: Map<Unit, number>;
}

export function scheduleOf(variables: Variables, times: Int32Array): Schedule {
  const start = times.reduce((least, time) => Math.min(least, time));
  const timed = (map: Map<Unit, number>): Map<Unit, number> =>
    new Map([...map].map(([unit, variable]) => [unit, times[variable] - start]));
  const { interval, inputs, outputs } = variables;
  return { interval, latency: times[END] - start, inputTime: timed(inputs), outputTime: timed(outputs) };
}

/** The times of an earlier schedule of nearly the same circuit. */
export function timesOf(variables: Variables, schedule: Schedule | undefined): Int32Array {
  const times = new Int32Array(variables.count);
  for (const [unit, variable] of variables.outputs) times[variable] = schedule?.outputTime.get(unit) ?? 0;
  for (const [unit, variable] of variables.inputs) times[variable] = schedule?.inputTime.get(unit) ?? 0;
  return times;
}
