import { Circuit, type BasicUnit, type Input, type ProbeBit, type Signal, type Unit } from './circuit.js';

/** A circuit with the same units, signals and numbers, which passes can change without touching the original. */
export function copyCircuit(original: Circuit): Circuit {
  const copy = new Circuit(original.depths, original.params, original.nextId);
  const units = new Map<Unit, Unit>();
  const signals = new Map<Signal, Signal>();
  // Probes and partners may name units that have left the circuit; these are copied too, when first met.
  const unitOf = (unit: Unit): Unit => units.get(unit) ?? units.set(unit, { ...unit }).get(unit)!;
  const signalOf = (signal: Signal): Signal =>
    signals.get(signal) ?? signals.set(signal, { ...signal, unit: unitOf(signal.unit) }).get(signal)!;
  const inputOf = <T extends Input>(input: T): T =>
    input.signal ? { ...input, signal: signalOf(input.signal) } : input;
  const bitOf = (bit: 0 | 1 | ProbeBit): 0 | 1 | ProbeBit =>
    typeof bit === 'number' ? bit : { ...bit, wire: bit.wire && inputOf(bit.wire) };

  copy.units = original.units.map(unitOf);
  copy.probes.push(...original.probes.map((probe) => ({ ...probe, bits: probe.bits.map(bitOf) })));
  for (const [unit, twin] of units) {
    Object.assign(twin, {
      inputs: mapValues(unit.inputs, inputOf),
      outputs: mapValues(unit.outputs, signalOf),
      registers: { ...unit.registers },
      readsSelf: new Set(unit.readsSelf),
      ...(unit.lower && { lower: unitOf(unit.lower) as BasicUnit }),
      ...(unit.upper && { upper: unitOf(unit.upper) as BasicUnit }),
      ...(unit.kind === 'write' && unit.partner && { partner: unitOf(unit.partner) }),
    });
  }
  return copy;
}

function mapValues<T>(record: Readonly<Record<string, T>>, change: (value: T) => T): Record<string, T> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));
}
