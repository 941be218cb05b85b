/** Keeps units still in the cycles in which they have no real step to work on. */
import { wiresOf, type Circuit, type Signal, type Unit, type Wire } from '../circuit/circuit.js';
import { canFlip, flip } from '../circuit/polarity.js';
import { isEffect, isMovableDelay, isStateful, undelayed } from '../circuit/properties.js';
import { bitOf } from '../lower/bits.js';
import type { Builder } from '../lower/builder.js';
import { and, flagOf } from '../lower/flags.js';
import { disturbedByFill } from './fill.js';
import { silence, worthSilencing } from './silence.js';
import type { Schedule } from './variables.js';

/** How far back from a disturbed unit to look for a flag to store the other way up. */
const FLIP_DEPTH = 3;

/**
 * Each round of mending simulates the whole circuit, and mends the units of one cycle. After this many, the number of
 * cycles doubles every `ROUNDS_A_DOUBLING`, so a deep pipeline takes few more rounds than a shallow one.
 */
const PATIENT_ROUNDS = 12;
const ROUNDS_A_DOUBLING = 2;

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
  /** Puts `units`, and those that `change` adds, in cycle `time`. */
  const mend = (time: number, units: readonly Unit[], change: (builder: Builder) => void): void => {
    const count = circuit.units.length;
    change(newBuilder());
    for (const unit of [...units, ...circuit.units.slice(count)]) {
      if (unit.kind === 'valid') continue;
      inputTime.set(unit, time);
      outputTime.set(unit, time);
    }
  };
  let changed = false;
  for (let round = 0; ; round++) {
    const disturbed = disturbedByFill(circuit, schedule);
    if (disturbed.length === 0) return changed;
    const cycles = 2 ** Math.floor(Math.max(0, round - PATIENT_ROUNDS) / ROUNDS_A_DOUBLING);
    const times = [...new Set(disturbed.map(timeOf))].sort((a, b) => a - b).slice(0, cycles);
    const groups = times.map((time) => disturbed.filter((unit) => timeOf(unit) === time));
    const flags = flagsBefore(groups[0]).filter(canFlip);
    if (flags.some((flag) => flipHelps(circuit, schedule, flag, disturbed))) continue;

    changed = true;
    const silent = worthSilencing(circuit, schedule, groups[0], disturbed);
    for (const signal of silent) mend(outputTime.get(signal.unit)!, [], (builder) => silence(builder, signal));
    if (silent.size === 0)
      groups.forEach((units, at) => mend(times[at], units, (builder) => holdStill(builder, units)));
  }
}

function holdStill(builder: Builder, units: readonly Unit[]): void {
  for (const unit of units) {
    if (isMovableDelay(unit)) unit.pinned = true;
    else gate(builder, unit);
  }
}

/** Stores a flag the other way up, and keeps it so if fewer units are then disturbed. */
function flipHelps(circuit: Circuit, schedule: Schedule, flag: Signal, disturbed: readonly Unit[]): boolean {
  const flipped = flip(circuit, flag);
  if (disturbedByFill(circuit, schedule).length < disturbed.length) return true;
  flip(circuit, flipped);
  return false;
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
