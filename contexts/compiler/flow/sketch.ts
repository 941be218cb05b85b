/** What a kernel would come to as it stands, in a small part of the time that mapping it takes. */
import { areaOf, type CellCounts } from '../../../fabric/cell-counts.js';
import type { Mapping } from '../../../frontend/flow/lower.js';
import type { Kernel } from '../../../frontend/graph.js';
import { copyCircuit } from '../../../mapper/circuit/copy.js';
import { shortageOf, type Estimator } from '../../../mapper/index.js';
import { sketchSchedule } from '../../../mapper/rewrite/sketch.js';

export interface Sketched extends Mapping {
  readonly cells: CellCounts;
}

/** The gates that hold a pipeline still while it fills, and in the other cycles of a step. */
const GATES = { oneCycle: 1, severalCycles: 5 };
const LATENCY = 4;

/** Nothing, if it has too many cells of some kind. */
export function sketchKernel(source: Kernel, estimator: Estimator): Sketched | undefined {
  const { options } = estimator;
  // No cell has an exclusive or, so rewriting changes such kernels too much to leave it out.
  const kernel = source.nodes.some(({ op, range }) => op === 'xor' && range.hi > 1n)
    ? estimator.rewritten(source)
    : source;
  const plain = estimator.cells(kernel, true);
  if (shortageOf(kernel, plain, options)) return undefined;
  const { circuit } = estimator.lowered(kernel, estimator.productsToSpare(kernel));
  const { interval, delayCells } = sketchSchedule(copyCircuit(circuit), options.architecture.delays, options.clockMHz);
  const added = Math.max(0, delayCells - plain.register) + (interval > 1 ? GATES.severalCycles : GATES.oneCycle);
  const cells = { ...plain, basic: plain.basic + added };
  return interval < Infinity ? { cells, area: areaOf(cells), interval, latency: LATENCY } : undefined;
}
