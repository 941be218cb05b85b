/** Static timing: the longest path through a circuit, given the switch boxes that each connection crosses. */
import { NONE } from '../../fabric/device.js';
import { fail } from '../../frontend/diagnostics.js';
import type { CellId, NetId } from '../netlist.js';
import { cellArcs, type ArcEnd, type Delays } from './arcs.js';
import type { Circuit } from './circuit.js';
import { isCellPin } from './terminals.js';
import type { PathStep } from './types.js';

/** Along a connection, or through a cell, or the one and then the other. What it lacks is NONE. */
interface Hop {
  readonly from: number;
  readonly to: number;
  readonly net: NetId;
  readonly connection: number;
  readonly cell: CellId;
  readonly cellNs: number;
}

/** The nodes at which every path starts and ends. The others are cells' outputs. */
const START = 0;
const END = 1;

export class Timing {
  /** By connection: the switch boxes that it crosses. The caller fills this in. */
  readonly boxes: Float64Array;
  /** By connection: the longest path along it, as of the last analysis. */
  readonly longestPathNs: Float64Array;

  /** Each comes after those that lead to it. */
  private readonly hops: readonly Hop[];
  private readonly arrival: Float64Array;
  private readonly remaining: Float64Array;

  constructor(
    private readonly circuit: Circuit,
    readonly delays: Delays,
  ) {
    const { hops, nodeCount } = listHops(circuit, delays);
    this.hops = inSignalOrder(hops, nodeCount, circuit);
    this.arrival = new Float64Array(nodeCount);
    this.remaining = new Float64Array(nodeCount);
    this.boxes = new Float64Array(circuit.connectionCount);
    this.longestPathNs = new Float64Array(circuit.connectionCount);
  }

  /** Returns the clock period. */
  analyse(): number {
    const { hops, arrival, remaining, longestPathNs } = this;
    let latest = 0;
    arrival.fill(0);
    for (const hop of hops) {
      arrival[hop.to] = Math.max(arrival[hop.to], arrival[hop.from] + this.delay(hop));
      latest = Math.max(latest, arrival[hop.to]);
    }
    remaining.fill(0);
    longestPathNs.fill(0);
    for (let i = hops.length - 1; i >= 0; i--) {
      const hop = hops[i];
      const onward = this.delay(hop) + remaining[hop.to];
      remaining[hop.from] = Math.max(remaining[hop.from], onward);
      if (hop.connection < 0) continue;
      const path = this.delays.register + arrival[hop.from] + onward;
      longestPathNs[hop.connection] = Math.max(longestPathNs[hop.connection], path);
    }
    return toFemtoseconds(this.delays.register + latest);
  }

  /** The longest path of the last analysis. */
  criticalPath(): PathStep[] {
    const finish = (hop: Hop): number => this.arrival[hop.from] + this.delay(hop);
    const latest = (hops: readonly Hop[]): Hop | undefined =>
      hops.reduce<Hop | undefined>((best, hop) => (best && finish(best) > finish(hop) ? best : hop), undefined);
    const path: Hop[] = [];
    for (let hop = latest(this.hops); hop; hop = latest(this.hops.filter(({ to }) => to === path[0].from))) {
      path.unshift(hop);
    }
    const register: PathStep = { kind: 'register', name: 'register', delayNs: this.delays.register };
    return [register, ...path.flatMap((hop) => this.describe(hop))];
  }

  private describe(hop: Hop): PathStep[] {
    const { cells, nets } = this.circuit.netlist;
    const { net, cell, cellNs } = hop;
    const steps: PathStep[] = [];
    if (net !== NONE) {
      const delayNs = toFemtoseconds(this.delay(hop) - cellNs);
      steps.push({ kind: 'net', net, name: nets[net].name, span: nets[net].span, delayNs });
    }
    if (cell !== NONE)
      steps.push({ kind: 'cell', cell, name: cells[cell].name, span: cells[cell].span, delayNs: cellNs });
    return steps;
  }

  private delay({ connection, cellNs }: Hop): number {
    return connection < 0 ? cellNs : cellNs + this.boxes[connection] * this.delays.switch;
  }
}

/** Rounds off the noise of adding decimal fractions, so that a path of 12.5 ns meets 80 MHz. */
function toFemtoseconds(ns: number): number {
  return Math.round(ns * 1e6) / 1e6;
}

function listHops(
  { netlist, terminals, firstConnection }: Circuit,
  delays: Delays,
): { hops: Hop[]; nodeCount: number } {
  const nodes = new Map<string, number>();
  const node = (cell: CellId, output: string): number => {
    const key = `${cell} ${output}`;
    if (!nodes.has(key)) nodes.set(key, END + 1 + nodes.size);
    return nodes.get(key)!;
  };
  const end = (cell: CellId, output: ArcEnd): number => (output === 'register' ? END : node(cell, output));
  const arcs = netlist.cells.map(({ fn }) => cellArcs(fn, delays));

  const inner = netlist.cells.flatMap(({ lower, upper }, cell) =>
    arcs[cell].flatMap(({ from, to, ns }): Hop[] => {
      const neighbour = from === 'lower' ? lower : from === 'upper' ? upper : undefined;
      if (from !== 'state' && neighbour === undefined) return [];
      const origin = neighbour === undefined ? START : node(neighbour, 'link');
      return [{ from: origin, to: end(cell, to), net: NONE, connection: NONE, cell, cellNs: ns }];
    }),
  );
  const wired = terminals.flatMap(({ driver, sinks }, net) => {
    const from = isCellPin(driver) ? node(driver.cell, driver.pin) : START;
    return sinks.flatMap((sink, index): Hop[] => {
      const connection = firstConnection[net] + index;
      const cell = isCellPin(sink) ? sink.cell : NONE;
      const onward = isCellPin(sink) ? arcs[cell].filter((arc) => arc.from === sink.pin) : [];
      if (onward.length === 0) return [{ from, to: END, net, connection, cell, cellNs: 0 }];
      return onward.map(({ to, ns }) => ({ from, to: end(cell, to), net, connection, cell, cellNs: ns }));
    });
  });
  return { hops: [...inner, ...wired], nodeCount: END + 1 + nodes.size };
}

function inSignalOrder(hops: readonly Hop[], nodeCount: number, circuit: Circuit): Hop[] {
  const leaving = Array.from({ length: nodeCount }, (): Hop[] => []);
  const waiting = new Int32Array(nodeCount);
  for (const hop of hops) {
    leaving[hop.from].push(hop);
    waiting[hop.to]++;
  }
  const ordered = hops.filter(({ from }) => waiting[from] === 0);
  for (const { to } of ordered) if (--waiting[to] === 0) ordered.push(...leaving[to]);
  const stuck = hops.filter(({ from }) => waiting[from] > 0);
  return stuck.length === 0 ? ordered : refuseLoop(stuck, circuit);
}

/** Every stuck hop has another before it, so walking back from any of them comes round to a loop. */
function refuseLoop(stuck: readonly Hop[], { netlist }: Circuit): never {
  const before = new Map(stuck.map((hop) => [hop.to, hop]));
  const walk: Hop[] = [];
  let hop = stuck[0];
  for (; !walk.includes(hop); hop = before.get(hop.from)!) walk.push(hop);
  const loop = walk
    .slice(walk.indexOf(hop))
    .reverse()
    .map(({ cell }) => netlist.cells[cell]);
  return fail(
    loop[0].span,
    `\`${loop[0].name}\` depends on itself within one cycle`,
    'register one of these outputs',
    loop.map(({ name, span }, i) => ({ span, message: `\`${name}\` feeds \`${loop[(i + 1) % loop.length].name}\`` })),
  );
}
