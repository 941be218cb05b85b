/**
 * Where every configuration bit lies, as data. It depends on the architecture alone.
 *
 *     cells, by id | switches, one bit each | flag multiplexers, by line | inputs | outputs | reads | writes | done
 *
 * Cells of one kind have the same fields at the same offsets; only the lines that their codes name differ.
 */
import {
  ADDRESS_BYTES,
  MAX_ITEM_BYTES,
  MAX_STREAMS,
  WORD_BYTES,
  depthsOf,
  type Architecture,
} from '../architecture.js';
import { PINS, STANDARD_OPS, type CellKind } from '../cells.js';
import { range, SIDES, type Device, type DeviceCell } from '../device.js';
import { addedOperations } from '../operations/added.js';
import { packFields, type BitRecord, type FieldSpec } from './fields.js';

export interface BitLayout {
  /** The bits of one context. */
  readonly size: number;
  readonly cells: readonly BitRecord[];
  /** Switch `s` is closed while bit `switchOffset + s` is 1. */
  readonly switchOffset: number;
  /** One field each, `source`: none, then the cell's flags, then the lines that enter the site. */
  readonly flags: readonly BitRecord[];
  /** `size` is in bytes. The ports in use come first, and the others are all zeros. */
  readonly inputs: readonly BitRecord[];
  readonly outputs: readonly BitRecord[];
  readonly reads: readonly BitRecord[];
  readonly writes: readonly BitRecord[];
  readonly done: BitRecord;
}

const BIT = [false, true];
const BYTE = range(256);
const MULTIPLIER_MODES = ['bypass', 'register', 'constant'];
const BASIC_MODES = [...MULTIPLIER_MODES, 'self'];

const operand = (name: string, modes: readonly string[]): FieldSpec[] => [
  [`fn.${name}.mode`, modes],
  [`fn.${name}.enabled`, BIT],
  [`fn.${name}.signed`, BIT],
];
const outputRegister = (name: string): FieldSpec[] => [
  [`fn.${name}.registered`, BIT],
  [`fn.${name}.enabled`, BIT],
];
const enables = (values: readonly number[]): FieldSpec[] =>
  ['read', 'write'].flatMap((port): FieldSpec[] => [
    [`fn.${port}.mode`, ['never', 'always', 'flag', 'match']],
    [`fn.${port}.value`, values],
  ]);

type FunctionFields = Readonly<Record<CellKind, readonly FieldSpec[]>>;

function functionFields(architecture: Architecture): FunctionFields {
  const depths = depthsOf(architecture);
  return {
    basic: [
      ['fn.op', [...STANDARD_OPS, ...addedOperations(architecture).map(({ name }) => name)]],
      ['fn.clearA', BIT],
      ...operand('a', BASIC_MODES),
      ...operand('b', BASIC_MODES),
      ['fn.carryIn', ['zero', 'one', 'select', 'flag', 'link']],
      ['fn.shift', [0, 1, 2, 3, -4, -3, -2, -1, 'b']],
      ['fn.fill', ['zero', 'sign', 'select', 'link']],
      ['fn.shiftOutBit', range(8)],
      ...['y', 'carry', 'sign', 'shiftOut'].flatMap(outputRegister),
      ['lower', [undefined, ...SIDES]],
      ['upper', [undefined, ...SIDES]],
      // One of A, B and Y starts at 0. The other two take the bytes, in that order.
      ['initial.zero', ['y', 'b', 'a']],
      ['initial.bytes.0', BYTE],
      ['initial.bytes.1', BYTE],
    ],
    multiplier: [
      ...operand('a', MULTIPLIER_MODES),
      ...operand('b', MULTIPLIER_MODES),
      ...['lo', 'hi'].flatMap(outputRegister),
      ['fn.a.value', BYTE],
      ['fn.b.value', BYTE],
    ],
    register: [
      ...enables(range(Math.max(2, 2 ** 8 / depths.register))),
      ['fn.readAtCounter', BIT],
      ['fn.writeAtCounter', BIT],
      ['fn.length', range(depths.register, 1)],
      ...range(depths.register).map((address): FieldSpec => [`fn.contents.${address}`, BYTE]),
    ],
    memory: enables(range(2 ** 16 / depths.memory)),
  };
}

function lineField(name: string, lines: Int32Array, room = lines.length): FieldSpec {
  return [name, [undefined, ...lines], room + 1];
}

function tapFields(name: string, lines: Int32Array, room?: number): FieldSpec[] {
  return [lineField(`${name}.line`, lines, room), [`${name}.invert`, BIT]];
}

function byteFields(name: string, count: number, lines: Int32Array): FieldSpec[] {
  return range(count).map((byte) => lineField(`${name}.${byte}`, lines));
}

function cellFields({ kind, wordLines, flagInputs, flagOutputs }: DeviceCell, functions: FunctionFields): FieldSpec[] {
  return [
    ...functions[kind],
    ...PINS[kind].wordIn.map((pin) => lineField(`wordIn.${pin}`, wordLines)),
    ...PINS[kind].wordOut.map((pin) => lineField(`wordOut.${pin}`, wordLines)),
    // Fewer lines enter a cell on the edge, but it has the fields of any other, which as many enter as leave.
    ...PINS[kind].flagIn.flatMap((pin) => tapFields(`flagIn.${pin}`, flagInputs, flagOutputs.length)),
  ];
}

function flagFields(device: Device, site: number): FieldSpec[] {
  const own = [undefined, ...PINS[device.cells[device.siteCell[site]].kind].flagOut];
  return [['source', [...own, ...device.flagsEntering(site)], own.length + SIDES.length * device.flagTracks]];
}

function buildLayout(device: Device): BitLayout {
  const { hostEdge, memoryEdge, architecture } = device;
  let size = 0;
  const place = (name: string, specs: readonly FieldSpec[]): BitRecord => {
    const record = packFields(name, size, specs);
    size += record.width;
    return record;
  };
  const ports = (name: string, count: number, specs: readonly FieldSpec[]): BitRecord[] =>
    range(count).map((port) => place(`${name} ${port}`, specs));
  const stream: FieldSpec[] = [
    ['size', range(MAX_ITEM_BYTES + 1)],
    ...byteFields('bytes', MAX_ITEM_BYTES, hostEdge.words),
    ...tapFields('strobe', hostEdge.flags),
  ];
  const memoryPort: FieldSpec[] = [
    ['size', range(WORD_BYTES + 1)],
    ...byteFields('address', ADDRESS_BYTES, memoryEdge.words),
    ...byteFields('data', WORD_BYTES, memoryEdge.words),
    ...tapFields('enable', memoryEdge.flags),
  ];

  const functions = functionFields(architecture);
  const cells = device.cells.map((cell) => place(device.cellName(cell.id), cellFields(cell, functions)));
  const flagsAt = range(device.siteCount).map((site) => flagFields(device, site));
  const switchOffset = size;
  size += device.switchCount;
  return {
    cells,
    switchOffset,
    flags: range(device.flagLineCount).map((line) =>
      place(device.flagLineName(line), flagsAt[device.flagLinePlace(line).site]),
    ),
    inputs: ports('input stream', MAX_STREAMS, stream),
    outputs: ports('output stream', MAX_STREAMS, stream),
    reads: ports('read port', architecture.ports.read, memoryPort),
    writes: ports('write port', architecture.ports.write, memoryPort),
    done: place('the done flag', tapFields('done', device.edgeFlags)),
    size,
  };
}

const layouts = new WeakMap<Device, BitLayout>();

export function bitLayout(device: Device): BitLayout {
  if (!layouts.has(device)) layouts.set(device, buildLayout(device));
  return layouts.get(device)!;
}
