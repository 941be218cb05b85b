/** Turns the router's working form into a `Layout`. */
import { range, SIDES, type Device } from '../../fabric/device.js';
import type { NetId, Netlist } from '../netlist.js';
import type { Outcome } from './negotiate.js';
import { recordBoxes, type Tree } from './router.js';
import type { Task } from './task.js';
import { isCellPin, portPinName } from './terminals.js';
import type { BoundPort, Conflict, Layout, Route } from './types.js';

export function describeLayout(task: Task, { slotOf, trees }: Outcome): Layout {
  const { circuit, timing } = task;
  const { netlist } = circuit;
  const { device } = task.grid;
  const placement = [...slotOf.subarray(0, circuit.cellCount)];
  const routes = trees.map((tree, net) => describeRoute(task, tree, net));
  const users = { word: lineUsers(netlist, routes, 'word'), flag: lineUsers(netlist, routes, 'flag') };
  recordBoxes(trees, timing.boxes);
  const periodNs = timing.analyse();
  return {
    placement,
    routes,
    ports: routes.flatMap((route, net) => boundPorts(netlist, route, net)),
    wiringOnly: wiringOnly(device, placement, routes),
    congestion: range(device.siteCount).map((site) => takenShare(device, site, users.word)),
    criticalPath: timing.criticalPath(),
    periodNs,
    fmaxMHz: 1000 / periodNs,
    conflicts: (['word', 'flag'] as const).flatMap((kind) =>
      [...users[kind]].flatMap(([line, nets]): Conflict[] => (nets.length > 1 ? [{ kind, line, nets }] : [])),
    ),
  };
}

function describeRoute({ circuit, grid }: Task, { steps, taps }: Tree, net: NetId): Route {
  const { driver, sinks } = circuit.terminals[net];
  const firstLine = circuit.isFlag[net] ? grid.device.wordLineCount : 0;
  return {
    driver,
    steps: steps.map(({ line, parent, from }) => ({
      line: line - firstLine,
      ...(parent && { from: steps.indexOf(parent), through: grid.site(from) }),
    })),
    sinks: sinks.map((terminal, sink) => ({ terminal, line: taps[sink]!.line - firstLine })),
  };
}

function boundPorts(netlist: Netlist, { driver, steps, sinks }: Route, net: NetId): BoundPort[] {
  const pins = steps.length === 0 ? [] : [{ terminal: driver, line: steps[0].line }, ...sinks];
  return pins.flatMap(({ terminal, line }) =>
    isCellPin(terminal) ? [] : [{ ...terminal, name: portPinName(netlist, terminal), net, line }],
  );
}

function lineUsers({ nets }: Netlist, routes: readonly Route[], kind: Conflict['kind']): Map<number, NetId[]> {
  const users = new Map<number, NetId[]>();
  routes.forEach(({ steps }, net) => {
    if (nets[net].kind === kind) for (const { line } of steps) users.set(line, [...(users.get(line) ?? []), net]);
  });
  return users;
}

function wiringOnly(device: Device, placement: readonly number[], routes: readonly Route[]): number[] {
  const busy = new Set(placement);
  const crossed = new Set(routes.flatMap(({ steps }) => steps.map(({ through }) => through)));
  return range(device.siteCount).filter((site) => crossed.has(site) && !busy.has(device.siteCell[site]));
}

function takenShare(device: Device, site: number, taken: ReadonlyMap<number, unknown>): number {
  const lines = SIDES.flatMap((side) => range(device.wordTracks).map((track) => device.wordLine(site, side, track)));
  return lines.filter((line) => taken.has(line)).length / lines.length;
}
