/** A configuration to its bits. What the bits cannot say is refused; whether they are legal is for `decode`. */
import type { BasicFunction } from '../cells.js';
import type { CellConfiguration, Configuration } from '../configuration.js';
import type { Device } from '../device.js';
import { FabricError } from '../errors.js';
import { writeBits, writeRecord, type BitRecord } from './fields.js';
import { bitLayout } from './layout.js';

/** A basic cell's registers, in the order in which they take the initial bytes. */
export const BASIC_REGISTERS = ['a', 'b', 'y'] as const;

/** What a basic cell's record holds in place of the three values. */
export interface InitialValues {
  readonly zero: (typeof BASIC_REGISTERS)[number];
  readonly bytes: readonly number[];
}

export function encode(device: Device, configuration: Configuration): Uint8Array {
  const layout = bitLayout(device);
  const bits = new Uint8Array(Math.ceil(layout.size / 8));
  const checkId = (noun: string, id: number, count: number): void => {
    if (!Number.isInteger(id) || id < 0 || id >= count) {
      throw new FabricError(`${device.architecture.name} has no ${noun} ${id}`);
    }
  };
  for (const [id, cell] of configuration.cells) {
    checkId('cell', id, device.cells.length);
    writeCell(bits, device, id, cell);
  }
  for (const id of configuration.switches) {
    checkId('switch', id, device.switchCount);
    writeBits(bits, layout.switchOffset + id, 1, 1);
  }
  for (const [line, source] of configuration.flags) {
    checkId('flag line', line, device.flagLineCount);
    writeRecord(bits, layout.flags[line], { source: 'pin' in source ? source.pin : source.line });
  }
  writePorts(bits, 'input streams', layout.inputs, configuration.inputs, (port) => port.bytes.length);
  writePorts(bits, 'output streams', layout.outputs, configuration.outputs, (port) => port.bytes.length);
  writePorts(bits, 'read ports', layout.reads, configuration.reads, (port) => port.data.length);
  writePorts(bits, 'write ports', layout.writes, configuration.writes, (port) => port.data.length);
  writeRecord(bits, layout.done, configuration);
  return bits;
}

function writeCell(bits: Uint8Array, device: Device, id: number, cell: CellConfiguration): void {
  const record = bitLayout(device).cells[id];
  if (cell.fn.kind !== device.cells[id].kind) throw new FabricError(`${record.name} cannot be a ${cell.fn.kind} cell`);
  const { fn } = cell;
  if (fn.kind !== 'basic') return writeRecord(bits, record, cell);
  writeRecord(bits, record, {
    ...cell,
    fn: { ...fn, op: fn.added?.name ?? fn.op },
    initial: initialValues(record, fn),
  });
}

function initialValues(record: BitRecord, fn: BasicFunction): InitialValues {
  const zero = BASIC_REGISTERS.findLast((register) => fn[register].value === 0);
  if (!zero) throw new FabricError(`${record.name}: only two of A, B and Y can have a value other than 0`);
  const others = BASIC_REGISTERS.filter((register) => register !== zero);
  return { zero, bytes: others.map((register) => fn[register].value) };
}

function writePorts<Port extends object>(
  bits: Uint8Array,
  noun: string,
  records: readonly BitRecord[],
  ports: readonly Port[],
  sizeOf: (port: Port) => number,
): void {
  if (ports.length > records.length) {
    throw new FabricError(`the context has ${ports.length} ${noun}, and the array allows ${records.length}`);
  }
  ports.forEach((port, index) => {
    if (sizeOf(port) === 0) throw new FabricError(`${records[index].name} has no bytes`);
    writeRecord(bits, records[index], { ...port, size: sizeOf(port) });
  });
}
