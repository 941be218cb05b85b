/**
 * Moves a delay of one step into registers that cells have anyway.
 *
 *     s = add(a, b); d = delay(s)   →   d = add(a, b), registered
 *     d = delay(x); y = add(d, k)   →   y = add(registered x, k)
 */
import { fixedValue, type Circuit, type DelayUnit, type Use, type Wire } from '../circuit/circuit.js';
import { twinOf } from '../circuit/polarity.js';
import {
  canReadSelf,
  canRegisterInput,
  canRegisterOutput,
  readSelf,
  shortenFeedback,
  takeHiddenY,
  takeRegister,
  type Duty,
} from './cell-registers.js';

export function dutyOf(delay: DelayUnit): Duty {
  return { enable: delay.inputs.enable, initial: delay.initial };
}

/** Returns whether the delay is gone. */
export function absorb(circuit: Circuit, delay: DelayUnit): boolean {
  const isWord = delay.outputs.q.kind === 'word';
  const absorbed = isWord
    ? intoWordSource(circuit, delay) || intoReaders(circuit, delay)
    : intoFlagSource(circuit, delay);
  if (absorbed) circuit.remove(delay);
  return absorbed;
}

export function canJoinSource(circuit: Circuit, delay: DelayUnit): boolean {
  const { signal } = delay.inputs.data;
  return signal !== undefined && canRegisterOutput(signal, dutyOf(delay)) && circuit.usesOf(signal).length === 1;
}

/** Each reader must be another cell, as one cell's two inputs could not both be checked against its limits. */
export function canJoinReaders(delay: DelayUnit, readers: readonly Use[]): boolean {
  const areApart = fixedValue(delay.initial) === 0 || new Set(readers.map(({ unit }) => unit)).size === readers.length;
  return (
    delay.inputs.data.signal !== undefined && areApart && readers.every((use) => canRegisterInput(use, dutyOf(delay)))
  );
}

function intoWordSource(circuit: Circuit, delay: DelayUnit): boolean {
  if (!canJoinSource(circuit, delay)) return false;
  const source = delay.inputs.data as Wire;
  takeRegister(source.signal.unit, source.signal.pin, dutyOf(delay));
  circuit.forget(source.signal);
  circuit.replace(delay.outputs.q, source);
  shortenFeedback(circuit, source.signal);
  return true;
}

/** The source itself, if it is a reader, reads its Y register and still shows the value before it. */
function intoReaders(circuit: Circuit, delay: DelayUnit): boolean {
  const { data } = delay.inputs;
  const duty = dutyOf(delay);
  const uses = circuit.usesOf(delay.outputs.q);
  const own = uses.filter(
    (use) => data.signal && canReadSelf(use, data.signal) && canRegisterOutput(data.signal, duty),
  );
  const readers = uses.filter((use) => !own.includes(use));
  if (!canJoinReaders(delay, readers)) return false;
  if (own.length > 0) {
    takeHiddenY(own[0].unit, duty);
    own.forEach(readSelf);
  }
  for (const { unit, pin } of readers) {
    takeRegister(unit, pin, duty);
    unit.inputs[pin] = data;
  }
  return true;
}

/**
 * A flag register starts at 0 and inverts nothing. Where the delay wants the opposite of the cell's flag, or others
 * need that undelayed, the cell's twin output may serve.
 */
function intoFlagSource(circuit: Circuit, delay: DelayUnit): boolean {
  const { data } = delay.inputs;
  if (!data.signal || !canRegisterOutput(data.signal, dutyOf(delay))) return false;
  const own = circuit.usesOf(data.signal).length === 1 ? [{ pin: data.signal.pin, invert: false }] : [];
  const output = [...own, twinOf(data.signal)].find((candidate) => candidate?.invert === data.invert);
  if (!output) return false;
  const source = circuit.output(data.signal.unit, output.pin, 'flag');
  takeRegister(data.signal.unit, output.pin, dutyOf(delay));
  circuit.forget(source.signal);
  circuit.replace(delay.outputs.q, source);
  return true;
}
