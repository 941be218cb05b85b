/** Turns a launch's parameters into the constants and initial values that the configuration leaves open. */
import type { ParameterBit, ParameterSlot } from '../../mapper/netlist.js';
import { byteAt, type Value } from '../image/integers.js';

/** Bits of a slot that lie as they do in a parameter plus `addend`, from its bit `from` up. */
interface Use {
  readonly slot: number;
  readonly addend: number;
  readonly from: number;
  /** Where that bit lands in the slot. */
  readonly to: number;
  mask: number;
  inverted: number;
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
        else addBit(this.uses[source.param], slot, position, source);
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
      const uses = this.uses[param];
      for (let use = 0; use < uses.length; use++) {
        const { slot, addend, from, to, mask, inverted } = uses[use];
        const byte = (byteAt(addend === 0 ? value : plus(value, addend), from) << to) ^ inverted;
        values[slot] = (values[slot] & ~mask) | (byte & mask);
        if (touchedAt[slot] !== now) sent++;
        touchedAt[slot] = now;
      }
    }
    return sent;
  }
}

function addBit(
  uses: Use[],
  slot: number,
  position: number,
  { addend, bit, invert }: Exclude<ParameterBit, number>,
): void {
  const isAligned = (use: Use): boolean =>
    use.slot === slot && use.addend === addend && bit - use.from === position - use.to;
  if (!uses.some(isAligned)) uses.push({ slot, addend, from: bit, to: position, mask: 0, inverted: 0 });
  const use = uses.find(isAligned)!;
  use.mask |= 1 << position;
  if (invert) use.inverted |= 1 << position;
}

function plus(value: Value, addend: number): Value {
  return typeof value === 'number' && Number.isSafeInteger(value + addend)
    ? value + addend
    : BigInt(value) + BigInt(addend);
}
