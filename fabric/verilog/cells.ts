/** How cells are named and connected, in the configurable array and in a context's own module alike. */
import { depthsOf } from '../architecture.js';
import { PINS, type CellKind } from '../cells.js';
import type { Device } from '../device.js';
import * as v from './text.js';

const LETTERS: Readonly<Record<CellKind, string>> = { basic: 'b', multiplier: 'x', register: 'r', memory: 'm' };

export function siteName(device: Device, site: number): string {
  return `${device.siteX(site)}_${device.siteY(site)}`;
}

export function cellName(device: Device, cell: number): string {
  const { kind, sites } = device.cells[cell];
  return `${LETTERS[kind]}_${siteName(device, sites[0])}`;
}

export function clockConnections(kind: CellKind): v.Connection[] {
  return kind === 'memory' ? v.sameNames('clk', 'advance') : v.sameNames('clk', 'restore', 'advance');
}

/** The nets of a cell's flag outputs, in the order of `PINS`. A register cell's are the bits of its word. */
export function flagOutputs(kind: CellKind, prefix = ''): string[] {
  return PINS[kind].flagOut.map((pin, bit) => prefix + (kind === 'register' ? v.slice('q', bit) : v.snakeCase(pin)));
}

/** The port by which the host reaches one address of several memory cells at once. Each has a lane. */
export function hostPorts(device: Device, lanes: number): v.Port[] {
  if (lanes === 0) return [];
  return [
    v.input('host_access', 1, 'Between launches, gives the host the port of every memory cell.'),
    v.input('host_write', lanes),
    v.input('host_address', Math.log2(depthsOf(device.architecture).memory)),
    v.input('host_write_data', 8 * lanes),
    v.output('host_read_data', 8 * lanes),
  ];
}

export function hostConnections(lane: number, lanes: number): v.Connection[] {
  return [
    ...v.sameNames('host_access', 'host_address'),
    ['host_write', lanes === 1 ? 'host_write' : v.slice('host_write', lane)],
    ['host_write_data', v.slice('host_write_data', 8 * lane, 8)],
    ['host_read_data', v.slice('host_read_data', 8 * lane, 8)],
  ];
}
