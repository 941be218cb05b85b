/** An architecture's area and leakage, added up from the table's parts. */
import type { Architecture } from '../architecture.js';
import { deviceOf, type Device } from '../device.js';
import { cacheStorage } from '../system/storage-size.js';
import type { System } from '../system/system.js';
import { partAt } from './curves.js';
import { GROUPS, inventoryOf, type Group, type Item } from './inventory.js';
import { OSU018 } from './osu018.js';
import type { SiliconTable } from './table.js';

export interface Silicon {
  /** The library that this is an estimate for. */
  readonly process: string;
  readonly mm2: number;
  /** In mm². The cells come without their `pins`. `metal` is the room that the tracks need beyond that of the gates. */
  readonly breakdown: Readonly<Record<Group | 'metal', number>>;
  readonly leakageMW: number;
  readonly flipFlops: number;
  /** The side of a mean site, and so the length of a line. */
  readonly siteUm: number;
}

const UM2_IN_MM2 = 1e6;
const NW_IN_MW = 1e6;
/** Two links, one each way, of a byte and a carry. */
const LINK_WIRES = 18;

export function siliconOf(architecture: Architecture, table: SiliconTable = OSU018): Silicon {
  const device = deviceOf(architecture);
  const items = inventoryOf(device);
  const areaOf = (groups: readonly Group[]): number =>
    total(
      table,
      'um2',
      items.filter(([group]) => groups.includes(group)),
    );
  const gatesOfSite = areaOf(GROUPS.filter((group) => group !== 'ports')) / device.siteCount;
  const siteUm = Math.max(Math.sqrt(gatesOfSite), wiresAcross(device) * table.wires.pitchUm);
  const metal = device.siteCount * (siteUm ** 2 - gatesOfSite);
  const areas = [...GROUPS.map((group) => [group, areaOf([group])] as const), ['metal', metal] as const];
  return {
    process: table.process,
    mm2: toMm2(areaOf(GROUPS) + metal),
    breakdown: Object.fromEntries(areas.map(([group, um2]) => [group, toMm2(um2)])) as Silicon['breakdown'],
    leakageMW: total(table, 'nW', items) / NW_IN_MW,
    flipFlops: Math.round(total(table, 'flipFlops', items)),
    siteUm,
  };
}

/** A system's cache is built of flip-flops, as the memory cells are. */
export function cacheMm2(system: System, table: SiliconTable = OSU018): number {
  const { dataBits, tagBits } = cacheStorage(system);
  const { size, um2 } = table.parts.memory.at(-1)!;
  return toMm2(((dataBits + tagBits) * um2) / (8 * size));
}

export function total(table: SiliconTable, of: 'um2' | 'nW' | 'flipFlops', items: readonly Item[]): number {
  return items.reduce((sum, [, count, part, size]) => sum + count * partAt(table, part, size)[of], 0);
}

/** Those that cross one side of a site, on one layer. A word line is one wire each way for each bit. */
function wiresAcross({ wordTracks, flagTracks }: Device): number {
  return 2 * (8 * wordTracks + flagTracks) + LINK_WIRES;
}

/** To the nearest µm². */
function toMm2(um2: number): number {
  return Math.abs(Math.round(um2)) / UM2_IN_MM2;
}
