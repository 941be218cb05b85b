/** Keeps units still in the cycles in which they have no real step to work on. */
import { wiresOf, type Signal, type Unit, type Wire } from '../circuit/circuit.js';
import { canFlip, flip } from '../circuit/polarity.js';
import { isEffect, isMovableDelay, isStateful, undelayed } from '../circuit/properties.js';
import { bitOf } from '../lower/bits.js';
import type { Builder } from '../lower/builder.js';
import { and, flagOf } from '../lower/flags.js';
import { disturbedByFill } from './fill.js';
import type { Schedule } from './variables.js';

/** How far back from a disturbed unit to look for a flag to store the other way up. */
const FLIP_DEPTH = 3;

function gate(builder: Builder, unit: Unit): void {
  builder.at(unit.origin, () => {
    unit.inputs.enable = flagOf(builder, and(builder, bitOf(unit.inputs.enable), bitOf(builder.valid())));
  });
}

/** For steps of several cycles: everything that holds or acts does so in one cycle of each step. */
export function gateEverything(builder: Builder): void {
  for (const unit of [...builder.circuit.units]) {
    if (unit.kind === 'delay') unit.pinned = true;
    const moves = isStateful(unit) || isEffect(unit) || unit.kind === 'write' || unit.kind === 'load';
    if (moves && unit.kind !== 'result') gate(builder, unit);
  }
}

/**
 * For steps of one cycle: mends what the pipeline's filling would disturb, earliest first, since the zeros that come
 * out of one gate often keep later units still too. Returns whether the circuit needs scheduling again.
 */
export function gateFill(newBuilder: () => Builder, schedule: Schedule): boolean {
  const { circuit } = newBuilder();
  const { inputTime, outputTime } = schedule;
  const timeOf = (unit: Unit): number =>
    inputTime.get(unit) ?? outputTime.get(undelayed(unit.inputs.data as Wire).signal.unit) ?? 0;
  const place = (unit: Unit, time: number): void => {
    inputTime.set(unit, time);
    outputTime.set(unit, time);
  };
  let changed = false;
  for (;;) {
    const disturbed = disturbedByFill(circuit, schedule);
    if (disturbed.length === 0) return changed;
    const time = Math.min(...disturbed.map(timeOf));
    const earliest = disturbed.filter((unit) => timeOf(unit) === time);
    const helps = (signal: Signal): boolean => {
      const flipped = flip(circuit, signal);
      if (disturbedByFill(circuit, schedule).length < disturbed.length) return true;
      flip(circuit, flipped);
      return false;
    };
    if (flagsBefore(earliest).filter(canFlip).some(helps)) continue;

    changed = true;
    const builder = newBuilder();
    const count = circuit.units.length;
    for (const unit of earliest) {
      if (isMovableDelay(unit)) unit.pinned = true;
      else gate(builder, unit);
      place(unit, time);
    }
    for (const unit of circuit.units.slice(count)) if (unit.kind !== 'valid') place(unit, time);
  }
}

function flagsBefore(units: readonly Unit[]): Signal[] {
  const found = new Set<Signal>();
  let readers = units;
  for (let depth = 0; depth < FLIP_DEPTH; depth++) {
    const signals = readers.flatMap((unit) => wiresOf(unit).map(([, wire]) => undelayed(wire).signal));
    const flags = signals.filter((signal) => signal.kind === 'flag' && !found.has(signal));
    flags.forEach((signal) => found.add(signal));
    readers = flags.map(({ unit }) => unit);
  }
  return [...found];
}
