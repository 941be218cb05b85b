/** Configuration bits to what they say, refusing those that no array could run. */
import { ADDRESS_BYTES, depthsOf, MEMORY_CELL_BYTES, type Architecture } from '../architecture.js';
import type { BasicFunction, CellFunction, FlagOutPin } from '../cells.js';
import { traceCircuit, type Circuit } from '../circuit.js';
import type {
  CellConfiguration,
  Configuration,
  FlagSource,
  FlagTap,
  MemoryPortConfiguration,
  PortLines,
  StreamConfiguration,
} from '../configuration.js';
import { range, type Device, type DeviceCell } from '../device.js';
import { FabricError } from '../errors.js';
import { addedOperations } from '../operations/added.js';
import { BASIC_REGISTERS, type InitialValues } from './encode.js';
import { findOnes, isIdle, readRecord, type BitRecord } from './fields.js';
import { bitLayout } from './layout.js';

/** Refuses reserved codes, two drivers on a line, links that reach no basic cell, and combinational loops. */
export function decode(device: Device, bits: Uint8Array): Configuration {
  return decodeCircuit(device, bits).configuration;
}

/** The same, traced through the switches. Cells in `alsoCells` are part of the circuit even if they are idle. */
export function decodeCircuit(device: Device, bits: Uint8Array, alsoCells: readonly number[] = []): Circuit {
  return traceCircuit(device, readConfiguration(device, bits, alsoCells));
}

/** Refuses only reserved codes. It is for bits that an engine is about to load, and so to check. */
export function readConfiguration(device: Device, bits: Uint8Array, alsoCells: readonly number[] = []): Configuration {
  const layout = bitLayout(device);
  const length = Math.ceil(layout.size / 8);
  if (bits.length !== length) {
    throw new FabricError(`a context of ${device.architecture.name} has ${length} bytes of bits, not ${bits.length}`);
  }
  const used = device.cells.filter(({ id }) => !isIdle(bits, layout.cells[id]) || alsoCells.includes(id));
  return {
    cells: new Map(used.map((cell) => [cell.id, readCell(bits, layout.cells[cell.id], cell, device)])),
    switches: new Set(findOnes(bits, layout.switchOffset, device.switchCount)),
    flags: readFlags(bits, layout.flags),
    inputs: readStreams(bits, layout.inputs),
    outputs: readStreams(bits, layout.outputs),
    reads: readMemoryPorts(bits, layout.reads),
    writes: readMemoryPorts(bits, layout.writes),
    done: readRecord<{ done: FlagTap }>(bits, layout.done).done,
  };
}

function readCell(bits: Uint8Array, record: BitRecord, { kind }: DeviceCell, device: Device): CellConfiguration {
  const { initial, ...cell } = readRecord<CellConfiguration & { initial?: InitialValues }>(bits, record);
  const fn = withArchitecture({ ...cell.fn, kind } as CellFunction, device.architecture);
  const flagIn = Object.entries(cell.flagIn).filter(([, tap]) => tap.line !== undefined || tap.invert);
  return {
    ...cell,
    fn: fn.kind === 'basic' ? completeBasic(record, fn, initial!) : fn,
    flagIn: Object.fromEntries(flagIn),
  };
}

/** Adds what the architecture says of a function, and its bits do not. */
function withArchitecture(fn: CellFunction, architecture: Architecture): CellFunction {
  if (fn.kind === 'memory') return depthsOf(architecture).memory > MEMORY_CELL_BYTES ? { ...fn, isDeep: true } : fn;
  if (fn.kind !== 'basic') return fn;
  const added = addedOperations(architecture).find(({ name }) => name === fn.op);
  return added ? { ...fn, op: 'added', added } : fn;
}

function completeBasic(record: BitRecord, fn: BasicFunction, initial: InitialValues): BasicFunction {
  if (fn.clearA && (fn.op === 'addsub' || fn.op === 'mux')) {
    throw new FabricError(`${record.name}: select cannot both clear A and steer \`${fn.op}\``);
  }
  const [a, b, y] = initial.bytes.toSpliced(BASIC_REGISTERS.indexOf(initial.zero), 0, 0);
  return { ...fn, a: { ...fn.a, value: a }, b: { ...fn.b, value: b }, y: { ...fn.y, value: y } };
}

function readFlags(bits: Uint8Array, records: readonly BitRecord[]): Map<number, FlagSource> {
  const flags = new Map<number, FlagSource>();
  records.forEach((record, line) => {
    if (isIdle(bits, record)) return;
    const { source } = readRecord<{ source: FlagOutPin | number }>(bits, record);
    flags.set(line, typeof source === 'number' ? { line: source } : { pin: source });
  });
  return flags;
}

function readPorts<Port>(bits: Uint8Array, records: readonly BitRecord[]): (Port & { size: number })[] {
  const used: (Port & { size: number })[] = [];
  records.forEach((record, index) => {
    if (isIdle(bits, record)) return;
    const port = readRecord<Port & { size: number }>(bits, record);
    if (port.size === 0) throw new FabricError(`${record.name} is configured, but has no bytes`);
    if (index > used.length) throw new FabricError(`${record.name} is used, but one before it is not`);
    used.push(port);
  });
  return used;
}

function sized(lines: PortLines, size: number): PortLines {
  return range(size).map((byte) => lines[byte]);
}

function readStreams(bits: Uint8Array, records: readonly BitRecord[]): StreamConfiguration[] {
  return readPorts<StreamConfiguration>(bits, records).map(({ size, bytes, strobe }) => ({
    bytes: sized(bytes, size),
    strobe,
  }));
}

function readMemoryPorts(bits: Uint8Array, records: readonly BitRecord[]): MemoryPortConfiguration[] {
  return readPorts<MemoryPortConfiguration>(bits, records).map(({ size, address, data, enable }) => ({
    address: sized(address, ADDRESS_BYTES),
    data: sized(data, size),
    enable,
  }));
}
