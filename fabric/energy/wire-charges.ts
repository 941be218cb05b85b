/**
 * What the wiring takes.
 *
 *     y → line → switch → line → a       a toggle of y pays for two lines and a switch
 */
import { ZERO, type Circuit, type FlagRead, type Signal } from '../circuit.js';
import type { UnitEnergies } from '../silicon/index.js';
import { flag, word, type Tariff } from './tariff.js';
import type { SignalProbe } from './watch.js';

export function chargeNets(tariff: Tariff, circuit: Circuit, units: UnitEnergies): void {
  const { wordSignals, flagSignals, configuration, device } = circuit;
  const charge = (probe: SignalProbe, picojoules: number): void => {
    tariff.charge('wires', { net: probe.signal }, probe, picojoules);
    tariff.count('toggles', probe);
  };
  const switches = occurrences([...configuration.switches].map((id) => wordSignals[device.switchLines[2 * id]]));
  for (const [signal, lines] of occurrences(wordSignals)) {
    charge(word(signal), lines * units.lineToggle + (switches.get(signal) ?? 0) * units.switchToggle);
  }
  for (const [signal, lines] of occurrences(flagSignals)) {
    charge(flag(signal), lines * (units.flagToggle + units.flagSwitchToggle));
  }
}

/** A byte goes out on a bus only when its port is enabled. A bus is a bare wire, as long as the edge that it serves. */
export function chargePorts(tariff: Tariff, circuit: Circuit, units: UnitEnergies): void {
  const { inputs, outputs, reads, writes, device } = circuit;
  const cross = (signals: readonly Signal[], sites: number, gate?: FlagRead): void => {
    for (const net of signals) {
      tariff.charge('buses', { net }, word(net), units.portToggle);
      tariff.charge('buses', { net }, word(net, gate), sites * units.wireToggle);
    }
  };
  for (const { bytes } of inputs) cross(bytes, device.height);
  for (const { bytes, strobe } of outputs) cross(bytes, device.height, strobe);
  for (const { address, enable } of [...reads, ...writes]) cross(address, device.width, enable);
  for (const { data } of reads) cross(data, device.width);
  for (const { data, enable } of writes) cross(data, device.width, enable);
}

function occurrences(signals: Iterable<Signal>): Map<Signal, number> {
  const counts = new Map<Signal, number>();
  for (const signal of signals) if (signal !== ZERO) counts.set(signal, (counts.get(signal) ?? 0) + 1);
  return counts;
}
