/** Looks for the foldings worth pipelining: first by their guessed cost, and then by the cells that they lower to. */
import { areaOf, type CellCounts } from '../../fabric/cell-counts.js';
import { CompileError } from '../../frontend/diagnostics.js';
import type { Kernel } from '../../frontend/graph.js';
import type { Estimator } from '../estimate.js';
import { takesOneCycle } from '../interval.js';
import type { Lowered } from '../passes.js';
import { cellsOf } from '../prices.js';
import { shortageOf } from '../shortage.js';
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
  /** A more careful one, for the case that pipelining this one slows its loops after all. */
  safer(): Candidate | undefined;
}

type Verdict = Omit<Candidate, 'safer'> | 'large' | 'slow' | 'many files';

/** Places in `BUDGETS` and `FILE_TOLLS`. */
interface Care {
  readonly budget: number;
  readonly toll: number;
  readonly keepsGuards: boolean;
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
/** Tried in turn while a folding takes more than this share of the register cells, of which pipelining wants some. */
const FILE_TOLLS = [0, 0.5, 1.2];
const REGISTER_SHARE = 0.85;
/** What a multiplier cell counts as where there are too few: at first, and if nothing fits at that. */
const SCARCE_MULTIPLIER = [3, 12];
/** The guessed cost is rough. Foldings are lowered if it is at most this many times what they may take. */
const DOUBT = 1.5;
/** How many foldings are lowered for one number of lanes, and how much dearer than the best they may seem. */
const TRIALS = 2;
const RIVAL = 1.15;

/** The smallest folding of at most so many cycles a step, if one seems to take at most this `share` of the area. */
export function smallestWithin(
  forms: readonly Kernel[],
  cycles: number,
  share: number,
  estimator: Estimator,
): Candidate | undefined {
  const [multiplier] = multiplierPrices(forms[0], estimator);
  const search = new FoldSearch(forms, estimator, cycles, multiplier);
  const lanes = [cycles, ...LANES.filter((count) => count > 1 && count < cycles).slice(-3), BYTE_LANES];
  const [unshared] = new FoldSearch(forms, estimator, MAX_FOLDED_CYCLES, multiplier).drafts(1);
  const drafts = [...new Set(lanes.filter((count) => count <= cycles))]
    .flatMap((count) => search.drafts(count))
    .filter(({ folding }) => folding.cost <= share * (unshared?.folding.cost ?? Infinity));
  return search.lowerBest(drafts, ({ cost }) => cost).sort((a, b) => areaOf(a.cells) - areaOf(b.cells))[0];
}

/** For each number of lanes in turn, from the fewest, the foldings that may fit. `forms` are all of one kernel. */
export function* foldingsByLanes(forms: readonly Kernel[], estimator: Estimator): Generator<Candidate[], void> {
  const { stepCycles = MAX_FOLDED_CYCLES } = estimator.options;
  const most = Math.min(
    stepCycles,
    Math.max(BYTE_LANES, ...forms.map((kernel) => 2 * commonestKind(kernel, estimator.abilities))),
  );
  for (const multiplier of multiplierPrices(forms[0], estimator)) {
    const search = new FoldSearch(forms, estimator, stepCycles, multiplier);
    for (const lanes of LANES.filter((count) => count <= most)) {
      if (search.unsharedCost > lanes * search.ceiling) continue;
      yield search.lowerBest(search.drafts(lanes), (folding) => folding.cost * cyclesOf(folding));
    }
  }
}

function multiplierPrices(kernel: Kernel, estimator: Estimator): readonly number[] {
  const available = cellsOf(estimator.options.architecture).multiplier;
  return available === 0 || estimator.cells(kernel, false).multiplier > available ? SCARCE_MULTIPLIER : [1];
}

class FoldSearch {
  readonly unsharedCost: number;
  /** The highest guessed cost that may fit. Each folding that proves too large lowers it. */
  ceiling: number;
  private readonly available: CellCounts;
  private readonly met = new Map<Kernel, Set<string>>();

  constructor(
    private readonly forms: readonly Kernel[],
    private readonly estimator: Estimator,
    private readonly mostCycles: number,
    private readonly multiplier: number,
  ) {
    const { architecture, maxArea = Infinity } = estimator.options;
    const available = (this.available = cellsOf(architecture));
    this.unsharedCost = Math.min(...forms.map((kernel) => unsharedCost(kernel, this.foldOptions(1))));
    this.ceiling =
      DOUBT * (Math.min(maxArea, available.basic + available.register / 2) + available.multiplier * (multiplier - 1));
    for (const kernel of forms) this.met.set(kernel, new Set());
  }

  drafts(lanes: number): Draft[] {
    const multipliers = DOUBT * this.available.multiplier || Infinity;
    return this.forms.flatMap((kernel) =>
      strategiesFor(kernel, lanes).flatMap((strategy) => {
        const folding = foldKernel(kernel, strategy, {
          ...this.foldOptions(lanes),
          met: this.met.get(kernel),
        });
        const mayFit = folding && folding.multipliers <= multipliers && cyclesOf(folding) <= this.mostCycles;
        return mayFit ? { kernel, lanes, folding } : [];
      }),
    );
  }

  lowerBest(drafts: readonly Draft[], score: (folding: Folding) => number): Candidate[] {
    const found: Candidate[] = [];
    let [best, last] = [Infinity, NaN];
    for (const draft of drafts.toSorted((a, b) => score(a.folding) - score(b.folding))) {
      const { folding } = draft;
      if (found.length === TRIALS || score(folding) > RIVAL * best) break;
      if (folding.cost > this.ceiling || folding.cost === last) continue;
      last = folding.cost;
      const candidate = this.lower(draft);
      if (!candidate) continue;
      found.push(candidate);
      best = Math.min(best, score(candidate.folding));
    }
    return found;
  }

  private foldOptions(lanes: number, budget = BUDGETS[0], toll = FILE_TOLLS[0]): FoldOptions {
    const { architecture, clockMHz } = this.estimator.options;
    const { delays } = architecture;
    const clock = {
      delays,
      abilities: this.estimator.abilities,
      budgetNs: budget * (1000 / clockMHz - delays.register),
    };
    const array = { buses: architecture.buses, fileToll: this.available.register > 0 ? toll : Infinity };
    return { lanes, most: this.mostCycles, multiplier: this.multiplier, ...clock, ...array };
  }

  /** Folds again with fewer files while register cells are short, and with more time while a loop is too slow. */
  private lower(draft: Draft, from: Care = { budget: 0, toll: 0, keepsGuards: false }): Candidate | undefined {
    const verdicts = new Map<string, Verdict>();
    const care = { ...from };
    while (care.budget < BUDGETS.length) {
      const folding = this.foldWith(draft, care);
      if (!folding || cyclesOf(folding) > this.mostCycles) return undefined;
      const key = `${folding.interval} ${folding.end} ${folding.cost} ${care.toll + 1 === FILE_TOLLS.length}`;
      const verdict = verdicts.get(key) ?? this.judge(folding, care);
      verdicts.set(key, verdict);
      if (verdict === 'large') return undefined;
      if (verdict === 'many files') care.toll++;
      else if (verdict === 'slow') care.budget++;
      else
        return {
          ...verdict,
          safer: () => this.lower(draft, { ...care, budget: care.budget + +care.keepsGuards, keepsGuards: true }),
        };
    }
    return undefined;
  }

  private foldWith({ kernel, lanes, folding }: Draft, { budget, toll }: Care): Folding | undefined {
    if (budget === 0 && toll === 0) return folding;
    return foldKernel(kernel, folding.strategy, this.foldOptions(lanes, BUDGETS[budget], FILE_TOLLS[toll]));
  }

  private judge(folding: Folding, { toll, keepsGuards }: Care): Verdict {
    const { estimator } = this;
    const folded = folding.write(keepsGuards);
    const cells = this.cellsOf(folded);
    if (!cells) return 'large';
    if (toll + 1 < FILE_TOLLS.length && cells.register > REGISTER_SHARE * this.available.register) return 'many files';
    if (shortageOf(folded, cells, estimator.options)) {
      this.learn(folding, cells);
      return 'large';
    }
    const lowered = estimator.lowered(folded, estimator.productsToSpare(folded));
    return takesOneCycle(lowered, estimator.options) ? { folding, lowered, cells, cycles: cyclesOf(folding) } : 'slow';
  }

  private learn({ cost }: Folding, cells: CellCounts): void {
    const { maxArea = Infinity } = this.estimator.options;
    const share = Math.min(this.available.basic / cells.basic, maxArea / areaOf(cells));
    if (share < 1) this.ceiling = Math.min(this.ceiling, RIVAL * RIVAL * share * cost);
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
