/** Reflects a laid-out context into the other parts of the array. No path changes its length, so the clock stays. */
import { EAST, opposite, range, WEST, type Device, type LinePlace } from '../../../fabric/device.js';
import type { Layout } from '../../../mapper/layout/index.js';
import type { NetId, Netlist } from '../../../mapper/netlist.js';
import type { DebugContext } from '../../image/program.js';
import { reflectCell, type Reflection, reflectionOf, reflectSite } from './parts.js';

type Placed = DebugContext & { readonly sites?: readonly number[] };

/** The contexts of the first part, each followed by its twins in the others. */
export function inEveryPart<T extends Placed>(contexts: readonly T[], device: Device, copies: number): T[] {
  if (copies === 1) return [...contexts];
  return contexts.flatMap((context) =>
    range(copies).map((copy) => {
      const reflection = reflectionOf(copy);
      const sites = context.sites!.map((site) => reflectSite(device, site, reflection)).sort((a, b) => a - b);
      const layout = reflectLayout(context.layout, context.netlist, device, reflection);
      return { ...context, layout, sites, copy, isTwin: copy > 0 };
    }),
  );
}

function reflectLayout(layout: Layout, { nets }: Netlist, device: Device, reflection: Reflection): Layout {
  const siteOf = (site: number): number => reflectSite(device, site, reflection);
  const placeOf = ({ site, side, track }: LinePlace): Parameters<Device['wordLine']> => {
    const turns = side === EAST || side === WEST ? reflection.x : reflection.y;
    return [siteOf(site), turns ? opposite(side) : side, track];
  };
  const lineOf = (net: NetId, line: number): number =>
    nets[net].kind === 'word'
      ? device.wordLine(...placeOf(device.wordLinePlace(line)))
      : device.flagLine(...placeOf(device.flagLinePlace(line)));
  return {
    ...layout,
    placement: layout.placement.map((cell) => reflectCell(device, cell, reflection)),
    routes: layout.routes.map(({ driver, steps, sinks }, net) => ({
      driver,
      steps: steps.map((step) => ({
        ...step,
        line: lineOf(net, step.line),
        ...(step.through !== undefined && { through: siteOf(step.through) }),
      })),
      sinks: sinks.map(({ terminal, line }) => ({ terminal, line: lineOf(net, line) })),
    })),
    ports: layout.ports.map((port) => ({ ...port, line: lineOf(port.net, port.line) })),
    wiringOnly: layout.wiringOnly.map(siteOf),
    congestion: layout.congestion.map((_, site) => layout.congestion[siteOf(site)]),
  };
}
