/** The registers inside basic and multiplier cells: which are free, and how to take one. */
import { fixedValue, inputKey, TRUE, zeroOf } from '../circuit/circuit.js';
import type { Circuit, Constant, Input, Signal, Unit, Use } from '../circuit/circuit.js';
import { hasInputRegister, hasOutputRegister } from '../circuit/properties.js';

/** What a register must do. */
export interface Duty {
  readonly enable: Input;
  readonly initial: Constant;
}

/** A pipeline register. */
export function plainDuty(kind: Signal['kind']): Duty {
  return { enable: TRUE, initial: zeroOf(kind) };
}

/** A cell has one enable, and two bytes for its constants and initial values. */
function canServe(unit: Unit, pin: string, { enable, initial }: Duty): boolean {
  if (unit.registers[pin] || unit.readsSelf.has(pin)) return false;
  const isEnabled = fixedValue(enable) !== 1;
  if (isEnabled && unit.inputs.enable && inputKey(unit.inputs.enable) !== inputKey(enable)) return false;
  if (fixedValue(initial) === 0) return true;
  const values = ['a', 'b', 'y'].map((other) => unit.registers[other]?.initial ?? unit.inputs[other]);
  const taken = values.filter((value) => value && !value.signal && fixedValue(value) !== 0).length;
  return ['a', 'b', 'y'].includes(pin) && taken < 2;
}

export function canRegisterInput({ unit, pin }: Use, duty: Duty): boolean {
  return hasInputRegister(unit, pin) && canServe(unit, pin, duty);
}

export function canRegisterOutput(signal: Signal, duty: Duty): boolean {
  return hasOutputRegister(signal) && canServe(signal.unit, signal.pin, duty);
}

export function takeRegister(unit: Unit, pin: string, { enable, initial }: Duty): void {
  const enabled = fixedValue(enable) !== 1;
  if (enabled) unit.inputs.enable = enable;
  unit.registers[pin] = { enabled, initial };
}

/** Takes a basic cell's Y register, while its output still shows what is about to be stored there. */
export function takeHiddenY(unit: Unit, duty: Duty): void {
  takeRegister(unit, 'y', duty);
  unit.bypassY = true;
}

/** Whether a pin could read the Y register of the cell that drives `signal` without a line. */
export function canReadSelf({ unit, pin }: Use, signal: Signal): boolean {
  return unit === signal.unit && signal.pin === 'y' && hasInputRegister(unit, pin) && !unit.registers[pin];
}

export function readSelf({ unit, pin }: Use): void {
  delete unit.inputs[pin];
  unit.readsSelf.add(pin);
}

/** Makes a cell read its own registered output directly, wherever it reads it by a line. */
export function shortenFeedback(circuit: Circuit, signal: Signal): void {
  for (const use of circuit.usesOf(signal)) if (canReadSelf(use, signal)) readSelf(use);
}
