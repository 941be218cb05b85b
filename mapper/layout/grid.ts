/**
 * The routing graph of a region of the device.
 *
 * Its vertices are the sites, and a ring of vertices round the array that stand for the ports. Its arcs are lines,
 * so a path crosses one switch box at each inner vertex. Lines that no switch joins lie in separate layers. That
 * makes the graph about a third of the size of one whose vertices are lines.
 *
 * A slot is where a block can be: a cell of the device, or, after the cells, an edge.
 */
import type { CellKind } from '../../fabric/cells.js';
import { EAST, NONE, opposite, range, SIDES, WEST, type Device, type Side } from '../../fabric/device.js';
import { FabricError } from '../../fabric/errors.js';
import type { PortPin } from './types.js';

export const HOST_EDGE = 0;
export const MEMORY_EDGE = 1;
export const ANY_EDGE = 2;
export const EDGE_COUNT = 3;
/** Distances stop here. */
const FAR = 255;

export function edgeOf({ port }: PortPin): number {
  return port === 'done' ? ANY_EDGE : port === 'inputs' || port === 'outputs' ? HOST_EDGE : MEMORY_EDGE;
}

export interface Layer {
  /** At `4 * vertex + side`: the first line that leaves that way, or NONE. Flag lines are numbered after word lines. */
  readonly firstLine: Int32Array;
  /** How many lines, numbered on from the first, run side by side. */
  readonly lanes: number;
}

export class Grid {
  readonly vertexCount: number;
  readonly lineCount: number;
  /** What a step to each side adds to a vertex. */
  readonly stride: Int32Array;
  readonly wordLayers: readonly Layer[];
  readonly flagLayers: readonly Layer[];
  /** By slot: its vertices within the region. */
  readonly verticesOf: readonly (readonly number[])[];
  /** By side: whether the region touches that edge of the array. */
  readonly hasEdge: readonly boolean[];
  /** The cells that lie wholly within the region. */
  readonly slotsOfKind: Readonly<Record<CellKind, readonly number[]>>;

  private readonly inRegion: Uint8Array;
  private readonly distanceTables: (Uint8Array | undefined)[];

  constructor(
    readonly device: Device,
    readonly region: readonly number[] = range(device.siteCount),
  ) {
    this.vertexCount = (device.width + 2) * (device.height + 2);
    this.lineCount = device.wordLineCount + device.flagLineCount;
    this.stride = Int32Array.of(-(device.width + 2), 1, device.width + 2, -1);
    this.inRegion = new Uint8Array(device.siteCount);
    for (const site of region) {
      if (this.inRegion[site] !== 0) throw new FabricError(`site ${site} of the region is repeated, or off the array`);
      this.inRegion[site] = 1;
    }
    if (region.length === 0) throw new FabricError('the region has no sites');

    const anyTrack = device.architecture.switches === 'any-track';
    this.wordLayers = anyTrack
      ? [this.wordLayer(0, device.wordTracks)]
      : range(device.wordTracks).map((track) => this.wordLayer(track, 1));
    this.flagLayers = [this.flagLayer()];

    this.hasEdge = SIDES.map((edge) => this.outerVertices((side) => side === edge).length > 0);
    const host = this.outerVertices((side) => side === EAST || side === WEST);
    const memory = this.outerVertices((side) => side !== EAST && side !== WEST);
    this.verticesOf = [
      ...device.cells.map(({ sites }) => sites.filter((site) => this.inRegion[site]).map((site) => this.vertex(site))),
      host,
      memory,
      [...host, ...memory],
    ];
    this.distanceTables = this.verticesOf.map(() => undefined);

    const slots = (kind: CellKind): number[] =>
      device.cellsOfKind[kind].filter(({ sites }) => sites.every((site) => this.inRegion[site])).map(({ id }) => id);
    this.slotsOfKind = {
      basic: slots('basic'),
      multiplier: slots('multiplier'),
      register: slots('register'),
      memory: slots('memory'),
    };
  }

  vertex(site: number): number {
    return (this.device.siteY(site) + 1) * (this.device.width + 2) + this.device.siteX(site) + 1;
  }

  /** NONE for a vertex of the ring. */
  site(vertex: number): number {
    const pitch = this.device.width + 2;
    return this.device.site((vertex % pitch) - 1, Math.floor(vertex / pitch) - 1);
  }

  edgeSlot(edge: number): number {
    return this.device.cells.length + edge;
  }

  /** By vertex: the fewest lines from there to the slot. */
  distancesTo(slot: number): Uint8Array {
    return (this.distanceTables[slot] ??= this.flood(this.verticesOf[slot]));
  }

  /** The fewest lines between two slots. */
  distance(from: number, to: number): number {
    const table = this.distancesTo(from > to ? from : to);
    const vertices = this.verticesOf[from > to ? to : from];
    let least = FAR;
    for (let i = 0; i < vertices.length; i++) least = Math.min(least, table[vertices[i]]);
    return least;
  }

  private flood(origins: readonly number[]): Uint8Array {
    const { firstLine } = this.wordLayers[0];
    const distances = new Uint8Array(this.vertexCount).fill(FAR);
    const queue = [...origins];
    for (const vertex of origins) distances[vertex] = 0;
    for (const vertex of queue) {
      for (let side = 0; side < 4; side++) {
        const next = vertex + this.stride[side];
        if (firstLine[4 * vertex + side] === NONE || distances[next] <= distances[vertex] + 1) continue;
        distances[next] = distances[vertex] + 1;
        queue.push(next);
      }
    }
    return distances;
  }

  /** The sides whose lines belong to the region alone. */
  private openSides(): { site: number; side: Side; outer: boolean }[] {
    return this.region.flatMap((site) =>
      SIDES.flatMap((side) => {
        const next = this.device.neighbour(site, side);
        return next === NONE || this.inRegion[next] ? [{ site, side, outer: next === NONE }] : [];
      }),
    );
  }

  private outerVertices(onSide: (side: Side) => boolean): number[] {
    return this.openSides()
      .filter(({ side, outer }) => outer && onSide(side))
      .map(({ site, side }) => this.vertex(site) + this.stride[side]);
  }

  private wordLayer(track: number, lanes: number): Layer {
    const firstLine = new Int32Array(4 * this.vertexCount).fill(NONE);
    for (const { site, side } of this.openSides()) {
      const [vertex, line] = [this.vertex(site), this.device.wordLine(site, side, track)];
      firstLine[4 * vertex + side] = firstLine[4 * (vertex + this.stride[side]) + opposite(side)] = line;
    }
    return { firstLine, lanes };
  }

  private flagLayer(): Layer {
    const firstLine = new Int32Array(4 * this.vertexCount).fill(NONE);
    for (const { site, side } of this.openSides()) {
      firstLine[4 * this.vertex(site) + side] = this.device.wordLineCount + this.device.flagLine(site, side, 0);
    }
    return { firstLine, lanes: this.device.flagTracks };
  }
}
