/** Leaves each byte of a result in a basic cell's Y register, where the host reads it. */
import type { Unit } from '../circuit/circuit.js';
import { isMovableDelay } from '../circuit/properties.js';
import type { Builder } from '../lower/builder.js';
import { plainDuty, takeHiddenY } from './cell-registers.js';

function holdInNewCell(builder: Builder, result: Unit, pin: string): void {
  const copy = builder.at(result.origin, () => builder.repeated(result.inputs[pin]));
  takeHiddenY(copy.signal.unit, plainDuty('word'));
  result.inputs[pin] = copy;
}

export function holdLateResults(builder: Builder): void {
  for (const result of builder.circuit.all('result')) {
    for (const [pin, { signal }] of Object.entries(result.inputs)) {
      if (signal && isMovableDelay(signal.unit)) holdInNewCell(builder, result, pin);
    }
  }
}

/** The host reads a result from a Y register that took it at the last clock edge. */
export function holdResults(builder: Builder): void {
  for (const result of builder.circuit.all('result')) {
    for (const [pin, { signal }] of Object.entries(result.inputs)) {
      const cell = signal?.unit.kind === 'basic' ? signal.unit : undefined;
      if (cell && !cell.registers.y) takeHiddenY(cell, plainDuty('word'));
      else if (!cell?.bypassY || cell.registers.y.enabled) holdInNewCell(builder, result, pin);
    }
  }
}
