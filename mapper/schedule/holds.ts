import type { DelayUnit, Signal, Use } from '../circuit/circuit.js';
import { hasInputRegister, hasOutputRegister } from '../circuit/properties.js';

/**
 * The registers of other cells that could hold a pinned delay, if no pipeline register comes between: that of the
 * cell which makes its input, or those of the cells which read it.
 */
export function possibleHomes(delay: DelayUnit, uses: ReadonlyMap<Signal, readonly Use[]>): ('source' | 'readers')[] {
  const { signal } = delay.inputs.data;
  if (!signal || delay.steps > 1) return [];
  const readers = uses.get(delay.outputs.q) ?? [];
  const isAlone = uses.get(signal)!.length === 1 || readers.every(({ unit }) => unit === signal.unit);
  return [
    ...(hasOutputRegister(signal) && isAlone ? (['source'] as const) : []),
    ...(readers.every(({ unit, pin }) => hasInputRegister(unit, pin)) ? (['readers'] as const) : []),
  ];
}
