/** `aram_fabric`, the top module: the configuration store, the array, its ports, and the buses that serve them. */
import { MAX_ITEM_BYTES } from '../architecture.js';
import type { Device } from '../device.js';
import { edgePorts, RESULT_PORTS } from './array.js';
import { hostPorts } from './cells.js';
import { contextPorts } from './ports.js';
import { sizesOf } from './sizes.js';
import * as v from './text.js';

export function fabricModule(device: Device): string {
  const { configurationBits, rowBits, memories } = sizesOf(device);
  const names = (ports: readonly v.Port[]): v.Connection[] => v.sameNames(...ports.map(({ name }) => name));
  const edge = edgePorts(device);
  const header = [
    `The configurable fabric of ${v.quoted(device.architecture.name)}. A context has ${configurationBits} bits.`,
    '',
    'To launch one, write its 32 rows, or those that have changed, and raise `start` for a clock. The next clock',
    'restores the registers, and the context then runs until its done flag is 1. More rows may be written meanwhile.',
  ];
  return v.verilogModule(header, 'aram_fabric', fabricPorts(device), [
    `reg [${32 * rowBits - 1}:0] next_bits;`,
    `reg [${configurationBits - 1}:0] bits;`,
    'always @(posedge clk) begin',
    `  if (config_write) next_bits[${rowBits}*config_row +: ${rowBits}] <= config_data;`,
    '  if (reset) bits <= 0;',
    `  else if (start) bits <= ${v.slice('next_bits', 0, configurationBits)};`,
    'end',
    '',
    ...buses(device),
    '',
    ...edge.map(({ bits, name }) => v.wire(bits, name)),
    ...v.instance('aram_ports', 'ports', v.sameNames('bits'), names(edge), names(contextPorts(device))),
    ...v.instance(
      'aram_array',
      'array',
      v.sameNames('clk', 'restore', 'advance', 'bits'),
      names(edge),
      names([...hostPorts(device, memories), ...RESULT_PORTS]),
    ),
  ]);
}

export function fabricPorts(device: Device): v.Port[] {
  const { rowBits, streams, memoryWords: lanes, memories } = sizesOf(device);
  return [
    v.input('clk'),
    v.input('reset', 1, 'Synchronous. Stops a launch, and leaves every cell idle.'),
    v.input('config_write'),
    v.input('config_row', 5),
    v.input('config_data', rowBits, `Row r holds the bits from ${rowBits} * r.`),
    v.input('start'),
    v.output('running'),
    v.output('advance', 1, "The context's cycle ends at this clock edge. While running, 0 is a stall."),
    v.output('finished', 1, 'The interrupt: 1 for the clock after the last cycle.'),
    v.input('in_data', 8 * MAX_ITEM_BYTES * streams, "Each input stream's next item, in 128 bits."),
    v.output('in_take', streams, 'The stream moves on at this clock edge.'),
    v.output('out_data', 8 * MAX_ITEM_BYTES * streams),
    v.output('out_valid', streams, 'The stream takes its item at this clock edge.'),
    v.output('bus_read', lanes, 'External memory, with a lane for each word that moves in a clock.'),
    v.output('bus_write', 4 * lanes, 'One bit for each byte. Of two lanes with one address, the higher wins.'),
    v.output('bus_address', 22 * lanes, 'Of words.'),
    v.output('bus_write_data', 32 * lanes),
    v.input('bus_read_data', 32 * lanes, "Within the clock, and from before the clock's writes."),
    ...hostPorts(device, memories),
    ...RESULT_PORTS,
  ];
}

/** Declares the nets of `contextPorts`, and connects them to those of `fabricPorts`. */
export function buses(device: Device): string[] {
  const { reads, writes, memoryWords, streams } = sizesOf(device);
  const outside = fabricPorts(device).map(({ name }) => name);
  const inside = contextPorts(device).filter(({ name }) => !outside.includes(name));
  const matching = (pattern: RegExp): v.Connection[] =>
    v.sameNames(...[...inside.map(({ name }) => name), ...outside].filter((name) => pattern.test(name)));
  const status = v.sameNames('clk', 'restore', 'running', 'advance');
  return [
    v.wire(1, 'restore, memory_busy'),
    ...inside.map(({ bits, name }) => v.wire(bits, name)),
    `assign in_take = in_strobe & {${streams}{advance}};`,
    `assign out_valid = out_strobe & {${streams}{advance}};`,
    ...v.instance(
      'aram_sequencer',
      'sequencer',
      [...status, ...v.sameNames('reset', 'start', 'finished', 'done', 'memory_busy')],
      matching(/^(in|out)_(strobe|size)$/),
    ),
    ...v.instance(
      v.withParameters('aram_memory_bus', { READS: reads, WRITES: writes, LANES: memoryWords }),
      'memory_bus',
      [...status, ['busy', 'memory_busy']],
      matching(/^(read|write|bus)_/),
    ),
  ];
}
