/** Keeps a rewrite only where the kernel gets cheaper by it. */
import { CompileError } from '../../frontend/diagnostics.js';
import type { Kernel } from '../../frontend/graph.js';
import { rebuild, type Proposal } from './rebuild.js';

/** A price is good to about this share, so a smaller gain is no reason to leave the source's own form. */
const MARGIN = 0.012;

export interface Judge {
  /** The candidate if it is cheaper than the current kernel, which does the same in `1 / stretch` times the steps. */
  better(current: Kernel, candidate: () => Kernel, stretch?: number): Kernel;
}

export type Pass = (kernel: Kernel, judge: Judge) => Kernel;

/** Each trial uses up as much of `budget` as its kernel has operations. Once that is gone, nothing more is tried. */
export function judgeBy(price: (kernel: Kernel, limit: number) => number, budget: number): Judge {
  const prices = new Map<Kernel, number>();
  let left = budget;
  const priceOf = (kernel: Kernel, limit = Infinity): number => {
    if (!prices.has(kernel)) {
      left -= kernel.nodes.length;
      prices.set(kernel, price(kernel, limit));
    }
    return prices.get(kernel)!;
  };
  return {
    better(current, candidate, stretch = 1) {
      if (left <= 0) return current;
      const other = attempt(candidate) ?? current;
      if (other === current) return current;
      const limit = ((1 - MARGIN) * priceOf(current)) / stretch;
      return priceOf(other, limit) < limit ? other : current;
    },
  };
}

/** A new form may pass a limit that the source keeps, such as that on the bits of a value. */
function attempt(make: () => Kernel): Kernel | undefined {
  try {
    return make();
  } catch (error) {
    if (error instanceof CompileError) return undefined;
    throw error;
  }
}

/** Tries each proposal on top of those kept so far. A later one's rule for a node replaces an earlier one's. */
export function adopt(kernel: Kernel, judge: Judge, proposals: Iterable<Proposal>): Kernel {
  let [best, kept]: [Kernel, Proposal] = [kernel, new Map()];
  for (const proposal of proposals) {
    if (proposal.size === 0) continue;
    const rules = new Map([...kept, ...proposal]);
    const winner = judge.better(best, () => rebuild(kernel, rules));
    if (winner !== best) [best, kept] = [winner, rules];
  }
  return best;
}
