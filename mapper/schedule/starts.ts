/**
 * Where a step is a cycle, a flag that is 0 for the first few steps and then 1 depends on the cycle's number alone.
 * Each reader can then have it in its own cycle, and nothing need hold it still while the pipeline fills.
 *
 *     delay(1, 5)   →   valid@5
 */
import { fixedValue } from '../circuit/circuit.js';
import type { Builder } from '../lower/builder.js';

export function freeStartFlags(builder: Builder): void {
  for (const delay of builder.circuit.all('delay')) {
    const { data, enable } = delay.inputs;
    const rises = delay.outputs.q.kind === 'flag' && fixedValue(delay.initial) === 0 && fixedValue(data) === 1;
    if (!rises || fixedValue(enable) !== 1) continue;
    delay.inputs.data = builder.valid();
    delay.pinned = false;
  }
}
