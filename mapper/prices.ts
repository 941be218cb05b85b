/** The cells that an array has, and what the mapper pays for each. */
import { byKind, type CellCounts } from '../fabric/cell-counts.js';
import { deviceOf, type Architecture, type CellKind } from '../fabric/index.js';

/** What one cell of each kind costs; Infinity where the array has none. */
export type Prices = Readonly<Record<CellKind, number>>;

export function cellsOf(architecture: Architecture): CellCounts {
  const { cellsOfKind } = deviceOf(architecture);
  return byKind((kind) => cellsOfKind[kind].length);
}

/** Cells cost their area. */
export function pricesOf(available: CellCounts): Prices {
  const price = (kind: CellKind, cost: number): number => (available[kind] > 0 ? cost : Infinity);
  return { basic: 1, multiplier: price('multiplier', 1), register: price('register', 1), memory: price('memory', 4) };
}
