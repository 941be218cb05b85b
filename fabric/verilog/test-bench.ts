/** The parts of the test bench that depend on the architecture or the program. The rest is `tb/aram_tb.v`. */
import { range, SIDES, type Device } from '../device.js';
import { channelNet, flagsNet } from './array.js';
import type { ContextModule } from './context-module.js';
import { ACCESS_SIZE_BITS, contextPorts, STREAM_SIZE_BITS } from './ports.js';
import { SIGNATURE_FACTOR } from './recorder.js';
import { sizesOf } from './sizes.js';
import * as v from './text.js';
import { buses, fabricPorts } from './top.js';

/** `aram_signature.vh`: the recorder's hash, over the fabric's own lines. */
export function signatureHeader(device: Device): string {
  const { wordLineCount, flagLineCount, wordTracks, flagTracks } = device;
  const [sideBits, siteFlags] = [8 * wordTracks, SIDES.length * flagTracks];
  const words = range(wordLineCount / wordTracks).map(
    (side) => `${v.slice('words', side * sideBits, sideBits)} = dut.array.${channelNet(device, side * wordTracks)};`,
  );
  const flags = range(device.siteCount).map(
    (site) => `${v.slice('flags', site * siteFlags, siteFlags)} = dut.array.${flagsNet(device, site)};`,
  );
  const mix = (count: number, value: string): string =>
    `for (index = 0; index < ${count}; index = index + 1) hash = (hash ^ ${value}) * ${SIGNATURE_FACTOR};`;
  const body = [
    ...words,
    ...flags,
    'hash = 0;',
    mix(wordLineCount, 'words[8*index +: 8]'),
    mix(flagLineCount, 'flags[index]'),
  ];
  return v.fileText([
    '// A hash of every word line and every flag line, which the script gives for each cycle.',
    'function [31:0] signature_of_lines();',
    ...v.indented([`reg [${8 * wordLineCount - 1}:0] words;`, `reg [${flagLineCount - 1}:0] flags;`]),
    ...v.indented(['reg [31:0] hash;', 'integer index;', ...body, 'return hash;']),
    'endfunction',
  ]);
}

/** `aram_contexts` stands in for the fabric: it has the contexts' own modules, and connects one at a time. */
export function contextsModule(device: Device, modules: readonly ContextModule[]): string {
  const ports = [...fabricPorts(device), v.input('context_index', 16), v.input('slots', 8 * sizesOf(device).slots)];
  const readBack = ports.filter(({ name }) => name === 'host_read_data' || name === 'result');
  const driven = [...contextPorts(device).filter(({ direction }) => direction === 'output'), ...readBack];
  const choices = modules.flatMap((module, index) => [`${index}: begin`, ...v.indented(selection(module)), 'end']);
  return v.verilogModule(["Stands in for the fabric, with the contexts' own modules."], 'aram_contexts', ports, [
    ...buses(device),
    ...modules.flatMap((module, index) => ['', ...contextInstance(module, index)]),
    '',
    ...driven.map(({ name, bits }) => `reg [${bits - 1}:0] chosen_${name}; assign ${name} = chosen_${name};`),
    'always @* begin',
    ...v.indented([
      ...driven.map(({ name }) => `chosen_${name} = 0;`),
      '// A memory cell that the context lacks holds what is expected of it.',
      'chosen_host_read_data = host_write_data;',
      'case (context_index)',
      ...v.indented([...choices, 'default: ;']),
      'endcase',
    ]),
    'end',
  ]);
}

/** Where a port such as `out_2_data` lies in the fabric's bus of all such ports. */
function laneOf(device: Device, { name, bits }: v.Port): string {
  const [, kind, index, part] = /^([a-z]+)_(\d+)_([a-z]+)$/.exec(name)!;
  const bus = (suffix: string): v.Port | undefined =>
    contextPorts(device).find((port) => port.name === `${kind}_${suffix}`);
  const lanes = (bus('strobe') ?? bus('enable'))!.bits;
  const whole = bus(part)!;
  return whole.bits === 1 ? whole.name : v.slice(whole.name, (Number(index) * whole.bits) / lanes, bits);
}

function contextInstance({ name, ports, memories, circuit }: ContextModule, index: number): string[] {
  const lanes = (bus: string, bits: number): string =>
    v.concatenation(memories.map((lane) => v.slice(bus, bits * lane, bits)));
  const netOf = (port: v.Port): string => {
    if (port.direction === 'output') return `${name}_${port.name}`;
    if (port.name === 'advance') return `advance && context_index == ${index}`;
    if (port.name === 'host_write') return sizesOf(circuit.device).memories === 1 ? port.name : lanes(port.name, 1);
    if (port.name === 'host_write_data') return lanes(port.name, 8);
    if (port.name.startsWith('slot_')) return v.slice('slots', 8 * Number(port.name.slice('slot_'.length)), port.bits);
    return port.name.endsWith('_data') ? laneOf(circuit.device, port) : port.name;
  };
  return [
    ...ports.filter(({ direction }) => direction === 'output').map((port) => v.wire(port.bits, netOf(port))),
    ...v.instance(
      name,
      `the_${name}`,
      ports.map((port) => [port.name, netOf(port)]),
    ),
  ];
}

function selection({ name, ports, memories, circuit, context }: ContextModule): string[] {
  const { device } = circuit;
  const sizes = (kind: string, bits: number, counts: readonly number[]): string[] =>
    counts.map((count, index) => `chosen_${v.slice(`${kind}_size`, bits * index, bits)} = ${count};`);
  const laned = ports.filter((port) => port.direction === 'output' && /^(in|out|read|write)_/.test(port.name));
  return [
    `chosen_done = ${name}_done;`,
    ...laned.map((port) => `chosen_${laneOf(device, port)} = ${name}_${port.name};`),
    ...sizes(
      'in',
      STREAM_SIZE_BITS,
      circuit.inputs.map(({ bytes }) => bytes.length),
    ),
    ...sizes(
      'out',
      STREAM_SIZE_BITS,
      circuit.outputs.map(({ bytes }) => bytes.length),
    ),
    ...sizes(
      'read',
      ACCESS_SIZE_BITS,
      circuit.reads.map(({ data }) => data.length),
    ),
    ...sizes(
      'write',
      ACCESS_SIZE_BITS,
      circuit.writes.map(({ data }) => data.length),
    ),
    ...context.results.map((cell, index) => `if (result_cell == ${cell}) chosen_result = ${name}_result_${index};`),
    ...memories.map(
      (lane, own) =>
        `chosen_${v.slice('host_read_data', 8 * lane, 8)} = ${v.slice(`${name}_host_read_data`, 8 * own, 8)};`,
    ),
  ];
}
