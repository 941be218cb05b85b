/**
 * What in a circuit takes energy: the probes that count its activity, and the price of each count.
 *
 *     y → line → switch → line → a       a toggle of y pays for its driver, two lines, the switch box, the pin that
 *                                        reads it, and what it stirs in the logic behind that pin
 */
import { depthsOf } from '../architecture.js';
import type { BasicFunction, Enable, MemoryFunction, MultiplierFunction, RegisterFunction } from '../cells.js';
import { ZERO, type Circuit, type CircuitCell, type FlagRead, type Signal } from '../circuit.js';
import { NONE } from '../device.js';
import { partInputs } from '../ordering.js';
import type { UnitEnergies } from '../silicon/index.js';
import type { Probe, SignalProbe } from './watch.js';

/** What a charge belongs to: a cell of the device, or the net of a signal. */
export type Payer = { readonly cell: number } | { readonly net: Signal };

export interface Charge {
  readonly kind: 'cells' | 'wires' | 'buses';
  readonly payer: Payer;
  /** An index into the probes. */
  readonly probe: number;
  /** For each count of the probe. */
  readonly picojoules: number;
}

export interface Tariff {
  readonly probes: readonly Probe[];
  readonly charges: readonly Charge[];
  /** The probes of the routed nets, and those of the read and write ports of register and memory cells. */
  readonly counted: Readonly<Record<'toggles' | 'reads' | 'writes', readonly number[]>>;
}

type OperandCell = CircuitCell<BasicFunction | MultiplierFunction>;
type StorageCell = CircuitCell<RegisterFunction | MemoryFunction>;

export function tariffOf(circuit: Circuit, units: UnitEnergies): Tariff {
  const builder = new TariffBuilder(circuit, units);
  builder.addNets();
  builder.addPorts();
  for (const cell of circuit.cells.values()) builder.addCell(cell);
  return builder.finish();
}

class TariffBuilder {
  private readonly probes: Probe[] = [];
  private readonly indices = new Map<string, number>();
  private readonly charges: Charge[] = [];
  private readonly counted: Record<keyof Tariff['counted'], number[]> = { toggles: [], reads: [], writes: [] };

  constructor(
    private readonly circuit: Circuit,
    private readonly units: UnitEnergies,
  ) {}

  finish(): Tariff {
    if (this.probes.length === 0) this.indexOf(flag(ZERO));
    return { probes: this.probes, charges: this.charges, counted: this.counted };
  }

  addNets(): void {
    const { wordSignals, flagSignals, configuration, device } = this.circuit;
    const { lineToggle, switchToggle, flagToggle, flagSwitchToggle } = this.units;
    const switches = occurrences([...configuration.switches].map((id) => wordSignals[device.switchLines[2 * id]]));
    for (const [signal, lines] of occurrences(wordSignals)) {
      this.addNet(word(signal), lines * lineToggle + (switches.get(signal) ?? 0) * switchToggle);
    }
    for (const [signal, lines] of occurrences(flagSignals)) {
      this.addNet(flag(signal), lines * (flagToggle + flagSwitchToggle));
    }
  }

  /** A byte crosses a bus only when its port is enabled. A bus is as long as the edge that it serves. */
  addPorts(): void {
    const { inputs, outputs, reads, writes, device } = this.circuit;
    const cross = (signals: readonly Signal[], sites: number, gate?: FlagRead): void => {
      for (const net of signals) {
        this.charge('buses', { net }, word(net), this.units.portToggle);
        this.charge('buses', { net }, word(net, gate), sites * this.units.lineToggle);
      }
    };
    for (const { bytes } of inputs) cross(bytes, device.height);
    for (const { bytes, strobe } of outputs) cross(bytes, device.height, strobe);
    for (const { address, enable } of [...reads, ...writes]) cross(address, device.width, enable);
    for (const { data } of reads) cross(data, device.width);
    for (const { data, enable } of writes) cross(data, device.width, enable);
  }

  addCell(cell: CircuitCell): void {
    const { wordOut } = this.circuit.configuration.cells.get(cell.id)!;
    const driven = Object.values(wordOut).map((line) => this.circuit.wordSignals[line]);
    const payer = { cell: cell.id };
    for (const signal of Object.values(cell.wordIn)) this.charge('cells', payer, word(signal), this.units.readerToggle);
    for (const signal of driven) this.charge('cells', payer, word(signal), this.units.driverToggle);
    if (cell.fn.kind === 'basic' || cell.fn.kind === 'multiplier') this.addLogic(cell as OperandCell);
    else this.addAccesses(cell as StorageCell);
  }

  private addNet(probe: SignalProbe, picojoules: number): void {
    this.charge('wires', { net: probe.signal }, probe, picojoules);
    this.counted.toggles.push(this.indexOf(probe));
  }

  private addLogic(cell: OperandCell): void {
    const { fn, id } = cell;
    const { operationToggle, operandToggle } = this.units;
    const price =
      fn.kind === 'basic'
        ? (operationToggle[fn.added?.name ?? fn.op] ?? operationToggle.add)
        : operandToggle.multiplier;
    const seen = [operand(cell, 'a'), operand(cell, 'b'), ...this.flagsSeen(cell)];
    for (const probe of seen) this.charge('cells', { cell: id }, probe, price);
  }

  /** A link's carry is taken from the neighbour's carry flag, which is the same bit or that bit registered. */
  private flagsSeen({ fn, flagIn, lower }: OperandCell): SignalProbe[] {
    const [core, shifter] = [partInputs(fn, 'core'), partInputs(fn, 'shifter')];
    const signals = [...new Set([...core.flags, ...shifter.flags])].map((pin) => flagIn[pin].signal);
    if (core.links.includes('lower') && lower !== NONE) signals.push(this.circuit.cells.get(lower)!.outputs.carry);
    return signals.map(flag);
  }

  private addAccesses({ id, fn, wordIn, flagIn }: StorageCell): void {
    const indexBits = Math.log2(depthsOf(this.circuit.device.architecture)[fn.kind]);
    const access = (name: 'read' | 'write', enable: Enable, flag: FlagRead, address: Signal): void => {
      if (enable.mode === 'never') return;
      const probe = {
        enable,
        flag,
        address: fn.kind === 'register' ? [address] : [wordIn.address, wordIn.page],
        indexBits,
      };
      this.charge('cells', { cell: id }, probe, this.units[name][fn.kind]);
      this.counted[`${name}s`].push(this.indexOf(probe));
    };
    access('read', fn.read, flagIn.readEnable, wordIn.readAddress);
    access('write', fn.write, flagIn.writeEnable, wordIn.writeAddress);
  }

  private charge(kind: Charge['kind'], payer: Payer, probe: Probe, picojoules: number): void {
    if ('signal' in probe && probe.signal === ZERO) return;
    this.charges.push({ kind, payer, probe: this.indexOf(probe), picojoules });
  }

  private indexOf(probe: Probe): number {
    const key = JSON.stringify(probe);
    if (!this.indices.has(key)) this.indices.set(key, this.probes.push(probe) - 1);
    return this.indices.get(key)!;
  }
}

function word(signal: Signal, gate?: FlagRead): SignalProbe {
  const isAlwaysOpen = gate?.signal === ZERO && gate.invert === 1;
  return { signal, bits: 8, gate: isAlwaysOpen ? undefined : gate };
}

function flag(signal: Signal): SignalProbe {
  return { signal, bits: 1 };
}

/** What the logic sees of an operand. A register with an enable keeps its pin's other toggles away. */
function operand({ fn, wordIn, flagIn, outputs }: OperandCell, pin: 'a' | 'b'): SignalProbe {
  const { mode, enabled } = fn[pin];
  if (mode === 'constant') return word(ZERO);
  if (mode !== 'self') return word(wordIn[pin], mode === 'register' && enabled ? flagIn.enable : undefined);
  const { y } = fn as BasicFunction;
  return word(outputs.y, y.enabled && !y.registered ? flagIn.enable : undefined);
}

function occurrences(signals: Iterable<Signal>): Map<Signal, number> {
  const counts = new Map<Signal, number>();
  for (const signal of signals) if (signal !== ZERO) counts.set(signal, (counts.get(signal) ?? 0) + 1);
  return counts;
}
