/** Repeats an architecture's tile, and groups its sites into cells. */
import type { CellKind } from './cells.js';

const KIND_OF_LETTER: Readonly<Record<string, CellKind>> = {
  B: 'basic',
  X: 'multiplier',
  R: 'register',
  M: 'memory',
};

export interface Tiling {
  readonly tile: readonly string[];
  readonly repeats: { readonly x: number; readonly y: number; readonly mirror: boolean };
}

export interface PlannedCell {
  readonly kind: CellKind;
  /** Its top left site. */
  readonly x: number;
  readonly y: number;
  /** One site, or a memory cell's four in reading order. */
  readonly sites: readonly number[];
}

export interface FloorPlan {
  /** One letter a site. */
  readonly rows: readonly string[];
  /** In reading order. */
  readonly cells: readonly PlannedCell[];
  /** The first memory site that belongs to no 2 × 2 block. */
  readonly stray?: { readonly x: number; readonly y: number };
}

export function floorPlan({ tile, repeats }: Tiling): FloorPlan {
  const repeat = <T>(items: readonly T[], times: number): T[] =>
    Array.from({ length: times }, (_, copy) => (repeats.mirror && copy % 2 ? items.toReversed() : items)).flat();
  const rows = repeat(tile, repeats.y).map((row) => repeat([...row], repeats.x).join(''));
  const width = rows[0].length;
  const letters = rows.join('');
  const taken = new Set<number>();
  const cells: PlannedCell[] = [];
  for (let site = 0; site < letters.length; site++) {
    if (taken.has(site)) continue;
    const [x, y] = [site % width, Math.floor(site / width)];
    const kind = KIND_OF_LETTER[letters[site]];
    const sites = kind === 'memory' ? [site, site + 1, site + width, site + width + 1] : [site];
    if (kind === 'memory' && (x + 1 === width || sites.some((part) => letters[part] !== 'M' || taken.has(part)))) {
      return { rows, cells, stray: { x, y } };
    }
    sites.forEach((part) => taken.add(part));
    cells.push({ kind, x, y, sites });
  }
  return { rows, cells };
}
