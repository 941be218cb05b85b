/**
 * The geometry of an architecture, as the placer, router, drawings, bit layout and emulators see it.
 *
 * Five nouns, each numbered densely from 0: sites, cells, word lines, switches and flag lines.
 * Site (0, 0) is at the top left, and y grows downwards.
 */
import type { Architecture } from './architecture.js';
import type { CellKind } from './cells.js';
import { floorPlan, type PlannedCell } from './floor-plan.js';

export const NORTH = 0;
export const EAST = 1;
export const SOUTH = 2;
export const WEST = 3;
export type Side = typeof NORTH | typeof EAST | typeof SOUTH | typeof WEST;
export const SIDES: readonly Side[] = [NORTH, EAST, SOUTH, WEST];
export const SIDE_NAMES = ['north', 'east', 'south', 'west'] as const;

/** Stands for a site, cell or line that does not exist. */
export const NONE = -1;

export function opposite(side: Side): Side {
  return (side ^ 2) as Side;
}

export interface DeviceCell extends PlannedCell {
  readonly id: number;
  /** Its number among the cells of its kind. */
  readonly index: number;
  /** The word lines that its pins reach, by site, side and track. */
  readonly wordLines: Int32Array;
  /** The flag lines that enter its sites, which its flag inputs reach. */
  readonly flagInputs: Int32Array;
  /** The flag lines that leave its sites, which its flag outputs reach. */
  readonly flagOutputs: Int32Array;
}

/** Where a line lies. A flag line leaves `site`; a word line is given by the site below it or to its right, if any. */
export interface LinePlace {
  readonly site: number;
  readonly side: Side;
  readonly track: number;
}

/** The lines on the array's edge that one kind of port can use. */
export interface EdgeLines {
  readonly words: Int32Array;
  /** Flag lines that leave the array. */
  readonly flags: Int32Array;
}

const devices = new WeakMap<Architecture, Device>();

/** The device of an architecture, built once for each architecture object. */
export function deviceOf(architecture: Architecture): Device {
  if (!devices.has(architecture)) devices.set(architecture, new Device(architecture));
  return devices.get(architecture)!;
}

export class Device {
  readonly width: number;
  readonly height: number;
  /** Also the array's area. */
  readonly siteCount: number;
  /** The floor plan, one letter a site. */
  readonly rows: readonly string[];
  readonly wordTracks: number;
  readonly flagTracks: number;

  readonly cells: readonly DeviceCell[];
  readonly cellsOfKind: Readonly<Record<CellKind, readonly DeviceCell[]>>;
  /** The cell that covers each site. */
  readonly siteCell: Int32Array;

  readonly wordLineCount: number;
  readonly flagLineCount: number;

  /** Switch `s` belongs to site `floor(s / switchesPerSite)`, and joins two word lines in both directions. */
  readonly switchCount: number;
  readonly switchesPerSite: number;
  /** The two lines of switch `s` are at `2 * s` and `2 * s + 1`. */
  readonly switchLines: Int32Array;
  /** Line `l` reaches `adjacentLine[i]` by `adjacentSwitch[i]`, for `i` from `adjacentStart[l]` to `[l + 1]`. */
  readonly adjacentStart: Int32Array;
  readonly adjacentLine: Int32Array;
  readonly adjacentSwitch: Int32Array;

  /** Left and right: streams. */
  readonly hostEdge: EdgeLines;
  /** Top and bottom: external memory. */
  readonly memoryEdge: EdgeLines;
  /** The flag lines that leave the array on any side: the done flag. */
  readonly edgeFlags: Int32Array;

  constructor(readonly architecture: Architecture) {
    const plan = floorPlan(architecture);
    this.rows = plan.rows;
    this.width = plan.rows[0].length;
    this.height = plan.rows.length;
    this.siteCount = this.width * this.height;
    this.wordTracks = architecture.tracks.word;
    this.flagTracks = architecture.tracks.flag;
    this.wordLineCount = (2 * this.siteCount + this.width + this.height) * this.wordTracks;
    this.flagLineCount = 4 * this.siteCount * this.flagTracks;

    const ofKind: Record<CellKind, DeviceCell[]> = { basic: [], multiplier: [], register: [], memory: [] };
    this.siteCell = new Int32Array(this.siteCount);
    this.cells = plan.cells.map((planned, id) => {
      const cell = this.describeCell(planned, id, ofKind[planned.kind].length);
      ofKind[cell.kind].push(cell);
      for (const site of cell.sites) this.siteCell[site] = id;
      return cell;
    });
    this.cellsOfKind = ofKind;

    this.switchLines = this.listSwitches();
    this.switchCount = this.switchLines.length / 2;
    this.switchesPerSite = this.switchCount / this.siteCount;
    [this.adjacentStart, this.adjacentLine, this.adjacentSwitch] = adjacency(this.wordLineCount, this.switchLines);

    this.hostEdge = this.edgeLines([WEST, EAST]);
    this.memoryEdge = this.edgeLines([NORTH, SOUTH]);
    this.edgeFlags = Int32Array.from([...this.hostEdge.flags, ...this.memoryEdge.flags]);
  }

  site(x: number, y: number): number {
    return x >= 0 && x < this.width && y >= 0 && y < this.height ? y * this.width + x : NONE;
  }

  siteX(site: number): number {
    return site % this.width;
  }

  siteY(site: number): number {
    return Math.floor(site / this.width);
  }

  /** The adjacent site, or NONE at the edge. */
  neighbour(site: number, side: Side): number {
    const dx = side === EAST ? 1 : side === WEST ? -1 : 0;
    const dy = side === SOUTH ? 1 : side === NORTH ? -1 : 0;
    return this.site(this.siteX(site) + dx, this.siteY(site) + dy);
  }

  /** The basic cell that a link from `cell` towards `side` reaches, or NONE. */
  linkedCell(cell: number, side: Side): number {
    const site = this.neighbour(this.cells[cell].sites[0], side);
    return site !== NONE && this.cells[this.siteCell[site]].kind === 'basic' ? this.siteCell[site] : NONE;
  }

  /** The neighbour on that side has the same line on its opposite side. */
  wordLine(site: number, side: Side, track: number): number {
    const channel =
      side === NORTH || side === SOUTH
        ? site + (side === SOUTH ? this.width : 0)
        : this.siteCount + this.width + site + this.siteY(site) + (side === EAST ? 1 : 0);
    return channel * this.wordTracks + track;
  }

  wordLinePlace(line: number): LinePlace {
    const track = line % this.wordTracks;
    const channel = Math.floor(line / this.wordTracks);
    if (channel < this.siteCount) return { site: channel, side: NORTH, track };
    const upright = channel - this.siteCount - this.width;
    if (upright < 0) return { site: channel - this.width, side: SOUTH, track };
    const [x, y] = [upright % (this.width + 1), Math.floor(upright / (this.width + 1))];
    return x < this.width
      ? { site: this.site(x, y), side: WEST, track }
      : { site: this.site(x - 1, y), side: EAST, track };
  }

  switchSite(id: number): number {
    return Math.floor(id / this.switchesPerSite);
  }

  /** The switch that joins two word lines, or NONE. */
  switchBetween(from: number, to: number): number {
    for (let i = this.adjacentStart[from]; i < this.adjacentStart[from + 1]; i++) {
      if (this.adjacentLine[i] === to) return this.adjacentSwitch[i];
    }
    return NONE;
  }

  /** The flag line that leaves a site. Its multiplexer takes a flag of that site's cell, or any line that enters it. */
  flagLine(site: number, side: Side, track: number): number {
    return (site * 4 + side) * this.flagTracks + track;
  }

  flagLinePlace(line: number): LinePlace {
    const channel = Math.floor(line / this.flagTracks);
    return { site: channel >> 2, side: (channel & 3) as Side, track: line % this.flagTracks };
  }

  /** The site that a flag line enters, or NONE where it leaves the array. */
  flagLineTarget(line: number): number {
    const { site, side } = this.flagLinePlace(line);
    return this.neighbour(site, side);
  }

  /** The flag lines that leave a site, by side and track. */
  flagsLeaving(site: number): number[] {
    return range(SIDES.length * this.flagTracks, this.flagLine(site, NORTH, 0));
  }

  /** The flag lines that enter a site, by side and track. None enters from outside the array. */
  flagsEntering(site: number): number[] {
    const lines: number[] = [];
    for (const side of SIDES) {
      const from = this.neighbour(site, side);
      if (from !== NONE) lines.push(...range(this.flagTracks, this.flagLine(from, opposite(side), 0)));
    }
    return lines;
  }

  siteName(site: number): string {
    return `(${this.siteX(site)}, ${this.siteY(site)})`;
  }

  cellName(cell: number): string {
    return `${this.cells[cell].kind} cell ${this.siteName(this.cells[cell].sites[0])}`;
  }

  wordLineName(line: number): string {
    const { site, side, track } = this.wordLinePlace(line);
    return `line ${String.fromCharCode(65 + track)} ${SIDE_NAMES[side]} of ${this.siteName(site)}`;
  }

  flagLineName(line: number): string {
    const { site, side, track } = this.flagLinePlace(line);
    const name = this.flagTracks > 1 ? `flag line ${track}` : 'flag line';
    return `${name} leaving ${this.siteName(site)} to the ${SIDE_NAMES[side]}`;
  }

  private wordLinesOn(site: number, side: Side): number[] {
    return range(this.wordTracks, this.wordLine(site, side, 0));
  }

  private describeCell(planned: PlannedCell, id: number, index: number): DeviceCell {
    const collect = (lines: (site: number) => number[]): Int32Array =>
      Int32Array.from(new Set(planned.sites.flatMap(lines)));
    return {
      ...planned,
      id,
      index,
      wordLines: collect((site) => SIDES.flatMap((side) => this.wordLinesOn(site, side))),
      flagInputs: collect((site) => this.flagsEntering(site)),
      flagOutputs: collect((site) => this.flagsLeaving(site)),
    };
  }

  private listSwitches(): Int32Array {
    const sidePairs = SIDES.flatMap((first) => SIDES.slice(first + 1).map((second) => [first, second]));
    const tracks = range(this.wordTracks);
    const anyTrack = this.architecture.switches === 'any-track';
    const trackPairs = tracks.flatMap((first) => (anyTrack ? tracks : [first]).map((second) => [first, second]));
    const lines = new Int32Array(2 * this.siteCount * sidePairs.length * trackPairs.length);
    let next = 0;
    for (let site = 0; site < this.siteCount; site++) {
      for (const sides of sidePairs) {
        for (const pair of trackPairs) {
          lines[next++] = this.wordLine(site, sides[0], pair[0]);
          lines[next++] = this.wordLine(site, sides[1], pair[1]);
        }
      }
    }
    return lines;
  }

  private edgeLines(sides: readonly Side[]): EdgeLines {
    const places = sides.flatMap((side) =>
      range(this.siteCount)
        .filter((site) => this.neighbour(site, side) === NONE)
        .map((site) => ({ site, side })),
    );
    const flags = places.flatMap(({ site, side }) => range(this.flagTracks).map((t) => this.flagLine(site, side, t)));
    return {
      words: Int32Array.from(places.flatMap(({ site, side }) => this.wordLinesOn(site, side))),
      flags: Int32Array.from(flags),
    };
  }
}

/** `count` consecutive integers. */
export function range(count: number, first = 0): number[] {
  const numbers: number[] = [];
  for (let index = 0; index < count; index++) numbers.push(first + index);
  return numbers;
}

function adjacency(lineCount: number, switchLines: Int32Array): [Int32Array, Int32Array, Int32Array] {
  const start = new Int32Array(lineCount + 1);
  for (const line of switchLines) start[line + 1]++;
  for (let line = 0; line < lineCount; line++) start[line + 1] += start[line];
  const next = start.slice();
  const lines = new Int32Array(switchLines.length);
  const switches = new Int32Array(switchLines.length);
  switchLines.forEach((line, end) => {
    lines[next[line]] = switchLines[end ^ 1];
    switches[next[line]++] = end >> 1;
  });
  return [start, lines, switches];
}
