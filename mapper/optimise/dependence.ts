import { chainOf, wiresOf, type BasicUnit, type Unit } from '../circuit/circuit.js';
import { isStateful } from '../circuit/properties.js';

/** Whether `unit` needs something of `source` or its chain within the same step. */
export function dependsOn(unit: Unit, source: BasicUnit): boolean {
  const together = (part: Unit): Unit[] => (part.kind === 'basic' ? chainOf(part) : [part]);
  const seen = new Set(together(unit));
  for (const reader of seen) {
    if (isStateful(reader)) continue;
    for (const [, { signal }] of wiresOf(reader)) for (const part of together(signal.unit)) seen.add(part);
  }
  return seen.has(source);
}
