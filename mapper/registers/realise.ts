/** From a scheduled circuit to one of cells alone. */
import type { CellCounts } from '../../fabric/cell-counts.js';
import { fixedValue, inputKey, inverted, kindOf, type Input, type Unit, type Wire } from '../circuit/circuit.js';
import { hasInputRegister, isMovableDelay } from '../circuit/properties.js';
import type { Builder } from '../lower/builder.js';
import { removeDead } from '../optimise/remove-dead.js';
import type { Schedule } from '../schedule/variables.js';
import { plainDuty, takeHiddenY } from './cell-registers.js';
import { mergeTables } from './merge-tables.js';
import { placeDelays } from './place-delays.js';
import { retime } from './retime.js';

export function realise(newBuilder: () => Builder, schedule: Schedule, available: CellCounts): void {
  const { circuit } = newBuilder();
  retime(newBuilder(), schedule);
  removeDead(circuit);
  mergeTables(circuit); // before the delays on their outputs are placed, so that equal ones merge too
  holdLateResults(newBuilder()); // before delays are placed, as the new cells can take one each
  placeDelays(newBuilder, available);
  holdResults(newBuilder());
  driveConstants(newBuilder());
  removeDead(circuit);
}

function holdInNewCell(builder: Builder, result: Unit, pin: string): void {
  const copy = builder.at(result.origin, () => builder.repeated(result.inputs[pin]));
  takeHiddenY(copy.signal.unit, plainDuty('word'));
  result.inputs[pin] = copy;
}

function holdLateResults(builder: Builder): void {
  for (const result of builder.circuit.all('result')) {
    for (const [pin, { signal }] of Object.entries(result.inputs)) {
      if (signal && isMovableDelay(signal.unit)) holdInNewCell(builder, result, pin);
    }
  }
}

/** The host reads a result from a Y register that took it at the last clock edge. */
function holdResults(builder: Builder): void {
  for (const result of builder.circuit.all('result')) {
    for (const [pin, { signal }] of Object.entries(result.inputs)) {
      const cell = signal?.unit.kind === 'basic' ? signal.unit : undefined;
      if (cell && !cell.registers.y) takeHiddenY(cell, plainDuty('word'));
      else if (!cell?.bypassY || cell.registers.y.enabled) holdInNewCell(builder, result, pin);
    }
  }
}

/** Only operands hold a byte other than 0, and only a basic cell's select and carry hold a parameter's flag. */
function canHold(unit: Unit, pin: string, constant: Input): boolean {
  if (kindOf(constant) === 'word') return fixedValue(constant) === 0 || hasInputRegister(unit, pin);
  return fixedValue(constant) !== undefined || pin === 'select' || pin === 'carryIn';
}

/** Gives each constant that its reader cannot hold a cell that drives it. */
function driveConstants(builder: Builder): void {
  const drivers = new Map<string, Wire>();
  for (const unit of [...builder.circuit.units]) {
    for (const [pin, input] of Object.entries(unit.inputs)) {
      if (input.signal || canHold(unit, pin, input)) continue;
      const invert = kindOf(input) === 'flag' && drivers.has(inputKey(inverted(input)));
      const key = inputKey(inverted(input, invert));
      const driver = drivers.get(key) ?? builder.at(unit.origin, () => builder.repeated(input));
      drivers.set(key, driver);
      unit.inputs[pin] = inverted(driver, invert);
    }
  }
}
