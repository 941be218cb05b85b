import { FALSE, fixedValue, inputKey, inverted, TRUE } from '../circuit/circuit.js';
import type { Circuit, DelayUnit, Unit } from '../circuit/circuit.js';
import { isMovableDelay } from '../circuit/properties.js';

/**
 * Removes delays that change nothing, and pins those that have no signal to move along.
 *
 *     delay of 0 steps      →   its input
 *     0@3                   →   0
 *     flag that starts at 1 →   its opposite, which starts at 0 as flag registers do
 *     a = b@1; b = a@1      →   one of them is pinned
 */
export function settleDelays(circuit: Circuit): void {
  for (const delay of circuit.all('delay')) {
    const { data, enable } = delay.inputs;
    const isFixed = fixedValue(enable) === 0 || inputKey(data) === inputKey(delay.initial);
    if (delay.steps === 0) circuit.replace(delay.outputs.q, data);
    else if (isFixed) circuit.replace(delay.outputs.q, delay.initial);
    else if (inputKey(delay.initial) === inputKey(TRUE)) storeOpposite(circuit, delay);
  }
  for (const delay of circuit.all('delay')) if (!hasSource(delay)) delay.pinned = true;
}

function storeOpposite(circuit: Circuit, delay: DelayUnit): void {
  delay.inputs.data = inverted(delay.inputs.data);
  delay.initial = FALSE;
  delay.pinned = fixedValue(delay.inputs.enable) !== 1;
  circuit.replace(delay.outputs.q, inverted(circuit.output(delay, 'q', 'flag')));
}

function hasSource(delay: DelayUnit): boolean {
  const seen = new Set<Unit>();
  let unit: Unit | undefined = delay;
  while (unit && isMovableDelay(unit) && !seen.has(unit)) {
    seen.add(unit);
    unit = unit.inputs.data.signal?.unit;
  }
  return unit !== undefined && !seen.has(unit);
}
