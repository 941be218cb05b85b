/** The input stage of grid-search.ara: puts samples in the order in which `scan` takes them. */
import { type InputPort, type KernelHandle, type Machine, packItems } from '../../contexts/index.js';
import { type Block, clamp, type Match, type Luma, type Vector } from './picture.js';

/** The candidates are the centre, and the multiples of `candidateStride` from `-range` to below `range` around it. */
export interface Grid {
  readonly centre: Vector;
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

/** Candidates of one row of the grid, as far apart as a tile's samples. */
interface Sweep {
  readonly dx: Run;
  readonly dy: number;
  readonly firstRank: number;
}

const TILE_SIDE = 4;
const CENTRE_RANK = 0;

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

/** A growing stream of words, each a column of up to four pixels. */
export class ColumnStream {
  private bytes = new Uint8Array(1 << 12);
  private length = 0;

  constructor(
    private readonly machine: Machine,
    private readonly port: InputPort,
  ) {}

  /** Positions in both runs are `spacing` apart. A column's spare lanes are 0. */
  append({ width, height, pixels }: Luma, columns: Run, rows: Run, spacing: number): void {
    const end = this.length + TILE_SIDE * columns.count;
    if (end > this.bytes.length) this.grow(2 * end);
    const { bytes } = this;
    for (let lane = 0; lane < TILE_SIDE; lane++) {
      const row = width * clamp(rows.first + lane * spacing, 0, height - 1);
      for (let to = this.length + lane, x = columns.first; to < end; to += TILE_SIDE, x += spacing) {
        bytes[to] = lane < rows.count ? pixels[row + clamp(x, 0, width - 1)] : 0;
      }
    }
    this.length = end;
  }

  /** Hands what was appended to the next launch, pays for gathering it, and starts afresh. */
  send(): void {
    this.machine.charge('process', this.length);
    this.port.bind(this.bytes, 0, this.length);
    this.length = 0;
  }

  private grow(size: number): void {
    const bytes = new Uint8Array(size);
    bytes.set(this.bytes);
    this.bytes = bytes;
  }
}

/** Ranks are in raster order after the centre's, which so wins ties. */
class Ranking {
  /** The grid has this many candidates each way, and starts this far before the centre. */
  readonly side: number;
  private readonly lead: number;

  constructor(private readonly grid: Grid) {
    const before = Math.floor(grid.range / grid.candidateStride);
    this.side = before + Math.ceil(grid.range / grid.candidateStride);
    this.lead = before * grid.candidateStride;
  }

  sweeps(spacing: number): Sweep[] {
    const { centre, candidateStride } = this.grid;
    const sweeps: Sweep[] = [{ dx: { first: centre.dx, count: 1 }, dy: centre.dy, firstRank: CENTRE_RANK }];
    const runs = runsOf(this.side * candidateStride, candidateStride, spacing);
    for (let row = 0; row < this.side; row++) {
      for (const { first, count } of runs) {
        const firstRank = 1 + row * this.side + first / candidateStride;
        const { dx, dy } = this.vectorOf(firstRank);
        sweeps.push({ dx: { first: dx, count }, dy, firstRank });
      }
    }
    return sweeps;
  }

  vectorOf(rank: number): Vector {
    const { centre, candidateStride } = this.grid;
    if (rank === CENTRE_RANK) return centre;
    const [column, row] = [(rank - 1) % this.side, Math.floor((rank - 1) / this.side)];
    return { dx: centre.dx - this.lead + column * candidateStride, dy: centre.dy - this.lead + row * candidateStride };
  }
}

function tilesOf({ x, y, width, height }: Block, sampleStride: number, spacing: number): Tile[] {
  const along = (start: number, length: number): Run[] =>
    runsOf(length, sampleStride, spacing, TILE_SIDE).map(({ first, count }) => ({ first: start + first, count }));
  return along(y, height).flatMap((rows) => along(x, width).map((columns) => ({ columns, rows })));
}

export class GridScanner {
  private readonly kernel: KernelHandle;
  private readonly current: ColumnStream;
  private readonly reference: ColumnStream;
  /** Passes depend on the shapes of the block and the grid, and not on where those lie. */
  private readonly passesByShape = new Map<string, Uint8Array>();

  constructor(machine: Machine) {
    this.kernel = machine.kernel('scan');
    this.current = new ColumnStream(machine, this.kernel.input('current'));
    this.reference = new ColumnStream(machine, this.kernel.input('reference'));
  }

  scan(current: Luma, reference: Luma, block: Block, grid: Grid): Match {
    const { kernel } = this;
    const spacing = Math.max(grid.sampleStride, grid.candidateStride);
    const ranking = new Ranking(grid);
    const [sweeps, tiles] = [ranking.sweeps(spacing), tilesOf(block, grid.sampleStride, spacing)];

    for (const { dx, dy } of sweeps) {
      for (const { columns, rows } of tiles) {
        const first = columns.first - (TILE_SIDE - columns.count) * spacing;
        const passing = { first: first + dx.first, count: dx.count + TILE_SIDE - 1 };
        this.current.append(current, { first, count: TILE_SIDE }, rows, spacing);
        this.reference.append(reference, passing, { first: rows.first + dy, count: rows.count }, spacing);
      }
    }
    this.current.send();
    this.reference.send();
    const shape = [block.width, block.height, grid.range, grid.sampleStride, grid.candidateStride].join();
    if (!this.passesByShape.has(shape)) this.passesByShape.set(shape, this.packPasses(sweeps, tiles));
    kernel.input('passes').bind(this.passesByShape.get(shape)!);
    kernel.param('rank_stride').set(spacing / grid.candidateStride);
    kernel.run();

    const vector = ranking.vectorOf(kernel.result('rank').get());
    return { ...vector, sad: kernel.result('sad').get(), points: Math.max(1, ranking.side ** 2) };
  }

  private packPasses(sweeps: readonly Sweep[], tiles: readonly Tile[]): Uint8Array {
    const passes = sweeps.flatMap(({ dx, firstRank }) =>
      tiles.map(({ columns }, index) => ({
        first_rank: firstRank,
        last_step: dx.count + TILE_SIDE - 1,
        unused: Array.from({ length: TILE_SIDE - 1 }, (_, column) => column < TILE_SIDE - columns.count),
        first_tile: index === 0,
        last_tile: index === tiles.length - 1,
      })),
    );
    return packItems(this.kernel.input('passes').layout, passes);
  }
}
