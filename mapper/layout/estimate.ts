/** What a placement's nets are likely to cost, without routing them: lines by bounding box, plus weighted delay. */
import { EAST, NORTH, SOUTH, WEST } from '../../fabric/device.js';
import type { NetId } from '../netlist.js';
import type { Circuit } from './circuit.js';
import { Crowding, type Box } from './crowding.js';
import { ANY_EDGE, HOST_EDGE, MEMORY_EDGE, type Grid } from './grid.js';
import type { Placement } from './placement.js';
import type { Urgency } from './urgency.js';

/** Flag lines are less scarce than word lines. */
const FLAG_LINE_WEIGHT = 0.6;
/** Routes are about this much longer than the shortest. */
const DETOUR = 1.15;
/** A connection that weighs less is not worth measuring. */
const SLIGHT_WEIGHT = 0.02;

export class Estimate {
  /** By net. */
  private readonly cost: Float64Array;
  private readonly trialCost: Float64Array;
  private readonly lineWeight: Float64Array;
  /** By net: one bit for each edge on which it has a pin. */
  private readonly edges: Uint8Array;
  /** By slot: its first and last column and row. */
  private readonly left: Int16Array;
  private readonly right: Int16Array;
  private readonly top: Int16Array;
  private readonly bottom: Int16Array;
  private readonly circuit: Circuit;
  private readonly across: Crowding;
  private readonly down: Crowding;
  /** Of the net that was last measured. */
  private readonly box: Box = { west: 0, east: 0, north: 0, south: 0 };
  private linesAcross = 0;
  private linesDown = 0;

  constructor(
    readonly placement: Placement,
    private readonly grid: Grid,
    readonly urgency: Urgency,
  ) {
    const { circuit } = placement;
    const { device } = grid;
    this.circuit = circuit;
    this.across = new Crowding(device.width, device.height, device.wordTracks);
    this.down = new Crowding(device.width, device.height, device.wordTracks);
    this.cost = new Float64Array(circuit.netCount);
    this.trialCost = new Float64Array(circuit.netCount);
    this.lineWeight = Float64Array.from(
      circuit.cellsOf,
      (cells, net) => (circuit.isFlag[net] ? FLAG_LINE_WEIGHT : 1) * steinerFactor(cells.length),
    );
    this.edges = Uint8Array.from(circuit.driver, (driver, net) =>
      [driver, ...circuit.sink.subarray(circuit.firstConnection[net], circuit.firstConnection[net + 1])]
        .filter((block) => block >= circuit.cellCount)
        .reduce((bits, block) => bits | (1 << (block - circuit.cellCount)), 0),
    );
    this.left = Int16Array.from(device.cells, ({ x }) => x);
    this.top = Int16Array.from(device.cells, ({ y }) => y);
    this.right = Int16Array.from(device.cells, ({ sites }) => device.siteX(sites.at(-1)!));
    this.bottom = Int16Array.from(device.cells, ({ sites }) => device.siteY(sites.at(-1)!));
  }

  /** Times the placement by its distances. */
  period(): number {
    const { driver, sink, firstConnection, netCount } = this.circuit;
    const { timing } = this.urgency;
    for (let net = 0; net < netCount; net++) {
      for (let connection = firstConnection[net]; connection < firstConnection[net + 1]; connection++) {
        timing.boxes[connection] = Math.max(0, DETOUR * this.lines(driver[net], sink[connection]) - 1);
      }
    }
    return timing.analyse();
  }

  /** Prices every net afresh, as it must be after the weights change. Returns the total. */
  refresh(): number {
    let total = 0;
    for (let net = 0; net < this.cost.length; net++) total += this.cost[net] = this.netCost(net);
    return total;
  }

  /** What the placement's open move adds to the cost. */
  rise(): number {
    const { touched, touchedCount } = this.placement;
    let rise = 0;
    for (let i = 0; i < touchedCount; i++) {
      const net = touched[i];
      rise += (this.trialCost[net] = this.netCost(net)) - this.cost[net];
    }
    return rise;
  }

  /** Makes the open move, which `rise` has priced. */
  commit(): void {
    const { touched, touchedCount } = this.placement;
    for (let i = 0; i < touchedCount; i++) this.cost[touched[i]] = this.trialCost[touched[i]];
    this.placement.commit();
  }

  /** Adjusts the tolls to where the word nets now lie. */
  survey(): void {
    const { box, circuit } = this;
    for (let net = 0; net < circuit.netCount; net++) {
      if (circuit.isFlag[net] || circuit.cellsOf[net].length === 0) continue;
      this.measure(net);
      this.across.expect(box, this.lineWeight[net] * this.linesAcross);
      this.down.expect(box, this.lineWeight[net] * this.linesDown);
    }
    this.across.settle();
    this.down.settle();
  }

  private netCost(net: NetId): number {
    const { driver, sink, firstConnection, cellsOf, isFlag } = this.circuit;
    if (cellsOf[net].length === 0) return 0;
    this.measure(net);
    let cost = this.linesAcross + this.linesDown;
    if (!isFlag[net]) {
      cost += this.linesAcross * this.across.meanToll(this.box) + this.linesDown * this.down.meanToll(this.box);
    }
    cost *= this.lineWeight[net];
    const { weight } = this.urgency;
    for (let connection = firstConnection[net]; connection < firstConnection[net + 1]; connection++) {
      if (weight[connection] > SLIGHT_WEIGHT) cost += weight[connection] * this.lines(driver[net], sink[connection]);
    }
    return cost;
  }

  /** Sets `box`, `linesAcross` and `linesDown`. A net with port pins stretches to the nearest edge that suits them. */
  private measure(net: NetId): void {
    const { box, left, right, top, bottom } = this;
    const { slotOf } = this.placement;
    const cells = this.circuit.cellsOf[net];
    let west = 0x7fff;
    let north = 0x7fff;
    let east = 0;
    let south = 0;
    for (let i = 0; i < cells.length; i++) {
      const slot = slotOf[cells[i]];
      west = Math.min(west, right[slot]);
      east = Math.max(east, left[slot]);
      north = Math.min(north, bottom[slot]);
      south = Math.max(south, top[slot]);
    }
    box.west = west;
    box.east = Math.max(west, east);
    box.north = north;
    box.south = Math.max(north, south);
    if (this.edges[net] !== 0) this.stretch(this.edges[net]);
    this.linesAcross = box.east - box.west;
    this.linesDown = box.south - box.north;
  }

  private stretch(edges: number): void {
    const { box } = this;
    const { device, hasEdge } = this.grid;
    const toWest = hasEdge[WEST] ? box.west : Infinity;
    const toEast = hasEdge[EAST] ? device.width - 1 - box.east : Infinity;
    const toNorth = hasEdge[NORTH] ? box.north : Infinity;
    const toSouth = hasEdge[SOUTH] ? device.height - 1 - box.south : Infinity;
    if (edges === 1 << ANY_EDGE) {
      edges = 1 << (Math.min(toWest, toEast) < Math.min(toNorth, toSouth) ? HOST_EDGE : MEMORY_EDGE);
    }
    if (edges & (1 << HOST_EDGE)) {
      if (toWest <= toEast) box.west = 0;
      else box.east = device.width - 1;
    }
    if (edges & (1 << MEMORY_EDGE)) {
      if (toNorth <= toSouth) box.north = 0;
      else box.south = device.height - 1;
    }
  }

  /** The fewest lines between two blocks. */
  private lines(from: number, to: number): number {
    const { left, right, top, bottom } = this;
    const a = this.placement.slotOf[from];
    const b = this.placement.slotOf[to];
    if (a >= left.length || b >= left.length) return this.grid.distance(a, b);
    return Math.max(0, left[a] - right[b], left[b] - right[a]) + Math.max(0, top[a] - bottom[b], top[b] - bottom[a]);
  }
}

/** How much longer than half its bounding box's perimeter a tree over this many cells tends to be. */
function steinerFactor(cells: number): number {
  return cells <= 3 ? 1 : 0.41 * Math.sqrt(cells) + 0.27;
}
