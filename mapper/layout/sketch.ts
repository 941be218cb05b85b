/**
 * The rough shape of a large circuit, found as a self-organising map finds it (Kohonen, 1982; for graphs, Meyer, 1998).
 *
 * Annealing from a random start sets in many places at once, and leaves long wires between parts that came out turned
 * the wrong way. Here random sites each draw the nearest chain towards them, and its neighbours in the circuit with
 * it. The neighbourhood starts as much of the circuit and shrinks, so neighbours are never torn apart.
 */
import { EAST, NORTH, range, SOUTH, WEST } from '../../fabric/device.js';
import type { CellId } from '../netlist.js';
import type { Circuit } from './circuit.js';
import { HOST_EDGE, MEMORY_EDGE, type Grid } from './grid.js';
import type { Random } from './random.js';
import { squaredDistance, type Point, type Slots } from './slots.js';

/** A chain that belongs at a memory cell or at an edge, and the site there that suits it now. */
interface Anchor {
  readonly chain: number;
  site(now: Point): Point;
}

/** Each round has one pull for each chain. */
const ROUNDS = 40;
/** The share of the way to its site that the nearest chain moves: at first, and at last. */
const FIRST_PULL = 0.5;
const LAST_PULL = 0.15;
/** The first neighbourhood, as a share of the connections across the circuit. The last is one connection. */
const FIRST_RADIUS = 0.3;
/** Beyond this many radii a pull is too weak to matter. */
const REACH = 2.5;
/** A net with more cells than this says little about which of them belong together. */
const MAX_NET_CELLS = 8;
/** The share of pulls that go to anchors. */
const ANCHOR_CHANCE = 0.15;

/** A point for each chain, spread over the basic cells of `slots`. */
export function sketch(
  circuit: Circuit,
  grid: Grid,
  slots: Slots,
  pins: ReadonlyMap<CellId, number>,
  random: Random,
): Point[] {
  const sites: readonly Point[] = slots.ofKind.basic.map((slot) => grid.device.cells[slot]);
  const middle = (axis: keyof Point): number => sites.reduce((sum, site) => sum + site[axis], 0) / sites.length;
  const [x, y] = [middle('x'), middle('y')];
  const points = circuit.chains.map(() => ({ x: x + random.fraction(), y: y + random.fraction() }));
  const neighbours = neighboursOf(circuit);
  const rings = points.map((_, chain) => ringsAround(chain, neighbours));
  const anchors = anchorsOf(circuit, grid, pins);
  const firstRadius = Math.max(1, FIRST_RADIUS * Math.max(...rings.map(({ length }) => length)));

  for (let round = 0; round < ROUNDS; round++) {
    const progress = round / (ROUNDS - 1);
    const radius = firstRadius ** (1 - progress);
    const strength = FIRST_PULL * (LAST_PULL / FIRST_PULL) ** progress;
    const shares = range(Math.ceil(REACH * radius)).map((hops) => strength * Math.exp(-0.5 * (hops / radius) ** 2));
    for (let turn = 0; turn < points.length; turn++) {
      const anchor = anchors.length > 0 && random.chance(ANCHOR_CHANCE) ? random.pick(anchors) : undefined;
      const site = anchor ? anchor.site(points[anchor.chain]) : random.pick(sites);
      pull(points, rings[anchor?.chain ?? nearest(points, site)], shares, site);
    }
  }
  return points;
}

function nearest(points: readonly Point[], site: Point): number {
  let best = 0;
  for (let chain = 1, least = squaredDistance(points[0], site); chain < points.length; chain++) {
    const distance = squaredDistance(points[chain], site);
    if (distance >= least) continue;
    best = chain;
    least = distance;
  }
  return best;
}

function pull(points: Point[], rings: readonly number[][], shares: readonly number[], { x, y }: Point): void {
  for (let hops = 0; hops < Math.min(rings.length, shares.length); hops++) {
    for (const chain of rings[hops]) {
      points[chain].x += shares[hops] * (x - points[chain].x);
      points[chain].y += shares[hops] * (y - points[chain].y);
    }
  }
}

/** By chain, those that share a net with it. */
function neighboursOf({ chains, chainOf, netsOf, cellsOf }: Circuit): number[][] {
  return chains.map((cells) => {
    const nets = cells.flatMap((cell) => netsOf[cell]).filter((net) => cellsOf[net].length <= MAX_NET_CELLS);
    return [...new Set(nets.flatMap((net) => cellsOf[net].map((cell) => chainOf[cell])))];
  });
}

/** The chains at each number of connections from one. */
function ringsAround(centre: number, neighbours: readonly number[][]): number[][] {
  const seen = new Uint8Array(neighbours.length);
  seen[centre] = 1;
  const rings = [[centre]];
  for (const ring of rings) {
    const next: number[] = [];
    for (const chain of ring) {
      for (const other of neighbours[chain]) {
        if (!seen[other]) next.push(other);
        seen[other] = 1;
      }
    }
    if (next.length > 0) rings.push(next);
  }
  return rings;
}

function anchorsOf(circuit: Circuit, { device, hasEdge }: Grid, pins: ReadonlyMap<CellId, number>): Anchor[] {
  const { driver, sink, firstConnection, cellsOf, chainOf, cellCount } = circuit;
  const nearerEnd = (at: number, length: number, hasStart: boolean, hasEnd: boolean): number =>
    hasStart && (!hasEnd || at < length / 2) ? 0 : length - 1;
  const edges = new Map<number, Anchor['site']>([
    [HOST_EDGE, ({ x, y }) => ({ x: nearerEnd(x, device.width, hasEdge[WEST], hasEdge[EAST]), y })],
    [MEMORY_EDGE, ({ x, y }) => ({ x, y: nearerEnd(y, device.height, hasEdge[NORTH], hasEdge[SOUTH]) })],
  ]);
  const atPorts = cellsOf.flatMap((cells, net) => {
    const blocks = [driver[net], ...sink.subarray(firstConnection[net], firstConnection[net + 1])];
    const site = blocks.map((block) => edges.get(block - cellCount)).find(Boolean);
    return site && cells.length > 0 ? [{ chain: chainOf[cells[0]], site }] : [];
  });
  return [...[...pins].map(([cell, slot]) => ({ chain: chainOf[cell], site: () => device.cells[slot] })), ...atPorts];
}
