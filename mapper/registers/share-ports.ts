/**
 * Gives each port one unit. Where several accesses take turns, multiplexers pick the one whose cycle it is.
 *
 *     p@0 = read(m, i); write@1(m, j, v)   →   p = storage(m, address: phase 1 ? j : i, data: v)
 */
import { constantByte, inputKey, type Input, type Store, type Unit } from '../circuit/circuit.js';
import { portsOf } from '../circuit/properties.js';
import { bitOf } from '../lower/bits.js';
import type { Builder } from '../lower/builder.js';
import { useByte } from '../lower/bytes.js';
import { flagOf, or } from '../lower/flags.js';
import type { Schedule } from '../schedule/variables.js';
import type { Phases } from './phases.js';

export function sharePorts(builder: Builder, schedule: Schedule, phases: Phases): void {
  const { circuit } = builder;
  const sharing = new Sharing(builder, schedule, phases);
  for (const units of portsOf(circuit)) {
    if (units.length > 1 && !('store' in units[0])) builder.at(units[0].origin, () => sharing.port(units));
  }
  const [reads, writes] = [circuit.all('read'), circuit.all('write')];
  for (const [key, { store, origin }] of new Map([...writes, ...reads].map((unit) => [unit.store.key, unit]))) {
    const isHere = (unit: { store: Store }): boolean => unit.store.key === key;
    builder.at(origin, () => sharing.storage(store, reads.filter(isHere), writes.filter(isHere)));
  }
}

function halves(units: readonly Unit[]): Unit[][] {
  const middle = Math.floor(units.length / 2);
  return [units.slice(0, middle), units.slice(middle)];
}

class Sharing {
  constructor(
    private readonly builder: Builder,
    private readonly schedule: Schedule,
    private readonly phases: Phases,
  ) {}

  /** The first access of a stream or of external memory serves them all. */
  port(units: readonly Unit[]): void {
    const [first, ...others] = units;
    for (const pin of Object.keys(first.inputs)) {
      first.inputs[pin] = pin === 'enable' ? this.anyEnabled(units) : this.inTurn(units, pin);
    }
    if (first.kind === 'load') first.bytes = Math.max(...units.map((unit) => (unit.kind === 'load' ? unit.bytes : 0)));
    this.takeOver(first, others);
  }

  /** A memory cell has one address for reads and writes, and a register cell has one for each. */
  storage(store: Store, reads: readonly Unit[], writes: readonly Unit[]): void {
    const inputs: Record<string, Input> = {};
    if (store.cell === 'memory') {
      const unpaired = reads.filter(
        (read) => !writes.some((write) => write.kind === 'write' && write.partner === read),
      );
      inputs.address = this.inTurn([...unpaired, ...writes], 'address');
      if ([...reads, ...writes].some(({ inputs }) => inputs.page))
        inputs.page = this.inTurn([...unpaired, ...writes], 'page');
    } else {
      inputs.readAddress = reads[0].inputs.address;
      if (writes.length > 0) inputs.writeAddress = this.inTurn(writes, 'address');
    }
    if (writes.length > 0) {
      inputs.data = this.inTurn(writes, 'data');
      inputs.writeEnable = this.anyEnabled(writes);
    }
    const accesses = [...reads, ...writes];
    this.takeOver(this.builder.circuit.add({ kind: 'storage', store }, inputs, accesses[0]), accesses);
  }

  private inTurn(units: readonly Unit[], pin: string): Input {
    const inputs = units.map((unit) => unit.inputs[pin] ?? constantByte(0));
    if (new Set(inputs.map(inputKey)).size === 1) return inputs[0];
    const [first, second] = halves(units);
    const select = this.phases.during(second.map((unit) => this.schedule.inputTime.get(unit)!));
    return useByte(this.builder, 'multiplex', [select, this.inTurn(second, pin), this.inTurn(first, pin)]);
  }

  private anyEnabled(units: readonly Unit[]): Input {
    if (units.length === 1) return units[0].inputs.enable;
    const [first, second] = halves(units).map((half) => bitOf(this.anyEnabled(half)));
    return flagOf(this.builder, or(this.builder, first, second));
  }

  private takeOver(unit: Unit, others: readonly Unit[]): void {
    const { builder } = this;
    for (const other of others) {
      for (const signal of Object.values(other.outputs)) {
        builder.circuit.replace(signal, builder.word(unit, signal.pin));
      }
      builder.circuit.remove(other);
    }
  }
}
