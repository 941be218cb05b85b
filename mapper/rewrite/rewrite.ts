/** The passes from graph to graph, in order, with the reason for each place. They keep all that a kernel does. */
import type { Kernel } from '../../frontend/graph.js';
import { generateAddresses } from './addresses.js';
import { walkBits } from './bit-walks.js';
import { simplifyBitwise } from './bitwise.js';
import { tabulateFlags } from './flag-functions.js';
import { rewriteIdioms } from './idioms.js';
import { judgeBy, type Pass } from './judge.js';
import { tabulateLinear } from './linear-bits.js';
import { mergeNeighbours } from './neighbours.js';
import { preload } from './preload.js';
import { priceOf, type PriceOptions } from './price.js';
import { mergeSelections } from './selections.js';
import { tabulateNarrow } from './small-functions.js';
import { rewriteSums } from './sums.js';
import { unrolled } from './unroll.js';

export type RewriteOptions = PriceOptions;

export const REWRITES: Readonly<Record<string, Pass>> = {
  // First, as ports set the cycles of a step, and the addresses are still as the source wrote them.
  preload,
  // After that, since an entry that is kept costs the bus nothing, and a wider load may straddle two words.
  neighbours: mergeNeighbours,
  // Before the others, as they break up the shapes that it knows.
  idioms: rewriteIdioms,
  // Before selections, which would move the conditions of a CRC's steps inside them.
  linearBits: tabulateLinear,
  bitwise: simplifyBitwise,
  // Before selections, which would mix the first stages of an iteration with the later ones.
  flagFunctions: tabulateFlags,
  // Before sums, as an add that is gated joins the sum around it.
  selections: mergeSelections,
  // Before sums, which would mix the counters with other terms.
  addresses: generateAddresses,
  sums: rewriteSums,
  // After sums and selections, as they gather the functions of one value.
  smallFunctions: tabulateNarrow,
  // Last, as no pass sees through its shifters.
  bitWalks: walkBits,
};

/** In operations priced. It holds the rewriting of the largest kernels to a few seconds. */
const BUDGET = 4000;

/** A loop that the source leaves rolled is unrolled only if the step then costs at most this many times as much. */
const UNROLLED_GROWTH = 2;

export function rewriteKernel(kernel: Kernel, options: RewriteOptions): Kernel {
  const judge = judgeBy((candidate, limit) => priceOf(candidate, options, limit), BUDGET);
  const rewritten = (start: Kernel): Kernel => Object.values(REWRITES).reduce((now, pass) => pass(now, judge), start);
  const [rolled, flat] = [rewritten(kernel), unrolled(kernel)];
  return flat ? judge.better(rolled, () => rewritten(flat), 1 / UNROLLED_GROWTH) : rolled;
}
