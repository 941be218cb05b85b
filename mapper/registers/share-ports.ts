/**
 * Gives each port one unit. Where several accesses take turns, multiplexers pick the one whose cycle it is.
 *
 *     p@0 = read(m, i); write@1(m, j, v)   →   p = storage(m, address: phase 1 ? j : i, data: v)
 */
import { constantByte, inputKey } from '../circuit/circuit.js';
import type { Input, Store, Unit } from '../circuit/circuit.js';
import { portsOf } from '../circuit/properties.js';
import { bitsOf } from '../lower/bits.js';
import type { Builder } from '../lower/builder.js';
import { useByte } from '../lower/bytes.js';
import { flagOf, or } from '../lower/flags.js';
import type { Schedule } from '../schedule/variables.js';
import type { Phases } from './phases.js';

export function sharePorts(builder: Builder, { inputTime }: Schedule, phases: Phases): void {
  const { circuit } = builder;
  const inTurn = (units: readonly Unit[], pin: string): Input => {
    const inputs = units.map((unit) => unit.inputs[pin] ?? constantByte(0));
    if (new Set(inputs.map(inputKey)).size === 1) return inputs[0];
    const [first, second] = [units.slice(0, units.length / 2), units.slice(units.length / 2)];
    const select = phases.during(second.map((unit) => inputTime.get(unit)!));
    return useByte(builder, 'multiplex', [select, inTurn(second, pin), inTurn(first, pin)]);
  };
  const anyEnabled = (units: readonly Unit[]): Input => {
    if (units.length === 1) return units[0].inputs.enable;
    const halves = [units.slice(0, units.length / 2), units.slice(units.length / 2)].map(
      (half) => bitsOf(anyEnabled(half))[0],
    );
    return flagOf(builder, or(builder, halves[0], halves[1]));
  };
  const takeOver = (unit: Unit, from: readonly Unit[]): void => {
    for (const other of from) {
      for (const signal of Object.values(other.outputs)) circuit.replace(signal, builder.word(unit, signal.pin));
      circuit.remove(other);
    }
  };

  const storeCell = (store: Store, reads: readonly Unit[], writes: readonly Unit[]): void => {
    const paired = writes.map((write) => write.kind === 'write' && write.partner);
    const inputs: Record<string, Input> = {};
    if (store.cell === 'memory')
      inputs.address = inTurn([...reads.filter((read) => !paired.includes(read)), ...writes], 'address');
    else inputs.readAddress = reads[0].inputs.address;
    if (writes.length > 0) {
      if (store.cell === 'register') inputs.writeAddress = inTurn(writes, 'address');
      Object.assign(inputs, { data: inTurn(writes, 'data'), writeEnable: anyEnabled(writes) });
    }
    takeOver(circuit.add({ kind: 'storage', store }, inputs, reads[0] ?? writes[0]), [...reads, ...writes]);
  };

  for (const [first, ...others] of portsOf(circuit)) {
    if ('store' in first || others.length === 0) continue;
    const units = [first, ...others];
    builder.at(first.origin, () => {
      const shared = Object.keys(first.inputs).map((pin) => [
        pin,
        pin === 'enable' ? anyEnabled(units) : inTurn(units, pin),
      ]);
      Object.assign(first.inputs, Object.fromEntries(shared));
    });
    if (first.kind === 'load') first.bytes = Math.max(...units.map((unit) => (unit.kind === 'load' ? unit.bytes : 0)));
    takeOver(first, others);
  }
  const [reads, writes] = [circuit.all('read'), circuit.all('write')];
  for (const [key, { store, origin }] of new Map([...writes, ...reads].map((unit) => [unit.store.key, unit]))) {
    const isHere = (unit: { store: Store }): boolean => unit.store.key === key;
    builder.at(origin, () => storeCell(store, reads.filter(isHere), writes.filter(isHere)));
  }
}
