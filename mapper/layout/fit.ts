/** What can be refused without searching: too many cells, ports or pins, and chains that fit nowhere. */
import { CELL_KINDS, countCells, type CellCounts } from '../../fabric/cell-counts.js';
import { MAX_STREAMS } from '../../fabric/architecture.js';
import type { Device } from '../../fabric/device.js';
import { fail, formatSpan, wholeFile, type Note } from '../../frontend/diagnostics.js';
import type { Span } from '../../frontend/graph.js';
import type { Cell, CellId, Net, Netlist } from '../netlist.js';
import type { Circuit } from './circuit.js';
import { ANY_EDGE, edgeOf, HOST_EDGE, MEMORY_EDGE, type Grid } from './grid.js';
import { portPins } from './terminals.js';

const EDGE_NAMES = { [HOST_EDGE]: 'left and right edges', [MEMORY_EDGE]: 'top and bottom edges', [ANY_EDGE]: 'edges' };
const LINES_SHOWN = 3;

/** The array, or the part of it that the grid covers. */
export function placeName({ device, region }: Grid): string {
  return `${region.length < device.siteCount ? 'this region of ' : ''}\`${device.architecture.name}\``;
}

export function refuseExcessCells(netlist: Netlist, grid: Grid, available: CellCounts): void {
  const needed = countCells(netlist.cells);
  const kind = CELL_KINDS.find((candidate) => needed[candidate] > available[candidate]);
  if (!kind) return;
  const lines = costliestLines(netlist.cells.filter(({ fn }) => fn.kind === kind));
  fail(
    lines[0].span!,
    `\`${netlist.name}\` needs ${plural(needed[kind], `${kind} cell`)}, but ${placeName(grid)} has ${available[kind]}`,
    'use fewer lanes or narrower values, split the kernel, or choose a larger array with --arch',
    lines,
  );
}

function costliestLines(cells: readonly Cell[]): Note[] {
  const lines = new Map<string, Cell[]>();
  for (const cell of cells) {
    const line = formatSpan({ ...cell.span, column: 0 });
    if (!lines.has(line)) lines.set(line, []);
    lines.get(line)!.push(cell);
  }
  return [...lines.values()]
    .sort((a, b) => b.length - a.length)
    .slice(0, LINES_SHOWN)
    .map(([{ name, span }, ...others]) => ({ span, message: `this line takes ${others.length + 1}, for \`${name}\`` }));
}

export function refuseExcessPorts(netlist: Netlist, grid: Grid): void {
  const { device } = grid;
  const limits = [
    ['inputs', 'input stream', MAX_STREAMS],
    ['outputs', 'output stream', MAX_STREAMS],
    ['reads', 'read port', device.architecture.ports.read],
    ['writes', 'write port', device.architecture.ports.write],
  ] as const;
  const pins = portPins(netlist);
  for (const [port, noun, limit] of limits) {
    if (netlist[port].length <= limit) continue;
    const net = pins.findLast(({ pin }) => pin.port === port)?.net;
    fail(
      net === undefined ? someSpan(netlist) : netlist.nets[net].span,
      `\`${netlist.name}\` needs ${plural(netlist[port].length, noun)}, but ${placeName(grid)} has ${limit}`,
    );
  }
  for (const edge of [HOST_EDGE, MEMORY_EDGE, ANY_EDGE] as const) {
    for (const kind of ['word', 'flag'] as const) {
      const onEdge = pins.filter(({ pin }) => edge === ANY_EDGE || edgeOf(pin) === edge);
      const nets = [...new Set(onEdge.map(({ net }) => netlist.nets[net]))].filter((net) => net.kind === kind);
      const lines = grid.verticesOf[grid.edgeSlot(edge)].length * tracksOf(device, kind);
      if (nets.length <= lines) continue;
      fail(
        nets[lines].span,
        `the ports of \`${netlist.name}\` need ${plural(nets.length, `${kind} line`)} on the ${EDGE_NAMES[edge]}, ` +
          `but ${placeName(grid)} has ${lines}`,
        'use fewer or narrower ports, or choose a larger array with --arch',
      );
    }
  }
}

export function refuseChain({ netlist, chains }: Circuit, grid: Grid, chain: readonly CellId[]): never {
  const { name, span } = netlist.cells[chain[0]];
  const rivals = chains.filter((other) => other !== chain && other.length >= chain.length).length;
  const beside = rivals > 0 ? ` beside ${plural(rivals, 'other chain')} at least as long` : '';
  return fail(
    span,
    `\`${name}\` links ${chain.length} basic cells, and no row of that many adjacent ones was found on ` +
      `${placeName(grid)}${beside}`,
    'narrow the value, or choose an architecture whose basic cells lie closer together',
  );
}

/** Only a region in several pieces, or an array of one site, leaves a net no path at all. */
export function refusePathless({ name, span }: Net, grid: Grid): never {
  return fail(span, `no lines of ${placeName(grid)} join the pins of \`${name}\``);
}

/** For a fault of the whole context. */
function someSpan({ name, cells, nets }: Netlist): Span {
  return (cells[0] ?? nets[0])?.span ?? wholeFile(name);
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

function tracksOf(device: Device, kind: 'word' | 'flag'): number {
  return kind === 'word' ? device.wordTracks : device.flagTracks;
}
