/** `aram_ports`: binds the streams, the memory ports and the done flag to the lines of the array's edge. */
import { ADDRESS_BYTES, MAX_ITEM_BYTES, WORD_BYTES } from '../architecture.js';
import type { BitRecord } from '../bits/fields.js';
import { bitLayout } from '../bits/layout.js';
import type { Device } from '../device.js';
import { edgePorts } from './array.js';
import { flagReader, wordDriver, wordReader, type Pins } from './pins.js';
import { fieldBits } from './settings.js';
import { sizesOf } from './sizes.js';
import * as v from './text.js';

export const STREAM_SIZE_BITS = 5;
export const ACCESS_SIZE_BITS = 3;

/** What a context shows to the buses, with a lane for every stream and port that the architecture allows. */
export function contextPorts(device: Device): v.Port[] {
  const { streams, reads, writes } = sizesOf(device);
  const stream = (name: string): v.Port[] => [
    v.output(`${name}_strobe`, streams),
    v.output(`${name}_size`, STREAM_SIZE_BITS * streams),
  ];
  const access = (name: string, count: number): v.Port[] => [
    v.output(`${name}_enable`, count),
    v.output(`${name}_size`, ACCESS_SIZE_BITS * count),
    v.output(`${name}_address`, 8 * ADDRESS_BYTES * count),
  ];
  return [
    ...stream('in'),
    v.input('in_data', 8 * MAX_ITEM_BYTES * streams),
    ...stream('out'),
    v.output('out_data', 8 * MAX_ITEM_BYTES * streams),
    ...access('read', reads),
    v.input('read_data', 8 * WORD_BYTES * reads),
    ...access('write', writes),
    v.output('write_data', 8 * WORD_BYTES * writes),
    v.output('done'),
  ];
}

export function portsModule(device: Device): string {
  const layout = bitLayout(device);
  const edge = edgePorts(device).map((port) => (port.direction === 'input' ? v.output : v.input)(port.name, port.bits));
  const done = fieldBits('bits', layout.done, 'done');
  const edgeFlags = ['{memory_flags, stream_flags}', device.edgeFlags.length] as const;
  return v.verilogModule(
    ["Binds the streams, the memory ports and the done flag to the lines of the array's edge."],
    'aram_ports',
    [v.input('bits', layout.size), ...edge, ...contextPorts(device)],
    [
      ...streams(device, 'in', layout.inputs),
      ...streams(device, 'out', layout.outputs),
      ...memoryPorts(device, 'read', layout.reads),
      ...memoryPorts(device, 'write', layout.writes),
      ...flagReader({ name: 'done_pin', bits: done, pins: ['done', 1], lines: edgeFlags }),
    ],
  );
}

function gathered(records: readonly BitRecord[], field: string): string {
  return v.concatenation(records.map((record) => fieldBits('bits', record, field)));
}

/** The same pins of several ports: `each` of them a port, chosen by the records' fields under `field`. */
function pinsOf(records: readonly BitRecord[], field: string, vector: string, each: number): Omit<Pins, 'lines'> {
  return { name: `${vector}_pins`, bits: gathered(records, field), pins: [vector, each * records.length] };
}

function streams({ hostEdge }: Device, name: 'in' | 'out', records: readonly BitRecord[]): string[] {
  const [bind, lines] = name === 'in' ? [wordDriver, 'stream_drive'] : [wordReader, 'stream_lines'];
  return [
    `assign ${name}_size = ${gathered(records, 'size')};`,
    ...flagReader({
      ...pinsOf(records, 'strobe', `${name}_strobe`, 1),
      lines: ['stream_flags', hostEdge.flags.length],
    }),
    ...bind({ ...pinsOf(records, 'bytes', `${name}_data`, MAX_ITEM_BYTES), lines: [lines, hostEdge.words.length] }),
    '',
  ];
}

function memoryPorts({ memoryEdge }: Device, name: 'read' | 'write', records: readonly BitRecord[]): string[] {
  const [bind, lines] = name === 'read' ? [wordDriver, 'memory_drive'] : [wordReader, 'memory_lines'];
  if (records.length === 0) {
    return [
      `assign {${name}_enable, ${name}_size, ${name}_address, ${name === 'read' ? lines : 'write_data'}} = 0;`,
      '',
    ];
  }
  const [words, flags] = [memoryEdge.words.length, memoryEdge.flags.length];
  return [
    `assign ${name}_size = ${gathered(records, 'size')};`,
    ...flagReader({ ...pinsOf(records, 'enable', `${name}_enable`, 1), lines: ['memory_flags', flags] }),
    ...wordReader({ ...pinsOf(records, 'address', `${name}_address`, ADDRESS_BYTES), lines: ['memory_lines', words] }),
    ...bind({ ...pinsOf(records, 'data', `${name}_data`, WORD_BYTES), lines: [lines, words] }),
    '',
  ];
}
