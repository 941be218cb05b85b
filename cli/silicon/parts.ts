/** How each part of the table is measured: its Verilog, its sizes, and the inputs that make each event. */
import type { Architecture } from '../../fabric/architecture.js';
import { STANDARD_OPS, type CellKind } from '../../fabric/cells.js';
import { deviceOf, type Device } from '../../fabric/device.js';
import { addedOperations, type OperationFields } from '../../fabric/operations/added.js';
import { PRESETS } from '../../fabric/presets.js';
import { addedGates } from '../../fabric/silicon/inventory.js';
import { PART_EVENTS, type EventOf, type PartName } from '../../fabric/silicon/table.js';
import { exportFabric, type Files } from '../../fabric/verilog/index.js';
import { resultLines } from '../../fabric/verilog/operations.js';
import { fieldsOf } from '../../fabric/verilog/settings.js';
import * as v from '../../fabric/verilog/text.js';
import type { Stimulus } from './gate-simulator.js';
import type { Design } from './workshop.js';

export interface Experiment extends Stimulus {
  /** The event is a whole cycle, and not a toggle of a random input. */
  readonly isCycle?: boolean;
}

export interface Recipe<Event extends string = string> {
  readonly sizes: readonly number[];
  design(size: number): Design;
  experiments(size: number): Record<Event, Experiment>;
}

/** They set the price of a gate, for operations that were never synthesised. */
const TYPICAL_OPERATIONS: OperationFields = {
  mean: { behaviour: '(a + b + 1) >> 1', delay: 1 },
  nibbles: { behaviour: '(a & 15) * (b & 15)', delay: 1 },
  nor: { behaviour: '~(a | b)', delay: 1 },
  most: { behaviour: 'max(a, b)', delay: 1 },
};

/** A slice of the store in `aram_fabric`. */
const CONFIGURATION_STORE = `module aram_store (input clk, reset, write, start, input [31:0] data, output reg [31:0] bits);
  reg [31:0] next_bits;
  always @(posedge clk) begin
    if (write) next_bits <= data;
    if (reset) bits <= 0;
    else if (start) bits <= next_bits;
  end
endmodule
`;

/** Only the modules of one site, which arrays of any size share. */
export function siteFiles(device: Device): Files {
  const files = Object.entries(exportFabric(device));
  return Object.fromEntries(files.filter(([path]) => !/_(array|ports|fabric|sizes)\./.test(path)));
}

function exported(top: string, parameters: Design['parameters'] = {}, changes: Partial<Architecture> = {}): Design {
  return { files: siteFiles(deviceOf({ ...PRESETS.aram, ...changes })), top, parameters };
}

/** The added operations alone, as a basic cell has them. */
export function operationsDesign(operations: OperationFields): Design {
  const added = addedOperations({ operations });
  const ports = [
    v.input('op', 4),
    ...['left', 'b_operand', 'standard'].map((name) => v.input(name, 9)),
    v.output('y', 9),
  ];
  const codes = added.map(({ name }, index) => `localparam OP_${name.toUpperCase()} = ${STANDARD_OPS.length + index};`);
  const text = v.verilogModule([], 'aram_operations', ports, [...codes, ...resultLines(added), 'assign y = result;']);
  return { files: { 'rtl/aram_operations.v': text }, top: 'aram_operations' };
}

function codeOf(kind: CellKind, field: string, meaning: string): number {
  return fieldsOf(deviceOf(PRESETS.aram), kind)
    .find(({ name }) => name === field)!
    .codes.indexOf(meaning);
}

function operation(op: string): Experiment {
  const select = op === 'addsub' || op === 'mux' ? ['select'] : [];
  return { held: { advance: 1, op: codeOf('basic', 'fn.op', op) }, random: ['a', 'b', ...select] };
}

function accesses(kind: CellKind, readAddress: string, writeAddress: string): Record<'read' | 'write', Experiment> {
  const always = codeOf(kind, 'fn.read.mode', 'always');
  return {
    read: { held: { advance: 1, read_mode: always }, random: [readAddress], isCycle: true },
    write: { held: { advance: 1, write_mode: always }, random: [writeAddress, 'data'], isCycle: true },
  };
}

/** With line 0 chosen, by code `chosen`. */
function multiplexer(
  select: string,
  chosen: number,
  port: string,
  bits: number,
  lines: number,
): Record<'through' | 'past', Experiment> {
  const held = { [select]: chosen };
  return { through: { held, random: [[port, 0, bits]] }, past: { held, random: [[port, bits, bits * (lines - 1)]] } };
}

/** The first track of the north side is the one that toggles. */
function box(switches: Architecture['switches'], sizes: readonly number[]): Recipe<'drive' | 'past' | 'through'> {
  return {
    sizes,
    design: (tracks) => exported(`aram_${switches.replace('-', '_')}_box`, { TRACKS: tracks }, { switches }),
    experiments: (tracks) => {
      const northToSouth = 1n << BigInt(switches === 'any-track' ? tracks ** 2 : tracks);
      return {
        drive: { random: [['drive', 0, 8]] },
        past: { random: [['received', 0, 8]] },
        through: { held: { switches: northToSouth }, random: [['received', 0, 8]] },
      };
    },
  };
}

function single<Event extends string>(
  design: () => Design,
  experiments: () => Record<Event, Experiment>,
): Recipe<Event> {
  return { sizes: [1], design, experiments };
}

export const RECIPES: { readonly [Part in PartName]: Recipe<EventOf<Part>> } = {
  basic: single(
    () => exported('aram_basic_cell'),
    () => Object.fromEntries(PART_EVENTS.basic.map((op) => [op, operation(op)])),
  ),
  operation: {
    sizes: [addedGates({ operations: TYPICAL_OPERATIONS })],
    design: () => operationsDesign(TYPICAL_OPERATIONS),
    experiments: () => ({ operand: { random: ['left', 'b_operand'] } }),
  },
  multiplier: single(
    () => exported('aram_multiplier_cell'),
    () => ({ operand: { held: { advance: 1 }, random: ['a', 'b'] } }),
  ),
  register: {
    sizes: [4, 16, 64],
    design: (register) => exported('aram_register_cell', {}, { depths: { register } }),
    experiments: () => accesses('register', 'read_address', 'write_address'),
  },
  memory: {
    sizes: [16, 64, 256],
    design: (memory) => exported('aram_memory_cell', {}, { depths: { memory } }),
    experiments: () => accesses('memory', 'address', 'address'),
  },
  reader: {
    sizes: [4, 8, 16, 64],
    design: (lines) => exported('aram_reader', { LINES: lines }),
    experiments: (lines) => multiplexer('selects', 1, 'lines', 8, lines),
  },
  driver: {
    sizes: [4, 8, 16, 64],
    design: (lines) => exported('aram_driver', { LINES: lines }),
    experiments: () => ({ through: { held: { selects: 1 }, random: ['data'] } }),
  },
  flagReader: {
    sizes: [4, 16, 64],
    design: (lines) => exported('aram_flag_reader', { LINES: lines }),
    experiments: (lines) => multiplexer('taps', 1, 'lines', 1, lines),
  },
  flagSwitch: {
    sizes: [4, 8, 32],
    design: (sources) => exported('aram_flag_box', { LINES: 1, SELECT_BITS: Math.log2(sources) }),
    experiments: (sources) => multiplexer('selects', 0, 'sources', 1, sources),
  },
  sameTrackBox: box('same-track', [1, 2, 8]),
  anyTrackBox: box('any-track', [1, 2, 3, 4]),
  configuration: {
    sizes: [32],
    design: () => ({ files: { 'rtl/aram_store.v': CONFIGURATION_STORE }, top: 'aram_store' }),
    experiments: () => ({ load: { held: { write: 1, start: 1 }, random: ['data'], isCycle: true } }),
  },
  byteRegister: single(
    () => exported('aram_output', { BITS: 8 }),
    () => ({}),
  ),
  memoryBus: {
    sizes: [2, 8],
    design: (size) => {
      const each = Math.sqrt(size / 2);
      return exported('aram_memory_bus', { READS: each, WRITES: each, LANES: each });
    },
    experiments: () => ({}),
  },
  sequencer: single(
    () => ({ files: exportFabric(deviceOf(PRESETS.aram)), top: 'aram_sequencer' }),
    () => ({}),
  ),
};
