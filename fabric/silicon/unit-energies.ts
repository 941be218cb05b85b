/** The energy of each thing that can happen in an architecture. A run's activity multiplies these. */
import type { Architecture } from '../architecture.js';
import { byKind, CELL_KINDS } from '../cell-counts.js';
import { PINS, type CellKind } from '../cells.js';
import { deviceOf, SIDES, type Device } from '../device.js';
import { addedOperations } from '../operations/added.js';
import { siliconOf } from './area.js';
import { partAt } from './curves.js';
import { addedGates, boxOf, cellSize, flagSources } from './inventory.js';
import { OSU018 } from './osu018.js';
import type { SiliconTable } from './table.js';

/** In pJ. A toggle is one bit that changes, either way. Glitches are left out. */
export interface UnitEnergies {
  readonly process: string;
  /** A toggle of a basic cell's operand or select flag, with all that it stirs in the cell, registers included. */
  readonly operationToggle: Readonly<Record<string, number>>;
  /** The same for a multiplier. */
  readonly operandToggle: { readonly multiplier: number };
  /** One cycle of a cell in use. Idle cells, stored bytes and configuration bits are taken to get no clock. */
  readonly cellClock: Readonly<Record<CellKind, number>>;
  /** One access at a random address. */
  readonly read: { readonly register: number; readonly memory: number };
  readonly write: { readonly register: number; readonly memory: number };
  /** A toggle on a bare wire, one site long. */
  readonly wireToggle: number;
  /** A toggle on one line: its wire, and the multiplexers that pass it by. */
  readonly lineToggle: number;
  readonly flagToggle: number;
  /** A toggle that goes through a switch box, or through the multiplexer that drives a flag line. */
  readonly switchToggle: number;
  readonly flagSwitchToggle: number;
  /** A toggle from a line to a cell's word input, and from a word output to its line. */
  readonly readerToggle: number;
  readonly driverToggle: number;
  /** A toggle between a line of the edge and a stream or a memory port. */
  readonly portToggle: number;
  /** Loading one bit of a context. */
  readonly configurationBit: number;
  /** Of the whole array. */
  readonly leakageMW: number;
}

interface Access {
  readonly read: number;
  readonly write: number;
}

const FF_IN_PF = 1000;

export function unitEnergies(architecture: Architecture, table: SiliconTable = OSU018): UnitEnergies {
  const device = deviceOf(architecture);
  const { leakageMW, siteUm } = siliconOf(architecture, table);
  const [register, memory] = (['register', 'memory'] as const).map((kind) =>
    accessOf(table, kind, cellSize(architecture, kind)),
  );
  const clocked = (kind: CellKind): number => {
    if (kind === 'basic' || kind === 'multiplier') return partAt(table, kind).flipFlops;
    // A register cell's counter.
    return kind === 'register' ? Math.log2(cellSize(architecture, kind)) : 0;
  };
  const wire = ((siteUm * table.wires.fFPerUm) / FF_IN_PF) * (table.volts ** 2 / 2);
  const edge = device.hostEdge.words.length;
  const configuration = partAt(table, 'configuration');
  return {
    process: table.process,
    operationToggle: operationEnergies(architecture, table),
    operandToggle: { multiplier: partAt(table, 'multiplier').pJ.operand },
    cellClock: byKind((kind) => clocked(kind) * table.clockPJ),
    read: { register: register.read, memory: memory.read },
    write: { register: register.write, memory: memory.write },
    wireToggle: wire,
    ...wordEnergies(device, table, wire),
    ...flagEnergies(device, table, wire),
    portToggle: (partAt(table, 'reader', edge).pJ.through + partAt(table, 'driver', edge).pJ.through) / 2,
    configurationBit: configuration.pJ.load + configuration.flipFlops * table.clockPJ,
    leakageMW,
  };
}

/** Nothing holds an added operation's gates still while another is chosen, so every operation pays for them. */
function operationEnergies(architecture: Architecture, table: SiliconTable): Record<string, number> {
  const standard = partAt(table, 'basic').pJ;
  const gates = addedGates(architecture);
  const extra = gates > 0 ? partAt(table, 'operation', gates).pJ.operand : 0;
  // An added operation's result is taken to toggle as often as a sum.
  const added = addedOperations(architecture).map(({ name }) => [name, standard.add] as const);
  return Object.fromEntries([...Object.entries(standard), ...added].map(([name, pJ]) => [name, pJ + extra]));
}

function accessOf(table: SiliconTable, part: 'register' | 'memory', bytes: number): Access {
  const { read, write } = partAt(table, part, bytes).pJ;
  return { read, write: write + 8 * table.clockPJ };
}

type WordEnergies = Pick<UnitEnergies, 'lineToggle' | 'switchToggle' | 'readerToggle' | 'driverToggle'>;

function wordEnergies(device: Device, table: SiliconTable, wire: number): WordEnergies {
  const lines = SIDES.length * device.wordTracks;
  const [reader, driver] = [partAt(table, 'reader', lines).pJ, partAt(table, 'driver', lines).pJ];
  const box = partAt(table, boxOf(device.architecture), device.wordTracks).pJ;
  // A line lies between two sites.
  const readers = 2 * meanOverSites(device, (kind) => PINS[kind].wordIn.length);
  return {
    lineToggle: wire + box.past + readers * reader.past,
    switchToggle: Math.max(0, box.through - box.past),
    readerToggle: Math.max(0, reader.through - reader.past),
    driverToggle: driver.through + box.drive,
  };
}

function flagEnergies(
  device: Device,
  table: SiliconTable,
  wire: number,
): Pick<UnitEnergies, 'flagToggle' | 'flagSwitchToggle'> {
  const lines = SIDES.length * device.flagTracks;
  const flagSwitch = partAt(
    table,
    'flagSwitch',
    meanOverSites(device, (kind) => flagSources(device, kind)),
  ).pJ;
  const readers = meanOverSites(device, (kind) => PINS[kind].flagIn.length);
  return {
    flagToggle: wire + lines * flagSwitch.past + readers * partAt(table, 'flagReader', lines).pJ.past,
    flagSwitchToggle: Math.max(0, flagSwitch.through - flagSwitch.past),
  };
}

function meanOverSites({ cellsOfKind, siteCount }: Device, of: (kind: CellKind) => number): number {
  const sites = (kind: CellKind): number => cellsOfKind[kind].length * (cellsOfKind[kind][0]?.sites.length ?? 0);
  return CELL_KINDS.reduce((sum, kind) => sum + sites(kind) * of(kind), 0) / siteCount;
}
