/**
 * Checks that a configuration connects exactly what its netlist says.
 *
 * It shares no code with the router and does not read its routes: it traces the closed switches and the flag
 * multiplexers, and compares the net that arrives at each pin with the one that should.
 */
import { PINS, type FlagOutPin } from '../../fabric/cells.js';
import type { CellConfiguration, Configuration, FlagTap, PortLines } from '../../fabric/configuration.js';
import type { Device, EdgeLines } from '../../fabric/device.js';
import { isSame } from '../../fabric/same.js';
import type { Cell, FlagInput, NetId, Netlist, PortBytes } from '../netlist.js';

/** A word pin: the net that it should have, the line that it has, and the lines that it can reach. */
interface WordPin {
  readonly name: string;
  readonly drives: boolean;
  readonly net: NetId | undefined;
  readonly line: number | undefined;
  readonly reach: Int32Array;
}

interface FlagPin {
  readonly name: string;
  readonly wanted: FlagInput | undefined;
  readonly tap: FlagTap | undefined;
  readonly reach: Int32Array;
}

interface Pins {
  readonly words: WordPin[];
  readonly flags: FlagPin[];
}

/** Lists the faults. `placement` gives the device's cell for each cell of the netlist. */
export function checkLegality(
  netlist: Netlist,
  placement: readonly number[],
  configuration: Configuration,
  device: Device,
): string[] {
  const shapeFaults = [...cellFaults(netlist, placement, configuration, device), ...portFaults(netlist, configuration)];
  if (shapeFaults.length > 0) return shapeFaults;
  const pins = [
    ...netlist.cells.map((cell, id) => cellPins(cell, placement[id], configuration.cells.get(placement[id])!, device)),
    ...edgePins(netlist, configuration, device),
  ];
  const words = pins.flatMap((owner) => owner.words);
  const flags = pins.flatMap((owner) => owner.flags);
  return [
    ...wordFaults(netlist, words, configuration, device),
    ...flagFaults(netlist, flags, flagTracer(netlist, placement, configuration, device)),
  ];
}

function* cellFaults(
  { cells }: Netlist,
  placement: readonly number[],
  configuration: Configuration,
  device: Device,
): Iterable<string> {
  if (new Set(placement).size !== cells.length) yield 'the placement does not give each cell a place of its own';
  if (configuration.cells.size !== cells.length) yield `${configuration.cells.size} cells are set, not ${cells.length}`;
  for (const [id, cell] of cells.entries()) {
    const set = configuration.cells.get(placement[id]);
    if (!set || device.cells[placement[id]].kind !== cell.fn.kind || !isSame(set.fn, cell.fn)) {
      yield `the cell of \`${cell.name}\` does not have its function`;
      continue;
    }
    for (const link of ['lower', 'upper'] as const) {
      const [side, partner] = [set[link], cell[link]];
      const reached = side === undefined ? undefined : device.linkedCell(placement[id], side);
      if (reached !== (partner === undefined ? undefined : placement[partner])) {
        yield `\`${cell.name}\` has the wrong ${link} link`;
      }
    }
  }
}

function* portFaults(netlist: Netlist, configuration: Configuration): Iterable<string> {
  const widths = (ports: Netlist | Configuration): number[][] => [
    ...[ports.inputs, ports.outputs].map((streams) => streams.map(({ bytes }) => bytes.length)),
    ...[ports.reads, ports.writes].map((accesses) => accesses.map(({ data }) => data.length)),
  ];
  if (!isSame(widths(netlist), widths(configuration))) yield 'the ports differ in number or width';
}

function cellPins(cell: Cell, slot: number, set: CellConfiguration, device: Device): Pins {
  const { wordIn, wordOut, flagIn } = PINS[cell.fn.kind];
  const { wordLines: reach, flagInputs } = device.cells[slot];
  const name = (pin: string): string => `pin ${pin} of \`${cell.name}\``;
  return {
    words: [
      ...wordIn.map((pin) => ({ name: name(pin), drives: false, net: cell.wordIn[pin], line: set.wordIn[pin], reach })),
      ...wordOut.map((pin) => ({
        name: name(pin),
        drives: true,
        net: cell.outputs[pin],
        line: set.wordOut[pin],
        reach,
      })),
    ],
    flags: flagIn.map((pin) => ({
      name: name(pin),
      wanted: cell.flagIn[pin],
      tap: set.flagIn[pin],
      reach: flagInputs,
    })),
  };
}

function edgePins(netlist: Netlist, configuration: Configuration, device: Device): Pins[] {
  const { hostEdge, memoryEdge, edgeFlags } = device;
  const bytes = (name: string, drives: boolean, nets: PortBytes, lines: PortLines, edge: EdgeLines): WordPin[] =>
    Array.from(nets, (net, i) => ({
      name: `${name}[${i}]`,
      drives,
      net: net ?? undefined,
      line: lines[i],
      reach: edge.words,
    }));
  const streams = (['inputs', 'outputs'] as const).flatMap((kind) =>
    netlist[kind].map(({ name, ...stream }, index): Pins => {
      const set = configuration[kind][index];
      return {
        words: bytes(name, kind === 'inputs', stream.bytes, set.bytes, hostEdge),
        flags: [{ name: `the strobe of ${name}`, wanted: stream.strobe, tap: set.strobe, reach: hostEdge.flags }],
      };
    }),
  );
  const accesses = (['reads', 'writes'] as const).flatMap((kind) =>
    netlist[kind].map(({ address, data, enable }, index): Pins => {
      const [name, set] = [`${kind}[${index}]`, configuration[kind][index]];
      return {
        words: [
          ...bytes(`${name}.address`, false, address, set.address, memoryEdge),
          ...bytes(`${name}.data`, kind === 'reads', data, set.data, memoryEdge),
        ],
        flags: [{ name: `${name}.enable`, wanted: enable, tap: set.enable, reach: memoryEdge.flags }],
      };
    }),
  );
  const done = { name: 'done', wanted: netlist.done, tap: configuration.done, reach: edgeFlags };
  return [...streams, ...accesses, { words: [], flags: [done] }];
}

function mismatch({ nets }: Netlist, pin: string, found: NetId | undefined, wanted: NetId | undefined): string {
  const name = (net: NetId | undefined): string => (net === undefined ? 'nothing' : `\`${nets[net].name}\``);
  return `${pin} reads ${name(found)}, not ${name(wanted)}`;
}

function* wordFaults(
  netlist: Netlist,
  pins: readonly WordPin[],
  { switches }: Configuration,
  device: Device,
): Iterable<string> {
  const driverOf = new Map<number, WordPin>();
  for (const pin of pins) {
    if (pin.line === undefined) continue;
    if (!pin.reach.includes(pin.line)) yield `${pin.name} cannot reach ${device.wordLineName(pin.line)}`;
    if (!pin.drives) continue;
    const rival = driverOf.get(pin.line);
    if (rival) yield `${rival.name} and ${pin.name} both drive ${device.wordLineName(pin.line)}`;
    for (const line of joinedLines(pin.line, switches, device)) driverOf.set(line, pin);
  }
  for (const { name, drives, net, line } of pins) {
    const found = line === undefined ? undefined : driverOf.get(line);
    if (!drives && found?.net !== net) yield mismatch(netlist, name, found?.net, net);
    else if (found && net === undefined) yield `${name} should not be connected`;
  }
  for (const id of switches) {
    if (!driverOf.has(device.switchLines[2 * id])) yield `switch ${id} is closed, but nothing drives it`;
  }
}

function joinedLines(start: number, switches: ReadonlySet<number>, device: Device): Set<number> {
  const lines = new Set([start]);
  for (const line of lines) {
    for (let i = device.adjacentStart[line]; i < device.adjacentStart[line + 1]; i++) {
      if (switches.has(device.adjacentSwitch[i])) lines.add(device.adjacentLine[i]);
    }
  }
  return lines;
}

type FlagTracer = (line: number) => NetId | undefined;

/** Follows a flag line back to a cell. A line that is unset, in a ring or fed from out of reach carries no net. */
function flagTracer(
  { cells }: Netlist,
  placement: readonly number[],
  { flags }: Configuration,
  device: Device,
): FlagTracer {
  const cellAt = new Map(placement.map((slot, id) => [slot, cells[id]]));
  const output = (site: number, pin: FlagOutPin): NetId | undefined => cellAt.get(device.siteCell[site])?.outputs[pin];
  return (start) => {
    const walk = new Set([start]);
    for (const line of walk) {
      const source = flags.get(line);
      const { site } = device.flagLinePlace(line);
      if (source && 'pin' in source) return output(site, source.pin);
      if (source && device.flagLineTarget(source.line) === site) walk.add(source.line);
    }
    return undefined;
  };
}

function* flagFaults(netlist: Netlist, pins: readonly FlagPin[], trace: FlagTracer): Iterable<string> {
  for (const { name, wanted, tap, reach } of pins) {
    const line = tap?.line;
    const found = line === undefined ? undefined : trace(line);
    if (line !== undefined && !reach.includes(line)) yield `${name} cannot reach flag line ${line}`;
    if (found !== wanted?.net) yield mismatch(netlist, name, found, wanted?.net);
    if (Boolean(tap?.invert) !== Boolean(wanted?.invert)) yield `${name} has the wrong polarity`;
  }
}
