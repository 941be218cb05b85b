/** Writes a circuit of cells as a netlist. */
import { sha256 } from '@noble/hashes/sha2';
import { bytesToHex } from '@noble/hashes/utils';
import { ADDRESS_BYTES, type ParameterField } from '../fabric/index.js';
import type { Kernel } from '../frontend/graph.js';
import { FALSE, fixedValue, kindOf, wiresOf } from './circuit/circuit.js';
import type { Circuit, Input, Probe as CircuitProbe, Signal, Store, Unit } from './circuit/circuit.js';
import { describeCell, type CellDescription } from './circuit/functions.js';
import type {
  Cell,
  CellId,
  FlagInput,
  MemoryContents,
  MemoryPort,
  Net,
  NetId,
  Netlist,
  ParameterSlot,
  PortBytes,
  Probe,
  ProbedBit,
} from './netlist.js';
import type { Schedule } from './schedule/variables.js';

const PARAMETER_FIELDS: readonly ParameterField[] = ['a', 'b', 'y', 'select', 'carryIn'];

/** The fields of a netlist that join it to the world. */
type Ports = Pick<Netlist, 'inputs' | 'outputs' | 'reads' | 'writes' | 'done'>;

export function toNetlist(
  circuit: Circuit,
  kernel: Kernel,
  schedule: Schedule,
  limitedBy: string | undefined,
): Netlist {
  const writer = new NetlistWriter(circuit);
  return {
    name: kernel.name,
    cells: writer.cells(),
    nets: writer.nets,
    memories: writer.memories,
    ...writer.ports(kernel),
    parameters: [...writer.cellIds].flatMap(([unit, cell]) => parameterSlots(unit, cell)),
    results: circuit.all('result').map((unit) => ({
      name: kernel.results[unit.result].name,
      cells: wiresOf(unit).map(([, { signal }]) => writer.cellIds.get(signal.unit)!),
    })),
    probes: circuit.probes.flatMap((probe) => writer.probe(probe) ?? []),
    interval: schedule.interval,
    latency: schedule.latency,
    ...(limitedBy !== undefined && { limitedBy }),
  };
}

/** Numbers the units that are cells, and the signals that a cell or a port reads. */
class NetlistWriter {
  readonly cellIds = new Map<Unit, CellId>();
  readonly nets: Net[] = [];
  /** Filled by `cells`. */
  readonly memories: Record<string, MemoryContents> = {};
  private readonly descriptions = new Map<Unit, CellDescription>();
  private readonly netIds = new Map<Signal, NetId>();

  constructor(private readonly circuit: Circuit) {
    for (const unit of circuit.units) {
      const description = describeCell(circuit, unit);
      if (description) {
        this.cellIds.set(unit, this.cellIds.size);
        this.descriptions.set(unit, description);
      }
      // The host reads a result from its cells' registers, and needs no net.
      if (unit.kind === 'result') continue;
      for (const input of Object.values((description ?? unit).inputs)) if (input?.signal) this.addNet(input.signal);
    }
  }

  cells(): Cell[] {
    const instances = [...new Set([...this.descriptions.keys()].map((unit) => unit.macrocell?.instance))];
    return [...this.descriptions].map(([unit, description]) => {
      const { origin, lower, upper, macrocell } = unit;
      const { fn } = description;
      return {
        name: origin.name,
        span: origin.span,
        fn,
        ...this.pins(unit, description),
        ...(lower && { lower: this.cellIds.get(lower) }),
        ...(upper && { upper: this.cellIds.get(upper) }),
        ...(fn.kind === 'memory' && 'store' in unit && { memory: declareMemory(this.memories, unit.store) }),
        ...(macrocell && { macrocell: { name: macrocell.name, instance: instances.indexOf(macrocell.instance) } }),
      };
    });
  }

  ports(kernel: Kernel): Ports {
    const { circuit } = this;
    return {
      inputs: circuit.all('take').map((unit) => {
        const { name, bytes } = kernel.inputs[unit.stream];
        return { name, bytes: this.bytesOut(unit, bytes), strobe: this.flag(unit.inputs.enable) };
      }),
      outputs: kernel.outputs.map(({ name, bytes }, stream) => {
        const unit = circuit.all('emit').find((emit) => emit.stream === stream);
        return { name, bytes: this.bytesIn(unit, 'byte', bytes), strobe: this.flag(unit?.inputs.enable ?? FALSE) };
      }),
      reads: circuit.all('load').map((unit) => this.memoryPort(unit, this.bytesOut(unit, unit.bytes))),
      writes: circuit.all('store').map((unit) => this.memoryPort(unit, this.bytesIn(unit, 'byte', unit.bytes))),
      done: this.flag(circuit.all('done')[0].inputs.enable),
    };
  }

  /** Undefined if one of its bits is on no net. */
  probe({ bits, ...value }: CircuitProbe): Probe | undefined {
    const found = bits.map((bit): 0 | 1 | ProbedBit | undefined => {
      if (typeof bit === 'number') return bit;
      const net = this.netOf(bit.wire?.signal);
      return net === undefined ? undefined : { net, bit: bit.index, invert: bit.wire!.invert, cycle: bit.cycle };
    });
    return found.every((bit) => bit !== undefined) ? { ...value, bits: found } : undefined;
  }

  private addNet(signal: Signal): void {
    if (this.netIds.has(signal)) return;
    const { name, span } = signal.unit.origin;
    this.netIds.set(signal, this.nets.length);
    this.nets.push({ kind: signal.kind, name, span });
  }

  private netOf(signal: Signal | undefined): NetId | undefined {
    return signal && this.netIds.get(signal);
  }

  /** Register and memory cells hold their constant enables in their functions. */
  private pins(unit: Unit, { fn, inputs }: CellDescription): Pick<Cell, 'wordIn' | 'flagIn' | 'outputs'> {
    const connected = Object.entries(inputs).filter((entry): entry is [string, Input] => entry[1] !== undefined);
    const takesConstantFlags = fn.kind === 'basic' || fn.kind === 'multiplier';
    const words = connected.filter(([, input]) => input.signal?.kind === 'word');
    const flags = connected.filter(([, input]) => kindOf(input) === 'flag' && (input.signal || takesConstantFlags));
    const outputs = Object.entries(unit.outputs).filter(([, signal]) => this.netIds.has(signal));
    return {
      wordIn: Object.fromEntries(words.map(([pin, input]) => [pin, this.netOf(input.signal)])),
      flagIn: Object.fromEntries(flags.map(([pin, input]) => [pin, this.flag(input)])),
      outputs: Object.fromEntries(outputs.map(([pin, signal]) => [pin, this.netOf(signal)])),
    };
  }

  private flag(input: Input): FlagInput {
    return input.signal ? { net: this.netOf(input.signal), invert: input.invert } : { invert: fixedValue(input) === 1 };
  }

  private bytesIn(unit: Unit | undefined, prefix: string, length: number): PortBytes {
    return Array.from({ length }, (_, index) => this.netOf(unit?.inputs[prefix + index].signal));
  }

  private bytesOut(unit: Unit, length: number): PortBytes {
    return Array.from({ length }, (_, index) => this.netOf(unit.outputs[`byte${index}`]));
  }

  private memoryPort(unit: Unit, data: PortBytes): MemoryPort {
    return { address: this.bytesIn(unit, 'address', ADDRESS_BYTES), data, enable: this.flag(unit.inputs.enable) };
  }
}

/** A table's key comes from its bytes, so that contexts with equal tables share the memory cell. */
function declareMemory(memories: Record<string, MemoryContents>, { key, contents }: Store): string {
  if (!('kind' in contents)) throw new Error('a state array is in no memory cell');
  const base =
    contents.kind === 'table' ? `table/${bytesToHex(sha256(Uint8Array.from(contents.bytes))).slice(0, 16)}` : key;
  let unique = base;
  for (let copy = 2; unique in memories; copy++) unique = `${base}/${copy}`;
  memories[unique] = contents;
  return unique;
}

function parameterSlots(unit: Unit, cell: number): ParameterSlot[] {
  return PARAMETER_FIELDS.flatMap((field) => {
    const source = unit.registers[field]?.initial ?? unit.inputs[field];
    return source && !source.signal && fixedValue(source) === undefined ? [{ cell, field, bits: source.bits }] : [];
  });
}
