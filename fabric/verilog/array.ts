/** `aram_array`: every tile, switch box and flag box of a device, wired to its neighbours and to its bits. */
import { bitLayout, type BitLayout } from '../bits/layout.js';
import { PINS } from '../cells.js';
import { NONE, opposite, range, SIDES, type Device, type DeviceCell, type EdgeLines, type Side } from '../device.js';
import { cellName, clockConnections, hostConnections, hostPorts, siteName } from './cells.js';
import { sizesOf } from './sizes.js';
import * as v from './text.js';
import { LINK_BITS } from './tiles.js';

export const RESULT_PORTS = [
  v.input('result_cell', 16, "A basic cell's number among all cells, in reading order."),
  v.output('result', 8, 'Its Y register.'),
];

/** The lines of the array's edge, as the array sees them. */
export function edgePorts({ hostEdge, memoryEdge }: Device): v.Port[] {
  const ports = (name: string, { words, flags }: EdgeLines, comment: string): v.Port[] => [
    v.input(`${name}_drive`, 8 * words.length, comment),
    v.output(`${name}_lines`, 8 * words.length),
    v.output(`${name}_flags`, flags.length),
  ];
  return [...ports('stream', hostEdge, 'West, then east.'), ...ports('memory', memoryEdge, 'North, then south.')];
}

export function arrayModule(device: Device): string {
  return new ArrayWriter(device).write();
}

export function switchBoxName({ architecture }: Device): string {
  return `aram_${architecture.switches.replace('-', '_')}_box`;
}

/** The lines of one side of a site, from the first of them. */
export function channelNet(device: Device, line: number): string {
  const { site, side } = device.wordLinePlace(line);
  return sideOf(device, `lines_${siteName(device, site)}`, side);
}

export function flagsNet(device: Device, site: number): string {
  return `flags_${siteName(device, site)}`;
}

function sideOf({ wordTracks }: Device, vector: string, side: number): string {
  return v.slice(vector, 8 * wordTracks * side, 8 * wordTracks);
}

class ArrayWriter {
  private readonly layout: BitLayout;
  private readonly memories: number;

  constructor(private readonly device: Device) {
    this.layout = bitLayout(device);
    this.memories = sizesOf(device).memories;
  }

  write(): string {
    const { device, layout } = this;
    const sites = range(device.siteCount);
    const header = [
      `The array of ${v.quoted(device.architecture.name)}: ${device.width} x ${device.height} sites.`,
      '',
      ...device.rows.map((row) => `    ${row}`),
      '',
      'Nets and instances are named by site, from (0, 0) at the top left.',
      'b, x, r and m are basic, multiplier, register and memory cells.',
    ];
    const ports = [
      ...['clk', 'restore', 'advance'].map((name) => v.input(name)),
      v.input('bits', layout.size),
      ...edgePorts(device),
      ...hostPorts(this.device, this.memories),
      ...RESULT_PORTS,
    ];
    return v.verilogModule(header, 'aram_array', ports, [
      ...sites.map((site) => this.declareSite(site)),
      ...device.cells.map((cell) => this.declareCell(cell)),
      ...device.cells.flatMap((cell) => [
        '',
        ...this.tile(cell),
        ...cell.sites.flatMap((site) => this.boxes(cell, site)),
      ]),
      '',
      ...this.edge('stream', device.hostEdge),
      ...this.edge('memory', device.memoryEdge),
      ...(device.cellsOfKind.memory.length === 0 ? ["assign host_read_data = 8'd0;"] : []),
      '',
      ...this.resultChoice(),
    ]);
  }

  private declareSite(site: number): string {
    const { device } = this;
    const name = siteName(device, site);
    const words = v.wire(8 * SIDES.length * device.wordTracks, `sent_${name}, lines_${name}`);
    return `${words} ${v.wire(SIDES.length * device.flagTracks, flagsNet(device, site))}`;
  }

  private declareCell(cell: DeviceCell): string {
    const name = cellName(this.device, cell.id);
    return this.tileOutputs(cell)
      .map(([port, bits]) => v.wire(bits, `${name}_${port}`))
      .join(' ');
  }

  private tileOutputs({ kind, wordLines }: DeviceCell): [port: string, bits: number][] {
    const widths = { drive: 8 * wordLines.length, flags: PINS[kind].flagOut.length };
    const outputs = kind === 'basic' ? { ...widths, link: LINK_BITS, y_register: 8 } : widths;
    return Object.entries(outputs).filter(([, bits]) => bits > 0);
  }

  private tile(cell: DeviceCell): string[] {
    const { device } = this;
    const { id, kind, sites, index } = cell;
    const name = cellName(device, id);
    const { offset, width } = this.layout.cells[id];
    const lines = sites.length === 1 ? `lines_${siteName(device, sites[0])}` : this.wordLines(cell.wordLines);
    const link = (side: Side): string => {
      const linked = device.linkedCell(id, side);
      return linked === NONE ? v.literal(LINK_BITS, 0) : `${cellName(device, linked)}_link`;
    };
    return v.instance(`aram_${kind}_tile`, name, [
      ...clockConnections(kind),
      ['bits', v.slice('bits', offset, width)],
      ['lines', lines],
      ['flag_lines', padded(this.flagLines(cell.flagInputs), cell.flagInputs.length, cell.flagOutputs.length)],
      ...(kind === 'basic' ? [['neighbours', v.concatenation(SIDES.map(link))] as const] : []),
      ...(kind === 'memory' ? hostConnections(index, this.memories) : []),
      ...this.tileOutputs(cell).map(([port]) => [port, `${name}_${port}`] as const),
    ]);
  }

  private boxes(cell: DeviceCell, site: number): string[] {
    return [...this.switchBox(cell, site), ...this.flagBox(cell, site)];
  }

  private switchBox(cell: DeviceCell, site: number): string[] {
    const { device } = this;
    const name = siteName(device, site);
    const drive = `${cellName(device, cell.id)}_drive`;
    // A line between two sites of one cell is driven from both, with the same value.
    const driven = (side: Side): string => this.channelOf(drive, cell.wordLines, device.wordLine(site, side, 0));
    const switches = v.slice('bits', this.layout.switchOffset + site * device.switchesPerSite, device.switchesPerSite);
    return v.instance(v.withParameters(switchBoxName(device), { TRACKS: device.wordTracks }), `switches_${name}`, [
      ['switches', switches],
      ['drive', cell.sites.length === 1 ? drive : v.concatenation(SIDES.map(driven))],
      ['received', v.concatenation(SIDES.map((side) => this.received(site, side)))],
      ['sent', `sent_${name}`],
      ['lines', `lines_${name}`],
    ]);
  }

  private received(site: number, side: Side): string {
    const { device } = this;
    const neighbour = device.neighbour(site, side);
    if (neighbour !== NONE) return sideOf(device, `sent_${siteName(device, neighbour)}`, opposite(side));
    const line = device.wordLine(site, side, 0);
    return device.hostEdge.words.includes(line)
      ? this.channelOf('stream_drive', device.hostEdge.words, line)
      : this.channelOf('memory_drive', device.memoryEdge.words, line);
  }

  private flagBox({ id, kind }: DeviceCell, site: number): string[] {
    const { device } = this;
    const leaving = device.flagsLeaving(site);
    const entering = device.flagsEntering(site);
    const { offset, width } = this.layout.flags[leaving[0]];
    const own = PINS[kind].flagOut.length;
    const sources = ["1'b0", ...(own > 0 ? [`${cellName(device, id)}_flags`] : []), ...this.flagLines(entering)];
    const type = v.withParameters('aram_flag_box', { LINES: leaving.length, SELECT_BITS: width });
    return v.instance(type, `flag_box_${siteName(device, site)}`, [
      ['selects', v.slice('bits', offset, width * leaving.length)],
      ['sources', padded(sources, 1 + own + entering.length, 2 ** width)],
      ['leaving', flagsNet(device, site)],
    ]);
  }

  private edge(name: string, { words, flags }: EdgeLines): string[] {
    return [
      `assign ${name}_lines = ${this.wordLines(words)};`,
      `assign ${name}_flags = ${v.concatenation(this.flagLines(flags))};`,
    ];
  }

  private resultChoice(): string[] {
    const cases = this.device.cellsOfKind.basic.map(
      ({ id }) => `${id}: chosen = ${cellName(this.device, id)}_y_register;`,
    );
    const choice = ['case (result_cell)', ...v.indented([...cases, "default: chosen = 8'd0;"]), 'endcase'];
    return ['reg [7:0] chosen;', 'always @*', ...v.indented(choice), 'assign result = chosen;'];
  }

  /** The part of `vector`, which has a byte for each of `lines`, for the side whose first line is `line`. */
  private channelOf(vector: string, lines: Int32Array, line: number): string {
    return sideOf(this.device, vector, lines.indexOf(line) / this.device.wordTracks);
  }

  /** `lines` are whole sides, as are those of `flagLines`. */
  private wordLines(lines: Int32Array): string {
    const firsts = [...lines].filter((line) => line % this.device.wordTracks === 0);
    return v.concatenation(firsts.map((line) => channelNet(this.device, line)));
  }

  private flagLines(lines: Iterable<number>): string[] {
    const { device } = this;
    const firsts = [...lines].map((line) => device.flagLinePlace(line)).filter(({ track }) => track === 0);
    return firsts.map(({ site, side }) => v.slice(flagsNet(device, site), side * device.flagTracks, device.flagTracks));
  }
}

/** Joins parts that have `bits` bits between them, with zeros above them up to `width`. */
function padded(parts: readonly string[], bits: number, width: number): string {
  return v.concatenation(bits < width ? [...parts, v.literal(width - bits, 0)] : parts);
}
