/** Writes a circuit of cells as a netlist. */
import { createHash } from 'node:crypto';
import { ADDRESS_BYTES, REGISTER_CELL_BYTES } from '../fabric/index.js';
import type { CellFunction, Enable, ParameterField } from '../fabric/index.js';
import type { Kernel } from '../frontend/graph.js';
import { fixedValue, kindOf, wiresOf } from './circuit/circuit.js';
import type { Circuit, Input, Signal, Store, Unit } from './circuit/circuit.js';
import { basicFunction, multiplierFunction } from './circuit/properties.js';
import type {
  Cell,
  FlagInput,
  MemoryContents,
  MemoryPort,
  Net,
  Netlist,
  ParameterSlot,
  PortBytes,
  Probe,
} from './netlist.js';
import type { Schedule } from './schedule/variables.js';

const ALWAYS: Enable = { mode: 'always', value: 0 };
const NEVER: Enable = { mode: 'never', value: 0 };

/** A unit as a cell: its function, and its inputs under the cell's own pin names. */
interface Description {
  readonly fn: CellFunction;
  readonly inputs: Readonly<Record<string, Input | undefined>>;
}

function enableOf(flag: Input | undefined): Enable {
  return flag?.signal ? { mode: 'flag', value: 0 } : fixedValue(flag) ? ALWAYS : NEVER;
}

function describe(circuit: Circuit, unit: Unit): Description | undefined {
  const { inputs } = unit;
  const registerCell = (
    contents: readonly number[],
    read: Enable,
    write: Input | undefined,
    counts: boolean,
  ): CellFunction => ({
    kind: 'register',
    read,
    write: enableOf(write),
    readAtCounter: counts,
    writeAtCounter: counts,
    length: contents.length,
    contents: Array.from({ length: REGISTER_CELL_BYTES }, (_, address) => contents[address] ?? 0),
  });
  switch (unit.kind) {
    case 'basic':
      return { fn: basicFunction(unit), inputs };
    case 'multiplier':
      return { fn: multiplierFunction(unit), inputs };
    case 'table': {
      const read: Enable = unit.page === undefined ? enableOf(inputs.enable) : { mode: 'match', value: unit.page };
      return {
        fn: registerCell(unit.contents, read, undefined, false),
        inputs: { readAddress: inputs.address, readEnable: inputs.enable },
      };
    }
    case 'ring':
    case 'line': {
      const data = unit.kind === 'ring' && !unit.once ? circuit.output(unit, 'q', 'word') : inputs.data;
      return {
        fn: registerCell(unit.contents, ALWAYS, inputs.enable, true),
        inputs: { data, writeEnable: inputs.enable },
      };
    }
    case 'storage': {
      const read = unit.outputs.q ? ALWAYS : NEVER;
      if (unit.store.cell === 'memory')
        return { fn: { kind: 'memory', read, write: enableOf(inputs.writeEnable) }, inputs };
      return { fn: registerCell(unit.store.contents, read, inputs.writeEnable, false), inputs };
    }
    default:
      return undefined;
  }
}

export function toNetlist(
  circuit: Circuit,
  kernel: Kernel,
  schedule: Schedule,
  limitedBy: string | undefined,
): Netlist {
  const described = new Map(
    circuit.units.flatMap((unit) => {
      const description = describe(circuit, unit);
      return description ? [[unit, description] as const] : [];
    }),
  );
  const cellIds = new Map([...described.keys()].map((unit, id) => [unit, id]));
  const nets: Net[] = [];
  const netIds = new Map<Signal, number>();
  const readInputs = circuit.units.flatMap((unit) =>
    unit.kind === 'result'
      ? []
      : described.has(unit)
        ? Object.values(described.get(unit)!.inputs)
        : wiresOf(unit).map(([, wire]) => wire),
  );
  for (const signal of readInputs.flatMap((input) => input?.signal ?? [])) {
    if (!netIds.has(signal))
      netIds.set(
        signal,
        nets.push({ kind: signal.kind, name: signal.unit.origin.name, span: signal.unit.origin.span }) - 1,
      );
  }

  const netOf = (signal: Signal | undefined): number | undefined => signal && netIds.get(signal);
  const flag = (input: Input): FlagInput =>
    input.signal ? { net: netOf(input.signal), invert: input.invert } : { invert: fixedValue(input) === 1 };
  const numbered = (count: number, signalAt: (index: number) => Signal | undefined): PortBytes =>
    Array.from({ length: count }, (_, index) => netOf(signalAt(index)));
  const bytesIn = (unit: Unit | undefined, prefix: string, count: number): PortBytes =>
    numbered(count, (index) => unit?.inputs[prefix + index].signal);
  const bytesOut = (unit: Unit, count: number): PortBytes => numbered(count, (index) => unit.outputs[`byte${index}`]);
  const memoryPort = (unit: Unit, data: PortBytes): MemoryPort => ({
    address: bytesIn(unit, 'address', ADDRESS_BYTES),
    data,
    enable: flag(unit.inputs.enable),
  });

  const memories: Record<string, MemoryContents> = {};
  const instances = [...new Set([...described.keys()].map((unit) => unit.macrocell?.instance))];
  const cells = [...described].map(([unit, { fn, inputs }]): Cell => {
    const connected = Object.entries(inputs).filter((entry): entry is [string, Input] => entry[1] !== undefined);
    const isSteered = fn.kind === 'basic' || fn.kind === 'multiplier';
    const words = connected.filter(([, input]) => input.signal?.kind === 'word');
    const flags = connected.filter(([, input]) => kindOf(input) === 'flag' && (input.signal || isSteered));
    const outputs = Object.entries(unit.outputs).filter(([, signal]) => netIds.has(signal));
    return {
      name: unit.origin.name,
      span: unit.origin.span,
      fn,
      wordIn: Object.fromEntries(words.map(([pin, input]) => [pin, netOf(input.signal)])),
      flagIn: Object.fromEntries(flags.map(([pin, input]) => [pin, flag(input)])),
      outputs: Object.fromEntries(outputs.map(([pin, signal]) => [pin, netOf(signal)])),
      ...(unit.lower && { lower: cellIds.get(unit.lower) }),
      ...(unit.upper && { upper: cellIds.get(unit.upper) }),
      ...(fn.kind === 'memory' && 'store' in unit && { memory: declareMemory(memories, unit.store) }),
      ...(unit.macrocell && {
        macrocell: { name: unit.macrocell.name, instance: instances.indexOf(unit.macrocell.instance) },
      }),
    };
  });

  const probes = circuit.probes.flatMap(({ name, signed, bits }): Probe[] => {
    const found = bits.map((bit) =>
      typeof bit === 'number'
        ? bit
        : { net: netOf(bit.wire?.signal)!, bit: bit.index, invert: bit.wire?.invert === true, cycle: bit.cycle },
    );
    return found.every((bit) => typeof bit === 'number' || bit.net !== undefined)
      ? [{ name, signed, bits: found }]
      : [];
  });

  return {
    name: kernel.name,
    cells,
    nets,
    memories,
    inputs: circuit.all('take').map((unit) => {
      const { name, bytes } = kernel.inputs[unit.stream];
      return { name, bytes: bytesOut(unit, bytes), strobe: flag(unit.inputs.enable) };
    }),
    outputs: kernel.outputs.map(({ name, bytes }, stream) => {
      const unit = circuit.all('emit').find((emit) => emit.stream === stream);
      return { name, bytes: bytesIn(unit, 'byte', bytes), strobe: unit ? flag(unit.inputs.enable) : { invert: false } };
    }),
    reads: circuit.all('load').map((unit) => memoryPort(unit, bytesOut(unit, unit.bytes))),
    writes: circuit.all('store').map((unit) => memoryPort(unit, bytesIn(unit, 'byte', unit.bytes))),
    done: flag(circuit.all('done')[0].inputs.enable),
    parameters: [...cellIds].flatMap(([unit, cell]) => parameterSlots(unit, cell)),
    results: circuit.all('result').map((unit) => ({
      name: kernel.results[unit.result].name,
      cells: wiresOf(unit).map(([, { signal }]) => cellIds.get(signal.unit)!),
    })),
    probes,
    interval: schedule.interval,
    latency: schedule.latency,
    ...(limitedBy !== undefined && { limitedBy }),
  };
}

/** A table's key comes from its bytes, so that contexts with equal tables share the memory cell. */
function declareMemory(memories: Record<string, MemoryContents>, { key, contents }: Store): string {
  if (!('kind' in contents)) throw new Error('a state array is in no memory cell');
  const base =
    contents.kind === 'table'
      ? `table/${createHash('sha256').update(Uint8Array.from(contents.bytes)).digest('hex').slice(0, 16)}`
      : key;
  let unique = base;
  for (let copy = 2; unique in memories; copy++) unique = `${base}/${copy}`;
  memories[unique] = contents;
  return unique;
}

function parameterSlots(unit: Unit, cell: number): ParameterSlot[] {
  const fields: readonly ParameterField[] = ['a', 'b', 'y', 'select', 'carryIn'];
  return fields.flatMap((field) => {
    const source = unit.registers[field]?.initial ?? unit.inputs[field];
    return source && !source.signal && fixedValue(source) === undefined ? [{ cell, field, bits: source.bits }] : [];
  });
}
