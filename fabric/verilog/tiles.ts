/** A tile is a cell with the multiplexers of its pins. It takes the cell's record of configuration bits. */
import { PINS, type CellKind } from '../cells.js';
import { SIDES, type Device } from '../device.js';
import { clockConnections, flagOutputs, hostConnections, hostPorts } from './cells.js';
import { flagReader, wordDriver, wordReader, type Pins } from './pins.js';
import { fieldBits, fieldsOf, portOf, settingFields } from './settings.js';
import * as v from './text.js';

/** A link's carry, above its result. */
export const LINK_BITS = 9;

/** The slice of a tile's bits that holds a field, or all the fields under a name. */
type Bits = (name: string) => string;

/** What one kind of tile has beyond those of every kind. */
interface Extras {
  readonly ports?: readonly v.Port[];
  readonly logic?: readonly string[];
  readonly connections?: readonly v.Connection[];
}

const EXTRAS: Readonly<Record<CellKind, (bits: Bits, device: Device) => Extras>> = {
  basic: (bits) => ({
    ports: [
      v.input('neighbours', SIDES.length * LINK_BITS, 'Their links: north, east, south and west.'),
      v.output('link', LINK_BITS, 'The carry, above the result.'),
      v.output('y_register', 8),
    ],
    logic: [
      '`include "aram_codes.vh"',
      '',
      '// One of A, B and Y starts at 0, and the other two take the initial bytes in that order.',
      v.wire(2, 'zero', bits('initial.zero')),
      v.wire(8, 'first', bits('initial.bytes.0')),
      v.wire(8, 'second', bits('initial.bytes.1')),
      v.wire(8, 'a_value', "zero == STARTS_AT_ZERO_A ? 8'd0 : first"),
      v.wire(8, 'b_value', "zero == STARTS_AT_ZERO_B ? 8'd0 : zero == STARTS_AT_ZERO_A ? first : second"),
      v.wire(8, 'y_value', "zero == STARTS_AT_ZERO_Y ? 8'd0 : second"),
      '',
      ...['lower', 'upper'].map((end) => v.wire(LINK_BITS, end, linkChoice(bits(end)))),
      v.wire(LINK_BITS, 'alu'),
      ...cut('link_cut', LINK_BITS, 'alu', 'link'),
      '',
    ],
    connections: [
      ...v.sameNames('a_value', 'b_value', 'y_value', 'y_register'),
      ['lower_carry', 'lower[8]'],
      ['lower_result', 'lower[7:0]'],
      ['upper_result', 'upper[7:0]'],
      ['link_carry', 'alu[8]'],
      ['link_result', 'alu[7:0]'],
    ],
  }),
  multiplier: () => ({}),
  register: (bits) => ({ connections: [['contents', bits('fn.contents')]] }),
  memory: (_, device) => ({ ports: hostPorts(device, 1), connections: hostConnections(0, 1) }),
};

function cut(name: string, bits: number, from: string, to: string): string[] {
  return v.instance(v.withParameters('aram_cut', { BITS: bits }), name, Object.entries({ from, to }));
}

function linkChoice(side: string): string {
  const choices = SIDES.map((to) => `${side} == ${to + 1} ? ${v.slice('neighbours', to * LINK_BITS, LINK_BITS)} : `);
  return choices.join('') + v.literal(LINK_BITS, 0);
}

/** The device must have a cell of this kind. */
export function tileModule(device: Device, kind: CellKind): string {
  const fields = fieldsOf(device, kind);
  const bits: Bits = (name) => fieldBits('bits', { offset: 0, fields }, name);
  const { ports = [], logic = [], connections = [] } = EXTRAS[kind](bits, device);
  const [{ wordLines, flagOutputs: leaving }] = device.cellsOfKind[kind];
  const [wordIn, wordOut, flagIn] = [PINS[kind].wordIn, PINS[kind].wordOut, PINS[kind].flagIn].map((pins) =>
    pins.map(v.snakeCase),
  );
  const flags = flagOutputs(kind);
  const flagPins = kind === 'basic' ? flags : [];
  const [words, taps] = [wordLines.length, leaving.length];
  return v.verilogModule(
    [`A ${kind} cell with the multiplexers of its pins.`],
    `aram_${kind}_tile`,
    [
      ...clockConnections(kind).map(([name]) => v.input(name)),
      v.input('bits', fields.at(-1)!.offset + fields.at(-1)!.width),
      v.input('lines', 8 * words, 'The word lines that it reaches, by site, side and track.'),
      v.output('drive', 8 * words),
      v.input('flag_lines', taps, 'Those that enter its sites.'),
      ...(flags.length > 0 ? [v.output('flags', flags.length)] : []),
      ...ports,
    ],
    [
      ...logic,
      v.wire(8, [...wordIn, ...wordOut].join(', ')),
      v.wire(8 * words, 'driven'),
      v.wire(1, [...flagIn, ...flagPins].join(', ')),
      ...wordReader({ name: 'word_inputs', bits: bits('wordIn'), pins: joined(wordIn), lines: ['lines', words] }),
      ...wordDriver({ name: 'word_outputs', bits: bits('wordOut'), pins: joined(wordOut), lines: ['driven', words] }),
      ...cut('drive_cut', 8 * words, 'driven', 'drive'),
      ...flagReader({ name: 'flag_inputs', bits: bits('flagIn'), pins: joined(flagIn), lines: ['flag_lines', taps] }),
      ...(flags.length > 0 ? [`assign flags = ${v.concatenation(flags)};`] : []),
      '',
      ...v.instance(
        `aram_${kind}_cell`,
        'core',
        clockConnections(kind),
        settingFields(fields).map((field) => [portOf(field), bits(field.name)]),
        v.sameNames(...wordIn, ...flagIn, ...wordOut, ...flagPins),
        connections,
      ),
    ],
  );
}

function joined(pins: readonly string[]): Pins['pins'] {
  return [v.concatenation(pins), pins.length];
}
