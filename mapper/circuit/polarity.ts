/** Flags whose opposite costs nothing. Flag registers start at 0, so it matters which of the two is stored. */
import { fixedValue, inverted, type Circuit, type Signal, type Wire } from './circuit.js';

/** The idle output of the same cell that shows the same flag: between unsigned bytes, sign follows from carry. */
export function twinOf({ unit, pin }: Signal): { readonly pin: string; readonly invert: boolean } | undefined {
  if (unit.kind !== 'basic' || unit.signedA || unit.signedB) return undefined;
  if (unit.op !== 'add' && unit.op !== 'sub') return undefined;
  const other = { carry: 'sign', sign: 'carry' }[pin];
  if (other === undefined || unit.outputs[other] || unit.registers[pin]) return undefined;
  return { pin: other, invert: unit.op === 'sub' };
}

export function canFlip(signal: Signal): boolean {
  const { unit } = signal;
  const isColumn =
    unit.kind === 'ring'
      ? !unit.once
      : unit.kind === 'table' && unit.page === undefined && fixedValue(unit.inputs.enable) === 1;
  return isColumn ? Object.keys(unit.outputs).join() === 'q0' : twinOf(signal)?.invert === true;
}

/** Makes the cell give the opposite flag, and its readers invert it. Returns the signal that they now read. */
export function flip(circuit: Circuit, signal: Signal): Signal {
  const { unit } = signal;
  let opposite: Wire = { signal, invert: false };
  if (unit.kind === 'table' || unit.kind === 'ring') unit.contents = unit.contents.map((entry) => entry ^ 1);
  else {
    opposite = circuit.output(unit, twinOf(signal)!.pin, 'flag');
    delete unit.outputs[signal.pin];
  }
  circuit.replace(signal, inverted(opposite));
  return opposite.signal;
}
