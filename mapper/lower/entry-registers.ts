/** A state array for an array of cells that has no register cells: a register for each entry, and a tree that picks one. */
import type { Buffer } from '../../frontend/graph.js';
import { FALSE, type Constant, type DelayUnit, type Wire } from '../circuit/circuit.js';
import { equal } from './arithmetic.js';
import { bytesFor, constantOperand, constantValue, operandOf, slice, widthOf, wrapped } from './bits.js';
import type { Bit, Value } from './bits.js';
import type { Builder } from './builder.js';
import { wordsOf } from './bytes.js';
import { and, flagOf, or } from './flags.js';
import { select, selectAmong } from './logic.js';

interface Entry {
  readonly delays: readonly { readonly unit: DelayUnit; readonly q: Wire }[];
  /** The writes so far, as one. */
  next?: { readonly value: Value; readonly enable: Bit };
}

export class EntryRegisters {
  readonly count: number;
  readonly isRead = true;
  private readonly bits: number;
  private readonly indexBits: number;
  private made?: Entry[];

  constructor(
    private readonly builder: Builder,
    private readonly buffer: Buffer,
  ) {
    this.count = buffer.length * bytesFor(buffer.type.bits);
    this.bits = 8 * bytesFor(buffer.type.bits);
    this.indexBits = widthOf({ lo: 0n, hi: BigInt(buffer.length - 1) });
  }

  read(index: Value): Value {
    const { entries, buffer } = this;
    const valueOf = (at: number): Value | undefined =>
      entries[at] &&
      operandOf(
        entries[at].delays.map(({ q }) => q),
        buffer.type.signed,
      ).value;
    return selectAmong(this.builder, slice(index, 0, this.indexBits), valueOf, Infinity) ?? [0];
  }

  write(index: Value, value: Value, enable: Bit): void {
    const { builder, bits, indexBits } = this;
    const chosen = { value: wrapped(index, indexBits, false), range: { lo: 0n, hi: 2n ** BigInt(indexBits) - 1n } };
    this.entries.forEach((entry, at) => {
      const here = and(builder, equal(builder, chosen, constantOperand(BigInt(at))), enable);
      const { next } = entry;
      entry.next = next
        ? { value: select(builder, here, value, next.value, bits), enable: or(builder, here, next.enable) }
        : { value, enable: here };
      const [words, flag] = [wordsOf(builder, entry.next.value, bits), flagOf(builder, entry.next.enable)];
      entry.delays.forEach(({ unit }, byte) => Object.assign(unit.inputs, { data: words[byte], enable: flag }));
    });
  }

  private get entries(): Entry[] {
    const { builder, buffer } = this;
    return (this.made ??= Array.from({ length: buffer.length }, (_, at) => ({
      delays: wordsOf(builder, constantValue(buffer.initial[at] ?? 0n), this.bits).map((initial) => {
        const delay = builder.delay('word', 1);
        Object.assign(delay.unit, { initial: initial as Constant, pinned: true });
        Object.assign(delay.unit.inputs, { data: initial, enable: FALSE });
        return delay;
      }),
    })));
  }
}
