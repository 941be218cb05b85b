import { isArithmetic } from '../../fabric/index.js';
import { shiftsFrom, unlink, wiresOf } from '../circuit/circuit.js';
import type { BasicUnit, Circuit, Signal, Unit } from '../circuit/circuit.js';
import { basicFunction } from '../circuit/functions.js';
import { isEffect } from '../circuit/properties.js';

/** Removes the units, outputs, shifts and links on which no effect depends. */
export function removeDead(circuit: Circuit): void {
  const { live, read } = findLive(circuit);
  circuit.units = circuit.units.filter((unit) => live.has(unit));
  for (const unit of circuit.units) {
    for (const [pin, signal] of Object.entries(unit.outputs)) if (!read.has(signal)) delete unit.outputs[pin];
    if (unit.kind === 'basic') idleUnusedParts(unit);
  }
  for (const unit of circuit.all('basic')) {
    if (unit.upper && !(live.has(unit.upper) && usesLink(unit, unit.upper))) unlink(unit, unit.upper);
    if (unit.lower && !live.has(unit.lower)) unit.lower = undefined;
  }
}

/** The units that effects depend on, and the signals that those read. */
function findLive(circuit: Circuit): { live: Set<Unit>; read: Set<Signal> } {
  const live = new Set(circuit.units.filter(isEffect));
  const read = new Set<Signal>();
  const keep = (unit: Unit | undefined): void => {
    if (unit) live.add(unit);
  };
  const keepShiftedIn = (unit: Unit): void => {
    if (unit.kind !== 'basic') return;
    for (const side of ['lower', 'upper'] as const) if (shiftsFrom(unit, side)) keep(unit[side]);
  };
  const writes = circuit.all('write');
  for (const unit of live) {
    for (const [, { signal }] of wiresOf(unit)) {
      read.add(signal);
      keep(signal.unit);
      if (signal.pin === 'y') keepShiftedIn(signal.unit);
    }
    if (unit.registers.y) keepShiftedIn(unit);
    if (unit.kind === 'basic' && takesCarry(unit)) keep(unit.lower);
    if (unit.kind === 'read') writes.filter(({ store }) => store.key === unit.store.key).forEach(keep);
  }
  return { live, read };
}

function takesCarry(unit: BasicUnit): boolean {
  return unit.carryIn === 'link' && isArithmetic(basicFunction(unit));
}

function usesLink(lower: BasicUnit, upper: BasicUnit): boolean {
  return takesCarry(upper) || shiftsFrom(upper, 'lower') || shiftsFrom(lower, 'upper');
}

function idleUnusedParts(unit: BasicUnit): void {
  if (!unit.outputs.shiftOut) unit.shiftOutBit = undefined;
  if (!unit.outputs.y && !unit.registers.y) Object.assign(unit, { shift: 0, fill: 'zero' });
}
