/** Turns a launch's parameters into the constants and initial values that the configuration leaves open. */
import type { ParameterSlot } from '../mapper/netlist.js';
import { byteAt, type Value } from './integers.js';

interface Use {
  readonly slot: number;
  readonly mask: number;
  readonly addend: number;
  readonly bit: number;
  readonly invert: boolean;
}

export class SlotValues {
  /** One for each slot. */
  readonly values: Uint8Array;
  /** By parameter. */
  private readonly uses: Use[][];
  private readonly applied: (Value | undefined)[];
  /** For each slot, the last update that touched it. */
  private readonly touchedAt: Float64Array;
  private updates = 0;

  constructor(slots: readonly ParameterSlot[], paramCount: number) {
    this.values = new Uint8Array(slots.length);
    this.touchedAt = new Float64Array(slots.length);
    this.uses = Array.from({ length: paramCount }, () => []);
    this.applied = this.uses.map(() => undefined);
    slots.forEach(({ bits }, slot) => {
      bits.forEach((source, position) => {
        if (typeof source === 'number') this.values[slot] |= source << position;
        else this.uses[source.param].push({ slot, mask: 1 << position, ...source });
      });
    });
  }

  /** Gives the number of slots that the host must send again: those of the parameters that changed. */
  update(params: readonly Value[]): number {
    const { values, touchedAt } = this;
    const now = ++this.updates;
    let sent = 0;
    for (let param = 0; param < params.length; param++) {
      const value = params[param];
      if (value === this.applied[param]) continue;
      this.applied[param] = value;
      for (const { slot, mask, addend, bit, invert } of this.uses[param]) {
        const level = byteAt(plus(value, addend), bit) & 1;
        values[slot] = level === Number(invert) ? values[slot] & ~mask : values[slot] | mask;
        if (touchedAt[slot] !== now) sent++;
        touchedAt[slot] = now;
      }
    }
    return sent;
  }
}

function plus(value: Value, addend: number): Value {
  return typeof value === 'number' && Number.isSafeInteger(value + addend)
    ? value + addend
    : BigInt(value) + BigInt(addend);
}
