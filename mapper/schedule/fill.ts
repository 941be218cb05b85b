/**
 * Finds what the filling of a pipeline would disturb. A unit in cycle `t` works on steps `-t` to `-1` before step 0
 * reaches it, and in those it must neither act on the world nor change state that matters.
 */
import { wiresOf, type Circuit, type Signal, type Unit } from '../circuit/circuit.js';
import { isEffect, undelayed } from '../circuit/properties.js';
import { Simulator, type Level } from './simulate.js';
import type { Schedule } from './variables.js';

/** How many steps, beyond the longest delay, a wrong initial value gets to drain away unseen. */
const GRACE_STEPS = 40;

function acts(unit: Unit): boolean {
  return isEffect(unit) || unit.kind === 'write';
}

function longestDelay(circuit: Circuit): number {
  const depths = circuit.units.flatMap((unit) => wiresOf(unit).map(([, wire]) => undelayed(wire).steps));
  return depths.reduce((most, steps) => Math.max(most, steps), 0);
}

/**
 * The units that need `valid` in their enable, or, if they are movable delays, need pinning. The `silent` signals are
 * taken to be 0 before step 0.
 */
export function disturbedByFill(circuit: Circuit, schedule: Schedule, silent?: ReadonlySet<Signal>): Unit[] {
  const { outputTime } = schedule;
  const depth = Math.max(0, ...outputTime.values()) + longestDelay(circuit);
  const hasReached = (unit: Unit, step: number): boolean => step + (outputTime.get(unit) ?? Infinity) >= 0;
  const simulator = new Simulator(circuit, -depth, hasReached, silent);
  const initial = new Map(simulator.state);
  const actors = circuit.units.filter((unit) => acts(unit) && unit.kind !== 'result');
  const disturbed = new Set<Unit>();
  for (; simulator.step < 0; simulator.advance()) {
    const early = actors.filter((unit) => simulator.step + outputTime.get(unit)! >= 0);
    for (const unit of early) if (simulator.read(unit.inputs.enable).value !== 0) disturbed.add(unit);
  }

  const suspects = new Map<Unit, boolean[]>();
  for (const [unit, levels] of simulator.state) {
    const start = initial.get(unit)!;
    const wrong = levels.map(
      (level, at) => level !== start[at] && (level.value === undefined || level.value !== start[at].value),
    );
    if (wrong.includes(true)) suspects.set(unit, wrong);
  }
  return [...disturbed, ...thoseThatMatter(circuit, suspects)];
}

/** Marks the wrong initial values, and follows the marks to see whether any reaches an effect or lingers. */
function thoseThatMatter(circuit: Circuit, suspects: ReadonlyMap<Unit, readonly boolean[]>): Unit[] {
  const simulator = new Simulator(circuit, 0, () => true);
  [...suspects].forEach(([unit, wrong], index) => {
    const levels = simulator.state.get(unit)!;
    simulator.state.set(
      unit,
      levels.map((level, at) => (wrong[at] ? { taint: 1n << BigInt(index) } : level)),
    );
  });
  const taintOf = (levels: Iterable<Level>): bigint => [...levels].reduce((taint, level) => taint | level.taint, 0n);
  const [done] = circuit.all('done');
  const actors = circuit.units.filter(acts);
  const horizon = GRACE_STEPS + longestDelay(circuit);
  let seen = 0n;
  let held = taintOf([...simulator.state.values()].flat());
  while ((held & ~seen) !== 0n && simulator.step < horizon) {
    for (const unit of actors) {
      const enable = simulator.read((unit.kind === 'result' ? done : unit).inputs.enable);
      if (enable.value !== 0) {
        seen |= taintOf([enable, ...Object.values(unit.inputs).map((input) => simulator.read(input))]);
      }
    }
    simulator.advance();
    held = taintOf([...simulator.state.values()].flat());
  }
  return [...suspects.keys()].filter((_, index) => ((seen | held) >> BigInt(index)) & 1n);
}
