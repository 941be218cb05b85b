/** The parts that an architecture is made of, as its Verilog has them. */
import {
  ADDRESS_BYTES,
  MAX_ITEM_BYTES,
  MAX_STREAMS,
  depthsOf,
  WORD_BYTES,
  type Architecture,
} from '../architecture.js';
import { bitLayout } from '../bits/layout.js';
import { CELL_KINDS } from '../cell-counts.js';
import { PINS, type CellKind } from '../cells.js';
import { SIDES, type Device } from '../device.js';
import { addedOperations, behaviourOf } from '../operations/added.js';
import { gatesOf, OPERAND_BITS } from './gates.js';
import type { PartName } from './table.js';

export const GROUPS = [...CELL_KINDS, 'operations', 'pins', 'switches', 'ports', 'configuration'] as const;
export type Group = (typeof GROUPS)[number];

export type Item = readonly [group: Group, count: number, part: PartName, size: number];

/** Three for each bit of a result, and three to decode the operation. */
const CHOICE_GATES = 3 * OPERAND_BITS + 3;

export function inventoryOf(device: Device): Item[] {
  const kinds = CELL_KINDS.filter((kind) => device.cellsOfKind[kind].length > 0);
  const ofCells = kinds.flatMap((kind) => {
    const { length, 0: first } = device.cellsOfKind[kind];
    const sites = length * first.sites.length;
    return [...times(length, tileItems(device, kind)), ...times(sites, siteItems(device, kind))];
  });
  return [...ofCells, ...portItems(device), ['configuration', bitLayout(device).size, 'configuration', 1]];
}

function times(copies: number, items: readonly Item[]): Item[] {
  return items.map(([group, count, part, size]) => [group, copies * count, part, size]);
}

/** The bytes that a cell stores, or 1 for one that computes. */
export function cellSize(architecture: Architecture, kind: CellKind): number {
  return { basic: 1, multiplier: 1, ...depthsOf(architecture) }[kind];
}

/** One cell with the multiplexers of its pins. The device must have a cell of this kind. */
export function tileItems(device: Device, kind: CellKind): Item[] {
  const [{ wordLines, flagOutputs }] = device.cellsOfKind[kind];
  const { wordIn, wordOut, flagIn } = PINS[kind];
  return [
    [kind, 1, kind, cellSize(device.architecture, kind)],
    ['pins', wordIn.length, 'reader', wordLines.length],
    ['pins', wordOut.length, 'driver', wordLines.length],
    ['pins', flagIn.length, 'flagReader', flagOutputs.length],
    ...(kind === 'basic' ? basicExtras(device.architecture) : []),
  ];
}

function basicExtras(architecture: Architecture): Item[] {
  const gates = addedGates(architecture);
  // It takes four bits from each of two linked neighbours, which is as much as a byte from one.
  const links: Item = ['pins', 1, 'reader', SIDES.length];
  return gates > 0 ? [links, ['operations', 1, 'operation', gates]] : [links];
}

/** Those of the added operations in one basic cell, and those that choose among their results. */
export function addedGates(architecture: Pick<Architecture, 'operations'>): number {
  const sizes = addedOperations(architecture).map((operation) => gatesOf(behaviourOf(operation)).gates.size);
  return sizes.reduce((sum, size) => sum + size + CHOICE_GATES, 0);
}

export function boxOf({ switches }: Architecture): 'sameTrackBox' | 'anyTrackBox' {
  return switches === 'any-track' ? 'anyTrackBox' : 'sameTrackBox';
}

/** The choices of a flag line that leaves a cell of this kind: none, the cell's flags, and the lines that enter. */
export function flagSources({ flagTracks }: Device, kind: CellKind): number {
  return 1 + PINS[kind].flagOut.length + SIDES.length * flagTracks;
}

/** The switch box and the flag box of one site. */
export function siteItems(device: Device, kind: CellKind): Item[] {
  return [
    ['switches', 1, boxOf(device.architecture), device.wordTracks],
    ['switches', SIDES.length * device.flagTracks, 'flagSwitch', flagSources(device, kind)],
  ];
}

/**
 * The export gives each of the streams' 512 bytes a port of its own, which suits a test bench and no chip. Here they
 * share the host bus: each byte lane has a multiplexer to the edge's lines and another that picks its turn's select,
 * and each line holds its byte.
 */
function streamItems({ architecture, hostEdge }: Device): Item[] {
  const lanes = WORD_BYTES * architecture.buses.hostWords;
  return [
    ['ports', lanes, 'reader', hostEdge.words.length],
    ['ports', lanes, 'driver', hostEdge.words.length],
    ['ports', 2 * lanes, 'reader', MAX_STREAMS * MAX_ITEM_BYTES],
    ['ports', hostEdge.words.length, 'byteRegister', 1],
    ['ports', 2 * MAX_STREAMS, 'flagReader', hostEdge.flags.length],
  ];
}

function portItems(device: Device): Item[] {
  const { architecture, memoryEdge, edgeFlags, cellsOfKind } = device;
  const { read, write } = architecture.ports;
  const items: Item[] = [
    ...streamItems(device),
    ['ports', ADDRESS_BYTES * (read + write) + WORD_BYTES * write, 'reader', memoryEdge.words.length],
    ['ports', WORD_BYTES * read, 'driver', memoryEdge.words.length],
    ['ports', read + write, 'flagReader', memoryEdge.flags.length],
    ['ports', 1, 'memoryBus', (read + write) * architecture.buses.memoryWords],
    ['ports', 1, 'flagReader', edgeFlags.length],
    // The host reads results from the basic cells' Y registers.
    ['ports', 1, 'reader', cellsOfKind.basic.length],
    ['ports', 1, 'sequencer', 1],
  ];
  return items.filter(([, count, , size]) => count > 0 && size > 0);
}
