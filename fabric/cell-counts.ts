/** Numbers of cells, by kind. */
import type { CellFunction, CellKind } from './cells.js';

export type CellCounts = Readonly<Record<CellKind, number>>;

export const CELL_KINDS: readonly CellKind[] = ['basic', 'multiplier', 'register', 'memory'];

const SITES_OF_MEMORY_CELL = 4;

export function byKind<T>(value: (kind: CellKind) => T): Record<CellKind, T> {
  return Object.fromEntries(CELL_KINDS.map((kind) => [kind, value(kind)])) as Record<CellKind, T>;
}

export function countCells(cells: readonly { readonly fn: CellFunction }[]): CellCounts {
  return byKind((kind) => cells.filter(({ fn }) => fn.kind === kind).length);
}

export function areaOf({ basic, multiplier, register, memory }: CellCounts): number {
  return basic + multiplier + register + SITES_OF_MEMORY_CELL * memory;
}
