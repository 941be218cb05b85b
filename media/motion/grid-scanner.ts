/** The host's side of `scan`: it cuts a block into tiles, and a grid of candidates into sweeps. */
import { type Machine, packItems } from '../../contexts/index.js';
import { launch } from '../hosts/launch.js';
import type { Surface } from './frame-store.js';
import { type Block, type Match, type Vector, ZERO } from './picture.js';
import { WORD_BYTES, wordAt } from './stacks.js';

/** The candidates are the centre, and the multiples of `candidateStride` from `-range` to below `range` around it. */
export interface Grid {
  readonly range: number;
  readonly candidateStride: number;
  /** The distance between a block's samples. */
  readonly sampleStride: number;
}

/** Evenly spaced positions. */
interface Run {
  readonly first: number;
  readonly count: number;
}

/** Samples of a block that the array holds at once. */
interface Tile {
  readonly columns: Run;
  readonly rows: Run;
}

/** A candidate's place in its grid. Rows count from 1, and the centre has row 0 to itself, so that it wins ties. */
interface Place {
  readonly column: number;
  readonly row: number;
}

/** Candidates of one row of the grid, as far apart as a tile's samples. */
interface Sweep {
  readonly dx: Run;
  readonly dy: number;
  readonly first: Place;
}

const TILE_SIDE = 4;
const CENTRE: Place = { column: 0, row: 0 };
const [FIRST_TILE, LAST_TILE] = [4, 8];
/** A pass loads its tile, and then all but one column of the reference, before its first candidate. */
const LEAD_STEPS = 2 * TILE_SIDE - 1;

/** Deals the multiples of `stride` below `length` into runs whose members lie `spacing` apart. */
function runsOf(length: number, stride: number, spacing: number, longest = length): Run[] {
  const runs: Run[] = [];
  for (let phase = 0; phase < spacing; phase += stride) {
    for (let first = phase; first < length; first += longest * spacing) {
      runs.push({ first, count: Math.min(longest, Math.ceil((length - first) / spacing)) });
    }
  }
  return runs;
}

/** Vectors start from the grid's centre. */
class Candidates {
  /** The grid has this many candidates each way, and starts this far before the centre. */
  readonly side: number;
  private readonly lead: number;

  constructor(private readonly grid: Grid) {
    const before = Math.floor(grid.range / grid.candidateStride);
    this.side = before + Math.ceil(grid.range / grid.candidateStride);
    this.lead = before * grid.candidateStride;
  }

  /** The nearest rows come first: the sooner a good match is found, the more of the others are given up. */
  sweeps(spacing: number): Sweep[] {
    const { candidateStride } = this.grid;
    const sweeps: Sweep[] = [{ dx: { first: 0, count: 1 }, dy: 0, first: CENTRE }];
    const runs = runsOf(this.side * candidateStride, candidateStride, spacing);
    for (let row = 1; row <= this.side; row++) {
      for (const { first, count } of runs) {
        const place = { column: first / candidateStride, row };
        const { dx, dy } = this.vectorOf(place);
        sweeps.push({ dx: { first: dx, count }, dy, first: place });
      }
    }
    return sweeps.sort((a, b) => Math.abs(a.dy) - Math.abs(b.dy));
  }

  vectorOf({ column, row }: Place): Vector {
    const { candidateStride } = this.grid;
    if (row === CENTRE.row) return ZERO;
    return { dx: column * candidateStride - this.lead, dy: (row - 1) * candidateStride - this.lead };
  }
}

/** The distance between the samples of a tile. */
function spacingOf({ sampleStride, candidateStride }: Grid): number {
  return Math.max(sampleStride, candidateStride);
}

function tilesOf({ width, height }: Block, grid: Grid): Tile[] {
  const along = (length: number): Run[] => runsOf(length, grid.sampleStride, spacingOf(grid), TILE_SIDE);
  return along(height).flatMap((rows) => along(width).map((columns) => ({ columns, rows })));
}

/** Searches one grid round block after block. The two planes have the same pitch, and the grid's spacing. */
export class GridScanner {
  private readonly candidates: Candidates;
  private readonly spacing: number;
  private readonly columnStride: number;
  private readonly sweeps: Uint8Array;
  private loaded?: { readonly shape: Block; readonly tiles: number };

  constructor(
    private readonly machine: Machine,
    private readonly grid: Grid,
    private readonly current: Surface,
    private readonly reference: Surface,
  ) {
    this.candidates = new Candidates(grid);
    this.spacing = spacingOf(grid);
    this.columnStride = this.spacing / grid.candidateStride;
    const sweeps = this.candidates.sweeps(this.spacing).map(({ dx, dy, first }, index, all) => ({
      offset: this.bytesTo(dx.first - TILE_SIDE * this.spacing, dy),
      start: { ...first, column: (first.column - LEAD_STEPS * this.columnStride) & 0xff },
      more: index < all.length - 1,
      last_step: LEAD_STEPS + dx.count - 1,
    }));
    this.sweeps = packItems(machine.kernel('scan').input('sweeps').layout, sweeps);
  }

  scan(block: Block, centre: Vector): Match {
    const { candidates, spacing, sweeps } = this;
    const kernel = this.machine.kernel('scan');
    this.machine.charge('job', 1);
    const { result } = launch(
      kernel,
      { sweeps },
      {
        current: wordAt(this.current, block.x, block.y),
        centre: wordAt(this.reference, block.x + centre.dx, block.y + centre.dy),
        tiles: this.loadTiles(block),
        stride: WORD_BYTES * spacing,
        column_stride: this.columnStride,
      },
    );
    const { dx, dy } = candidates.vectorOf({ column: result('winner.column'), row: result('winner.row') });
    return { dx: centre.dx + dx, dy: centre.dy + dy, sad: result('sad'), points: Math.max(1, candidates.side ** 2) };
  }

  /** Tiles depend on a block's shape, and not on where it lies. Gives how many there are. */
  private loadTiles(shape: Block): number {
    const { machine, loaded } = this;
    if (loaded?.shape.width === shape.width && loaded.shape.height === shape.height) return loaded.tiles;
    const tiles = tilesOf(shape, this.grid);
    const spare = ({ count }: Run): number => TILE_SIDE - count;
    const offsets = tiles.map(({ columns, rows }) =>
      this.bytesTo(columns.first - spare(columns) * this.spacing, rows.first),
    );
    machine.buffer('tile_offsets').write(offsets);
    const kinds = tiles.map(
      ({ columns }, index) =>
        spare(columns) + (index === 0 ? FIRST_TILE : 0) + (index === tiles.length - 1 ? LAST_TILE : 0),
    );
    machine.buffer('tile_kinds').write(kinds);
    machine.buffer('row_masks').write(tiles.map(({ rows }) => 256 ** (rows.count - 1) - 1));
    this.loaded = { shape, tiles: tiles.length };
    return tiles.length;
  }

  private bytesTo(dx: number, dy: number): number {
    return dy * this.current.pitch + WORD_BYTES * dx;
  }
}
