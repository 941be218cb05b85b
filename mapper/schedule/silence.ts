/**
 * Holds a signal at 0 while the pipeline fills, where that is cheaper than holding still all the delays that it
 * reaches. Those then stay free for the scheduler to move, and to share.
 *
 *     y = x@1 + x@2 + … + x@9   →   s = valid ? x : 0;  y = s@1 + s@2 + … + s@9
 */
import { constantByte, type Circuit, type Signal, type Unit, type Wire } from '../circuit/circuit.js';
import { isMovableDelay, undelayed } from '../circuit/properties.js';
import type { Builder } from '../lower/builder.js';
import { useByte } from '../lower/bytes.js';
import { recurrencesOf } from './clock.js';
import { disturbedByFill } from './fill.js';
import { Variables, type Schedule } from './variables.js';

/** A silenced byte takes a cell, and must spare at least this many units. */
const SPARED_A_BYTE = 4;

/** The sources of the `earliest` of the `disturbed` units, or none. */
export function worthSilencing(
  circuit: Circuit,
  schedule: Schedule,
  earliest: readonly Unit[],
  disturbed: readonly Unit[],
): Set<Signal> {
  if (disturbed.length < SPARED_A_BYTE || !earliest.some(isMovableDelay)) return new Set();
  const sources = silenceable(circuit, schedule, earliest);
  const allowed = disturbed.length - SPARED_A_BYTE * sources.size;
  const pays = sources.size > 0 && allowed >= 0 && disturbedByFill(circuit, schedule, sources).length <= allowed;
  return pays ? sources : new Set();
}

/** The words that some delays take in. Those in a recurrence are left out, since one more cell might slow it. */
function silenceable(circuit: Circuit, schedule: Schedule, units: readonly Unit[]): Set<Signal> {
  const sources = units.filter(isMovableDelay).map(({ inputs }) => undelayed(inputs.data as Wire).signal);
  const variables = new Variables(circuit, schedule.interval);
  const component = recurrencesOf(circuit, variables);
  const isFree = ({ unit }: Signal): boolean => {
    const variable = variables.outputs.get(unit);
    if (variable === undefined || !schedule.outputTime.has(unit)) return false;
    const feedsItself = variables.edges.some(
      (edge) => variables.outputs.get(edge.signal.unit) === variable && variables.inputs.get(edge.reader) === variable,
    );
    return !feedsItself && component.filter((other) => other === component[variable]).length === 1;
  };
  return new Set(sources.filter((signal) => signal.kind === 'word' && isFree(signal)));
}

export function silence(builder: Builder, signal: Signal): void {
  const readers = builder.circuit.usesOf(signal);
  const quiet = builder.at(signal.unit.origin, () =>
    useByte(builder, 'multiplex', [builder.valid(), { signal, invert: false }, constantByte(0)]),
  );
  for (const { unit, pin } of readers) unit.inputs[pin] = quiet;
}
