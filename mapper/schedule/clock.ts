/**
 * The clock period as difference constraints: a path that is too slow must hold a register.
 * After Leiserson and Saxe, "Retiming synchronous circuitry", Algorithmica 6, 1991.
 */
import type { Architecture } from '../../fabric/index.js';
import { shiftsFrom, type Circuit, type Signal, type Unit } from '../circuit/circuit.js';
import { isStateful, isTimeless, portsOf, slotsOf } from '../circuit/properties.js';
import { components } from '../components.js';
import type { Constraint } from './constraints.js';
import { possibleHomes } from './holds.js';
import type { Variables } from './variables.js';

export interface ClockOptions {
  readonly delays: Architecture['delays'];
  readonly periodNs: number;
  /** The guess at each wire's delay, and a bolder one inside recurrences, which the placer will keep together. */
  readonly wireNs: number;
  readonly recurrenceWireNs: number;
}

/** A point on the paths: a unit's inputs, a cell's result, or a basic cell's Y. */
interface Point {
  readonly variable: number;
  /** When a path that starts here leaves it. */
  start: number;
  readonly arcs: { readonly to: Point; readonly ns: number; readonly steps: number }[];
}

/** Wires to memory cells and ports are longer than those between neighbours by about this factor. */
const FAR = 1.5;

export function clockConstraints(circuit: Circuit, variables: Variables, options: ClockOptions): Constraint[] {
  const budget = options.periodNs - options.delays.register;
  const gaps = new Map<number, number>();
  for (const source of pointsOf(circuit, variables, options)) {
    const latest = new Map<Point, number[]>();
    const follow = (point: Point, ns: number, steps: number): void => {
      const seen = latest.get(point) ?? [];
      if (seen.some((other, fewer) => fewer <= steps && other >= ns)) return;
      seen[steps] = ns;
      latest.set(point, seen);
      if (ns > budget && (point.variable !== source.variable || steps > 0)) {
        const key = source.variable * variables.count + point.variable;
        gaps.set(key, Math.max(gaps.get(key) ?? -Infinity, 1 - steps));
      } else for (const arc of point.arcs) follow(arc.to, ns + arc.ns, steps + arc.steps);
    };
    follow(source, source.start, 0);
  }
  return [...gaps].map(([key, gap]) => ({ from: Math.floor(key / variables.count), to: key % variables.count, gap }));
}

/** Where paths enter and leave each unit. */
interface Points {
  readonly entries: ReadonlyMap<Unit, Point>;
  readonly exits: ReadonlyMap<Unit, Point>;
}

function pointsOf(circuit: Circuit, variables: Variables, options: ClockOptions): Point[] {
  const points = pointsOfUnits(variables, options.delays);
  addLinks(points, circuit, options.delays);
  addWires(points, circuit, variables, options);
  return [...points.entries.values(), ...points.exits.values()];
}

function pointsOfUnits({ inputs, outputs }: Variables, delays: Architecture['delays']): Points {
  const entries = new Map<Unit, Point>();
  const exits = new Map<Unit, Point>();
  for (const [unit, variable] of inputs) {
    const start = unit.kind === 'ring' || unit.kind === 'line' ? delays.registerRead : 0;
    const exit: Point = { variable: outputs.get(unit)!, start, arcs: [] };
    const isThrough = !isStateful(unit) && unit.kind !== 'load';
    entries.set(unit, { variable, start: 0, arcs: isThrough ? [{ to: exit, ns: 0, steps: 0 }] : [] });
    exits.set(unit, exit);
  }
  return { entries, exits };
}

function addLinks({ entries, exits }: Points, circuit: Circuit, delays: Architecture['delays']): void {
  const link = (from: Unit | undefined, to: Point): void => {
    if (from) entries.get(from)!.arcs.push({ to, ns: delays.link, steps: 0 });
  };
  for (const unit of circuit.all('basic')) {
    if (unit.carryIn === 'link') link(unit.lower, entries.get(unit)!);
    for (const side of ['lower', 'upper'] as const) if (shiftsFrom(unit, side)) link(unit[side], exits.get(unit)!);
  }
}

/** An arc's delay is that of its wire, of the multiplexers of a shared port, and of the unit that it enters. */
function addWires({ entries, exits }: Points, circuit: Circuit, variables: Variables, options: ClockOptions): void {
  const { delays } = options;
  const uses = circuit.uses();
  const component = recurrencesOf(circuit, variables);
  const sharing = new Map(portsOf(circuit).flatMap((port) => port.map((unit) => [unit, slotsOf(port).length])));
  for (const { signal, reader, steps } of variables.edges) {
    const entry = entries.get(reader)!;
    const source = (signal.unit.kind === 'basic' && signal.kind === 'flag' ? entries : exits).get(signal.unit);
    const isTight = source !== undefined && component[source.variable] === component[entry.variable];
    const hop = isTight ? options.recurrenceWireNs : options.wireNs;
    const wire = signal.unit === reader ? 0 : hop * (isFar(signal.unit) || isFar(reader) ? FAR : 1);
    const multiplexers = Math.ceil(Math.log2(sharing.get(reader) ?? 1)) * (delays.basic + hop);
    const takesCell = reader.kind === 'delay' && possibleHomes(reader, uses).length === 0;
    const ns = wire + multiplexers + (takesCell ? delays.basic : delayOf(reader, delays));
    source?.arcs.push({ to: entry, ns, steps });
    entry.start = Math.max(entry.start, ns + timelessDelay(signal, variables.interval, options));
  }
}

function isFar(unit: Unit): boolean {
  return 'store' in unit ? unit.store.cell === 'memory' : ['take', 'emit', 'load', 'store', 'done'].includes(unit.kind);
}

function delayOf(unit: Unit, delays: Architecture['delays']): number {
  if (unit.kind === 'basic') return unit.added?.delay ?? delays.basic;
  if (unit.kind === 'multiplier') return delays.multiplier;
  if (unit.kind === 'read' && unit.store.cell === 'memory') return delays.memoryRead;
  return unit.kind === 'read' || unit.kind === 'table' ? delays.registerRead : 0;
}

/** A timeless signal is read from a register cell in the cycle of its use, and `valid` may pass a gate as well. */
function timelessDelay({ unit }: Signal, interval: number, { delays, wireNs }: ClockOptions): number {
  if (!isTimeless(unit)) return 0;
  return delays.registerRead + (interval > 1 ? delays.basic + wireNs : 0);
}

/** Numbers the variables so that two are equal where each depends on the other. */
export function recurrencesOf(circuit: Circuit, { inputs, outputs, edges, count }: Variables): Int32Array {
  const sources = Array.from({ length: count }, (): number[] => []);
  const depends = (to: number | undefined, from: number | undefined): void => {
    if (to !== undefined && from !== undefined) sources[to].push(from);
  };
  for (const { signal, reader } of edges) depends(inputs.get(reader), outputs.get(signal.unit));
  for (const [unit, variable] of inputs) depends(outputs.get(unit), variable);
  for (const write of circuit.all('write')) {
    for (const read of circuit.all('read')) {
      if (read.store.key === write.store.key) depends(inputs.get(read), inputs.get(write));
    }
  }
  const component = new Int32Array(count);
  components(sources.keys(), (variable) => sources[variable]).forEach((members, index) =>
    members.forEach((member) => (component[member] = index)),
  );
  return component;
}
