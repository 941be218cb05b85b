import { deviceOf, PRESETS, type Architecture, type Device } from '../../../fabric/index.js';
import { checkLegality, toConfiguration, type Layout } from '../../../mapper/layout/index.js';
import type { Netlist } from '../../../mapper/netlist.js';

export const ARAM = deviceOf(PRESETS.aram);
export const SMALL = { basic: 20, multiplier: 2, register: 6, memory: 2 };
export const MEDIUM = { basic: 45, multiplier: 6, register: 14, memory: 4 };
export const DENSE = { basic: 80, multiplier: 12, register: 25, memory: 6 };

/** An array of just these rows. */
export function floor(tile: string[], changes: Partial<Architecture> = {}): Device {
  return deviceOf({ ...PRESETS.aram, name: 'custom', tile, repeats: { x: 1, y: 1, mirror: false }, ...changes });
}

export function faultsOf(netlist: Netlist, layout: Layout, device: Device): string[] {
  return checkLegality(netlist, layout.placement, toConfiguration(netlist, layout, device), device);
}
