/** Looks for the foldings worth pipelining: first by their guessed cost, and then by the cells that they lower to. */
import { areaOf, type CellCounts } from '../../fabric/cell-counts.js';
import { CompileError } from '../../frontend/diagnostics.js';
import type { Kernel } from '../../frontend/graph.js';
import type { Estimator } from '../estimate.js';
import { takesOneCycle } from '../interval.js';
import type { Lowered } from '../passes.js';
import { cellsOf } from '../prices.js';
import { shortageOf } from '../shortage.js';
import { busBytesOf } from '../stalls.js';
import {
  BYTE_LANES,
  commonestKind,
  foldKernel,
  strategiesFor,
  unsharedCost,
  type Folding,
  type FoldOptions,
} from './fold.js';

/** A folding that lowers to few enough cells, and whose own steps take one cycle. */
export interface Candidate {
  readonly folding: Folding;
  readonly lowered: Lowered;
  readonly cells: CellCounts;
  /** Of one of the original's steps. */
  readonly cycles: number;
}

interface Draft {
  readonly kernel: Kernel;
  readonly lanes: number;
  readonly folding: Folding;
}

export const MAX_FOLDED_CYCLES = 256;
/** Beyond 16 cycles a step's tables take memory cells, so few such are tried. */
const LANES = [1, 2, 3, 4, 5, 6, 8, 9, 10, 12, 16, 24, 32, 64, 128, 256];
/** Parts of the clock period that a folding's delays may fill, until the mapper agrees that its loops are quick enough. */
const BUDGETS = [1, 0.85, 0.7, 0.5];
/** What a multiplier cell counts as where there are too few. */
const SCARCE_MULTIPLIER = 3;
/** The guessed cost is rough. Foldings are lowered if it is at most this many times what they may take. */
const DOUBT = 1.5;
/** How many foldings are lowered for one number of lanes, and how much dearer than the best they may seem. */
const TRIALS = 2;
const RIVAL = 1.15;

export class FoldSearch {
  private readonly multiplier: number;
  private unshared?: number;
  private readonly seen = new Set<string>();

  /** The `kernels` are forms of one kernel. */
  constructor(
    private readonly kernels: readonly Kernel[],
    private readonly estimator: Estimator,
  ) {
    const needed = estimator.cells(kernels[0], false).multiplier;
    this.multiplier = needed > cellsOf(estimator.options.architecture).multiplier ? SCARCE_MULTIPLIER : 1;
  }

  /** The smallest folding of at most so many cycles a step, if it seems to take at most this `share` of the area. */
  smallestWithin(cycles: number, share: number): Candidate | undefined {
    const unshared = this.unsharedCost();
    const lanes = [
      ...new Set([
        ...LANES.filter((count) => count > 1 && count < cycles).slice(-3),
        Math.min(BYTE_LANES, cycles),
        cycles,
      ]),
    ];
    const drafts = lanes
      .flatMap((count) => this.drafts(count, cycles))
      .filter(({ folding }) => cyclesOf(folding) <= cycles && folding.cost <= share * unshared)
      .sort((a, b) => a.folding.cost - b.folding.cost);
    const found = this.lowerBest(drafts, cycles, ({ cost }) => cost);
    return found.sort((a, b) => areaOf(a.cells) - areaOf(b.cells))[0];
  }

  /** For each number of lanes in turn, from the fewest, the foldings that may fit. */
  *byLanes(): Generator<{ readonly lanes: number; readonly found: Candidate[] }> {
    const { architecture, maxArea = Infinity, stepCycles = MAX_FOLDED_CYCLES } = this.estimator.options;
    const available = cellsOf(architecture);
    const room =
      Math.min(maxArea, available.basic + available.register / 2) + available.multiplier * (this.multiplier - 1);
    const score = (folding: Folding): number => folding.cost * cyclesOf(folding);
    const fewest = this.unsharedCost() / (DOUBT * room);
    const most = Math.min(stepCycles, Math.max(BYTE_LANES, ...this.kernels.map((kernel) => 2 * commonestKind(kernel))));
    for (const lanes of LANES.filter((count) => count >= fewest && count <= most)) {
      const drafts = this.drafts(lanes, stepCycles).filter(({ folding }) => folding.cost <= DOUBT * room);
      yield {
        lanes,
        found: this.lowerBest(
          drafts.sort((a, b) => score(a.folding) - score(b.folding)),
          stepCycles,
          score,
        ),
      };
    }
  }

  private unsharedCost(): number {
    return (this.unshared ??= Math.min(...this.kernels.map((kernel) => unsharedCost(kernel, this.multiplier))));
  }

  private drafts(lanes: number, most: number): Draft[] {
    const multipliers = DOUBT * cellsOf(this.estimator.options.architecture).multiplier || Infinity;
    return this.kernels.flatMap((kernel) =>
      strategiesFor(kernel, lanes).flatMap((strategy) => {
        const folding = foldKernel(kernel, strategy, this.foldOptions(lanes, most, BUDGETS[0]));
        return folding && folding.multipliers <= multipliers ? { kernel, lanes, folding } : [];
      }),
    );
  }

  private foldOptions(lanes: number, most: number, budget: number): FoldOptions {
    const { architecture, clockMHz } = this.estimator.options;
    const { delays } = architecture;
    const budgetNs = budget * (1000 / clockMHz - delays.register);
    return {
      lanes,
      least: 1,
      most,
      multiplier: this.multiplier,
      delays,
      budgetNs,
      busBytes: busBytesOf(architecture),
      hasRegisterCells: cellsOf(architecture).register > 0,
    };
  }

  /** Goes on past those that do not fit, as long as the next seems smaller. */
  private lowerBest(drafts: readonly Draft[], most: number, score: (folding: Folding) => number): Candidate[] {
    const found: Candidate[] = [];
    let [best, failed] = [Infinity, Infinity];
    for (const draft of drafts) {
      const { folding } = draft;
      const key = `${folding.interval} ${folding.stalls} ${folding.cost}`;
      if (found.length === TRIALS || score(folding) > RIVAL * best) break;
      if (this.seen.has(key) || RIVAL * folding.cost > failed) continue;
      this.seen.add(key);
      const candidate = this.lower(draft, most);
      if (!candidate) failed = folding.cost;
      else {
        found.push(candidate);
        best = Math.min(best, score(candidate.folding));
      }
    }
    return found;
  }

  private lower({ kernel, lanes, folding: first }: Draft, most: number): Candidate | undefined {
    const { estimator } = this;
    for (const budget of BUDGETS) {
      const folding =
        budget === BUDGETS[0] ? first : foldKernel(kernel, first.strategy, this.foldOptions(lanes, most, budget));
      if (!folding || cyclesOf(folding) > most) return undefined;
      const folded = folding.write();
      const cells = this.cellsOf(folded);
      if (!cells || shortageOf(folded, cells, estimator.options)) return undefined;
      const lowered = estimator.lowered(folded, estimator.productsToSpare(folded));
      if (takesOneCycle(lowered, estimator.options)) return { folding, lowered, cells, cycles: cyclesOf(folding) };
    }
    return undefined;
  }

  /** Undefined if the array's macrocells cannot do a shared operation. */
  private cellsOf(folded: Kernel): CellCounts | undefined {
    try {
      return this.estimator.cells(folded, true);
    } catch (error) {
      if (error instanceof CompileError) return undefined;
      throw error;
    }
  }
}

function cyclesOf({ interval, stalls }: Folding): number {
  return interval + stalls;
}
