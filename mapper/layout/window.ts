/**
 * Where the first annealing works: a rectangle in one corner of the region, about twice as large as the circuit.
 *
 * In a corner both kinds of port are near, however large the array is, and the time depends on the circuit alone.
 */
import { byKind, CELL_KINDS, type CellCounts } from '../../fabric/cell-counts.js';
import type { CellKind } from '../../fabric/cells.js';
import type { DeviceCell } from '../../fabric/device.js';
import { HOST_EDGE, MEMORY_EDGE, type Grid } from './grid.js';
import type { SlotsOfKind } from './slots.js';

/** Slots in the window for each cell. */
const ROOM: CellCounts = { basic: 2, multiplier: 1.3, register: 1.5, memory: 1 };
/** Even the smallest circuit gets this many sites along each side. */
const SMALLEST_SIDE = 8;

/** The slots of `available` in the best window that also covers the `pinned` ones. */
export function cornerWindow(
  grid: Grid,
  available: SlotsOfKind,
  needed: CellCounts,
  pinned: readonly number[],
): SlotsOfKind {
  const { device, region } = grid;
  const extremes = (values: number[]): number[] => [Math.min(...values), Math.max(...values)];
  const corners = extremes(region.map((site) => device.siteY(site))).flatMap((y) =>
    extremes(region.map((site) => device.siteX(site))).map((x) => ({ x, y })),
  );
  const windows = corners.map((corner) => {
    const ring = (slot: number): number => ringOf(device.cells[slot], corner);
    const ringThatHolds = (kind: CellKind): number => {
      const rings = available[kind].map(ring).sort((a, b) => a - b);
      return rings[Math.min(rings.length, Math.ceil(needed[kind] * ROOM[kind])) - 1] ?? 0;
    };
    const side = Math.max(SMALLEST_SIDE, ...CELL_KINDS.map(ringThatHolds), ...pinned.map(ring));
    const vertex = grid.vertex(device.site(corner.x, corner.y));
    const toPorts = [HOST_EDGE, MEMORY_EDGE].map((edge) => grid.distancesTo(grid.edgeSlot(edge))[vertex]);
    const slots = byKind((kind) => available[kind].filter((slot) => ring(slot) <= side));
    return { slots, cost: side + toPorts[0] + toPorts[1] };
  });
  return windows.reduce((best, window) => (window.cost < best.cost ? window : best)).slots;
}

/** The side of the smallest square at `corner` that holds the cell's first site. */
function ringOf(cell: DeviceCell, corner: { x: number; y: number }): number {
  return 1 + Math.max(Math.abs(cell.x - corner.x), Math.abs(cell.y - corner.y));
}
