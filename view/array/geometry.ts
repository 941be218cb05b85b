/**
 * Where sites and lines lie in the drawing. A line crosses the gap between two sites, and a site's switches join the
 * ends of its lines beneath its cell. Word tracks lie in the middle of a side, with flag lines outside them.
 */
import { EAST, NONE, NORTH, SOUTH, WEST, type Device, type Side } from '../../fabric/device.js';
import type { Net } from '../../mapper/netlist.js';
import { centreOf, type Box, type Point } from '../drawing.js';

export const SITE = { width: 66, height: 38 };
export const GAP = 22;

/** One end of a line: on the edge of a site, or outside the array, where `site` is NONE. */
export interface LineEnd extends Point {
  readonly site: number;
}

export interface LineShape {
  /** The side of the first end's site on which the line lies. */
  readonly side: Side;
  readonly ends: readonly [LineEnd, LineEnd];
}

export function isUpright(side: Side): boolean {
  return side === NORTH || side === SOUTH;
}

export function siteBox(device: Device, site: number): Box {
  return { x: device.siteX(site) * (SITE.width + GAP), y: device.siteY(site) * (SITE.height + GAP), ...SITE };
}

/** The least box that holds both, the first lying above and to the left. */
export function spanning(first: Box, last: Box): Box {
  return { x: first.x, y: first.y, width: last.x + last.width - first.x, height: last.y + last.height - first.y };
}

export function cellBox(device: Device, cell: number): Box {
  const { sites } = device.cells[cell];
  return spanning(siteBox(device, sites[0]), siteBox(device, sites.at(-1)!));
}

export function arrayBox(device: Device): Box {
  return spanning(siteBox(device, 0), siteBox(device, device.siteCount - 1));
}

export function lineShape(device: Device, kind: Net['kind'], line: number): LineShape {
  const { site, side, track } = kind === 'word' ? device.wordLinePlace(line) : device.flagLinePlace(line);
  const { wordTracks, flagTracks } = device;
  const lanes = wordTracks + 2 * flagTracks;
  const flagLane = side === EAST || side === SOUTH ? track : lanes - 1 - track;
  const across = ((kind === 'word' ? flagTracks + track : flagLane) + 0.5) / lanes - 0.5;
  const outwards = side === NORTH || side === WEST ? -1 : 1;
  const centre = centreOf(siteBox(device, site));
  const at = (beyond: number): Point =>
    isUpright(side)
      ? { x: centre.x + across * SITE.width * 0.85, y: centre.y + outwards * (SITE.height / 2 + beyond) }
      : { x: centre.x + outwards * (SITE.width / 2 + beyond), y: centre.y + across * SITE.height };
  const neighbour = device.neighbour(site, side);
  return {
    side,
    ends: [
      { ...at(0), site },
      { ...at(neighbour === NONE ? 1.3 * GAP : GAP), site: neighbour },
    ],
  };
}
