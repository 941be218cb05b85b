/** The cells that an array has, and what the mapper pays for each. */
import type { CellCounts } from '../fabric/cell-counts.js';
import { deviceOf, type Architecture, type CellKind } from '../fabric/index.js';

/** What one cell of each kind costs; Infinity where the array has none. */
export type Prices = Readonly<Record<CellKind, number>>;

export function cellsOf(architecture: Architecture): CellCounts {
  const { basic, multiplier, register, memory } = deviceOf(architecture).cellsOfKind;
  return { basic: basic.length, multiplier: multiplier.length, register: register.length, memory: memory.length };
}

/** Cells cost their area. */
export function pricesOf(available: CellCounts): Prices {
  const price = (kind: CellKind, cost: number): number => (available[kind] > 0 ? cost : Infinity);
  return { basic: 1, multiplier: price('multiplier', 1), register: price('register', 1), memory: price('memory', 4) };
}
