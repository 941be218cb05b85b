/**
 * Shares the array's blocks among stages and the two copies of each buffer between them, by simulated annealing.
 *
 * A stage runs on its own blocks together with those of one copy of its buffers, so each of its two such regions must
 * be compact, hold its cells, and reach the edges that its ports need.
 */
import type { CellCounts } from '../../../fabric/cell-counts.js';
import type { CellKind } from '../../../fabric/index.js';
import type { Random } from '../../../mapper/layout/random.js';
import type { Block } from './blocks.js';

export interface StageNeeds {
  /** Its memory cells are those that no other stage uses. */
  readonly cells: CellCounts;
  /** The doubled buffers that it uses. */
  readonly buffers: readonly number[];
  /** Sites along each kind of edge. */
  readonly hostEdge: number;
  readonly memoryEdge: number;
}

export interface Needs {
  readonly stages: readonly StageNeeds[];
  /** The memory cells of one copy of each doubled buffer. */
  readonly buffers: readonly number[];
}

export interface FloorPlan {
  readonly stages: readonly (readonly Block[])[];
  /** By buffer, then by copy. */
  readonly buffers: readonly (readonly (readonly Block[])[])[];
  /** Whether every need is met. */
  readonly isComplete: boolean;
}

export const COPIES = [0, 1] as const;

/** Cells that a region should have for each that it uses, so that it routes. */
const ROOM = { basic: 1.4, multiplier: 1, register: 1.2 } as const;
const PRICES = { lack: 40, crowding: 60, spread: 0.35, reach: 0.12 };
const MOVES_A_BLOCK = 1200;
const [FIRST_TEMPERATURE, LAST_TEMPERATURE] = [25, 0.3];

/**
 * An owner is a stage's number, or, after those, a buffer's copy. A move swaps two blocks' owners, or gives a block to
 * a neighbour's owner or to any.
 */
export function planFloor(blocks: readonly Block[], needs: Needs, random: Random): FloorPlan {
  const judge = new Judge(blocks, needs);
  const owners = Int32Array.from(blocks, () => random.below(judge.ownerCount));
  let cost = judge.cost(owners);
  const best = { owners: owners.slice(), cost };
  const moves = MOVES_A_BLOCK * blocks.length;
  for (let move = 0; move < moves; move++) {
    const [block, other] = [random.below(blocks.length), random.below(blocks.length)];
    const before = [owners[block], owners[other]];
    if (random.chance(0.5)) [owners[other], owners[block]] = before;
    else if (random.chance(0.8)) owners[block] = owners[random.pick(blocks[block].neighbours)];
    else owners[block] = random.below(judge.ownerCount);
    if (owners[block] === before[0]) continue;
    const tried = judge.cost(owners);
    const temperature = FIRST_TEMPERATURE * (LAST_TEMPERATURE / FIRST_TEMPERATURE) ** (move / moves);
    if (tried - cost <= random.allowance(temperature)) cost = tried;
    else [owners[block], owners[other]] = before;
    if (cost < best.cost) Object.assign(best, { owners: owners.slice(), cost });
  }
  const owned = (owner: number): Block[] => blocks.filter((_, block) => best.owners[block] === owner);
  judge.cost(best.owners);
  return {
    stages: needs.stages.map((_, stage) => owned(stage)),
    buffers: needs.buffers.map((_, buffer) => COPIES.map((copy) => owned(judge.ownerOf(buffer, copy)))),
    isComplete: judge.lacks === 0,
  };
}

/** What is summed over an owner's blocks. */
const SUMS = [
  'count',
  'basic',
  'multiplier',
  'register',
  'memory',
  'hostEdge',
  'memoryEdge',
  'x',
  'y',
  'squares',
] as const;
type Sums = Record<(typeof SUMS)[number], number>;

class Judge {
  readonly ownerCount: number;
  /** Of the plan last priced: what it lacks, in blocks or parts of one. */
  lacks = 0;
  private readonly sums: Float64Array[];
  private readonly totals: Float64Array[];

  constructor(
    private readonly blocks: readonly Block[],
    private readonly needs: Needs,
  ) {
    this.ownerCount = this.ownerOf(needs.buffers.length, 0);
    this.totals = Array.from({ length: this.ownerCount }, () => new Float64Array(SUMS.length));
    this.sums = blocks.map(({ cells, hostEdge, memoryEdge, x, y }) => {
      const count = (kind: CellKind): number => cells.filter((cell) => cell.kind === kind).length;
      const kinds = {
        basic: count('basic'),
        multiplier: count('multiplier'),
        register: count('register'),
        memory: count('memory'),
      };
      const sums: Sums = { count: 1, ...kinds, hostEdge, memoryEdge, x, y, squares: x * x + y * y };
      return Float64Array.from(SUMS, (name) => sums[name]);
    });
  }

  ownerOf(buffer: number, copy: number): number {
    return this.needs.stages.length + COPIES.length * buffer + copy;
  }

  cost(owners: Int32Array): number {
    for (const total of this.totals) total.fill(0);
    owners.forEach((owner, block) => this.sums[block].forEach((value, at) => (this.totals[owner][at] += value)));
    this.lacks = 0;
    let cost = 0;
    this.needs.buffers.forEach((cells, buffer) => {
      for (const copy of COPIES) this.lack(cells, this.sumOf([this.ownerOf(buffer, copy)]).memory, 'memory');
    });
    this.needs.stages.forEach((stage, index) => {
      this.lack(Math.max(1, stage.cells.memory), this.sumOf([index]).memory, 'memory');
      for (const copy of COPIES) {
        const members = [index, ...stage.buffers.map((buffer) => this.ownerOf(buffer, copy))];
        this.lacks += Math.max(0, this.islands(owners, members) - 1);
        cost += this.regionCost(stage, members);
      }
    });
    return cost + PRICES.lack * this.lacks;
  }

  private regionCost(stage: StageNeeds, members: readonly number[]): number {
    const region = this.sumOf(members);
    for (const kind of ['basic', 'multiplier', 'register'] as const) {
      this.lack(ROOM[kind] * stage.cells[kind], region[kind], kind);
    }
    if (region.hostEdge < stage.hostEdge) this.lacks += 1 - region.hostEdge / stage.hostEdge / 2;
    if (region.memoryEdge < stage.memoryEdge) this.lacks += 1 - region.memoryEdge / stage.memoryEdge / 2;
    // Every context's done flag must reach some edge.
    if (region.hostEdge + region.memoryEdge === 0) this.lacks++;
    if (region.count === 0) return 0;
    const [x, y] = [region.x / region.count, region.y / region.count];
    // The mean square of the distance from some blocks to the region's centre.
    const reach = ({ count, x: xs, y: ys, squares }: Sums): number =>
      count === 0 ? 0 : (squares - 2 * (x * xs + y * ys)) / count + x * x + y * y;
    const buffers = members.slice(1).reduce((sum, owner) => sum + reach(this.sumOf([owner])), 0);
    return (
      PRICES.crowding * Math.min(1, stage.cells.basic / (region.basic || 1)) ** 2 +
      PRICES.spread * reach(region) +
      PRICES.reach * buffers
    );
  }

  private lack(needed: number, held: number, kind: CellKind): void {
    if (held < needed) this.lacks += Math.ceil((needed - held) / (this.sums[0][SUMS.indexOf(kind)] || 1));
  }

  private sumOf(owners: readonly number[]): Sums {
    const total = (at: number): number => owners.reduce((sum, owner) => sum + this.totals[owner][at], 0);
    const [count, basic, multiplier, register, memory, hostEdge, memoryEdge, x, y, squares] = SUMS.map((_, at) =>
      total(at),
    );
    return { count, basic, multiplier, register, memory, hostEdge, memoryEdge, x, y, squares };
  }

  private islands(owners: Int32Array, members: readonly number[]): number {
    const seen = new Uint8Array(owners.length);
    const visit = (block: number): boolean => {
      if (seen[block] || !members.includes(owners[block])) return false;
      seen[block] = 1;
      for (const neighbour of this.blocks[block].neighbours) visit(neighbour);
      return true;
    };
    let count = 0;
    for (let block = 0; block < owners.length; block++) if (visit(block)) count++;
    return count;
  }
}
