/**
 * Cuts the array into halves or quarters that are mirror images, for a program with `PROGRAM_COPIES`. Each part has a
 * corner, and so both kinds of port. The program is laid out once, in the top left one.
 */
import type { Architecture } from '../../../fabric/architecture.js';
import { deviceOf, range, type Device, type DeviceCell } from '../../../fabric/device.js';

/** How a part lies to the first. */
export interface Reflection {
  readonly x: boolean;
  readonly y: boolean;
}

/** Left and right, then the same below. */
export function reflectionOf(copy: number): Reflection {
  return { x: copy % 2 === 1, y: copy >= 2 };
}

export function reflectSite(device: Device, site: number, reflection: Reflection): number {
  const [x, y] = [device.siteX(site), device.siteY(site)];
  return device.site(reflection.x ? device.width - 1 - x : x, reflection.y ? device.height - 1 - y : y);
}

export function reflectCell(device: Device, cell: number, reflection: Reflection): number {
  return device.siteCell[reflectSite(device, device.cells[cell].sites[0], reflection)];
}

export interface FirstPart {
  /** Its sites, unless it is the whole array. */
  readonly region?: readonly number[];
  /** An array of its size, for the mapper to fit kernels to. */
  readonly architecture: Architecture;
}

/** Undefined unless the cuts run between tiles, through no cell, and leave mirror images. */
export function firstPart(architecture: Architecture, copies: number): FirstPart | undefined {
  if (copies === 1) return { architecture };
  const device = deviceOf(architecture);
  const [across, down] = [2, copies / 2];
  const repeats = { ...architecture.repeats, x: architecture.repeats.x / across, y: architecture.repeats.y / down };
  const isInside = (site: number): boolean =>
    device.siteX(site) < device.width / across && device.siteY(site) < device.height / down;
  const hasImages = ({ id, kind, sites }: DeviceCell): boolean =>
    sites.every(isInside) &&
    range(copies).every((copy) => device.cells[reflectCell(device, id, reflectionOf(copy))].kind === kind);
  const own = device.cells.filter(({ sites }) => sites.some(isInside));
  if (!Number.isInteger(repeats.x) || !Number.isInteger(repeats.y) || !own.every(hasImages)) return undefined;
  const name = `1/${copies} of ${architecture.name}`;
  return { region: range(device.siteCount).filter(isInside), architecture: { ...architecture, name, repeats } };
}
