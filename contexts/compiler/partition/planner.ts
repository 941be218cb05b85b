/** Decides which kernels become several contexts: those too large for the array, or too crowded to route. */
import { areaOf, countCells, type CellCounts } from '../../../fabric/cell-counts.js';
import { MAX_STREAMS } from '../../../fabric/index.js';
import type { Kernel } from '../../../frontend/graph.js';
import { cellsOf, Estimator, mapKernel, type MapOptions, type Netlist } from '../../../mapper/index.js';
import { isUserFacing } from '../../errors.js';
import { AREA_SHARE, splitKernel, type SplitKernel } from './split.js';

export interface MappedContext {
  readonly kernel: Kernel;
  readonly netlist: Netlist;
}

export interface Plan {
  readonly contexts: readonly MappedContext[];
  readonly split?: SplitKernel;
  /** How many of `SCALES` have been used up. */
  readonly attempts: number;
}

/** Parts are sized before they are pipelined and routed. Where that proves too bold, they are cut smaller. */
const SCALES = [1, 0.8, 0.6];

export function planKernel(kernel: Kernel, options: MapOptions): Plan {
  const estimator = new Estimator(options);
  const hopeless = shortageOf(kernel, estimator.cells(kernel, true), options);
  if (hopeless !== undefined) return planParts(kernel, hopeless, 0, options);
  const netlist = mapKernel(kernel, options, estimator);
  const reason = shortageOf(kernel, countCells(netlist.cells), options);
  return reason === undefined
    ? { contexts: [{ kernel, netlist }], attempts: 0 }
    : planParts(kernel, reason, 0, options);
}

/** A plan with smaller contexts, if a context of this one did not route and may have been too crowded. */
export function replan(kernel: Kernel, plan: Plan, unrouted: Netlist, options: MapOptions): Plan | undefined {
  const share = areaOf(countCells(unrouted.cells)) / areaOf(cellsOf(options.architecture));
  if (plan.attempts === SCALES.length || (!plan.split && share <= AREA_SHARE)) return undefined;
  const part = `${Math.round(100 * share)}% of \`${options.architecture.name}\``;
  const reason = `\`${kernel.name}\` takes ${part} and does not route`;
  try {
    return planParts(kernel, plan.split?.split.reason ?? reason, plan.attempts, options);
  } catch (error) {
    if (isUserFacing(error)) return undefined;
    throw error;
  }
}

function planParts(whole: Kernel, reason: string, attempt: number, options: MapOptions): Plan {
  const split = splitKernel(whole, reason, SCALES[attempt], options);
  const contexts = split.parts.map((kernel) => ({ kernel, netlist: mapKernel(kernel, options) }));
  const fits = contexts.every(
    ({ kernel, netlist }) => shortageOf(kernel, countCells(netlist.cells), options) === undefined,
  );
  return fits || attempt + 1 === SCALES.length
    ? { contexts, split, attempts: attempt + 1 }
    : planParts(whole, reason, attempt + 1, options);
}

/** The first thing of which a kernel needs more than the array has, in words. */
function shortageOf(
  { name, inputs, outputs }: Kernel,
  used: CellCounts,
  { architecture }: MapOptions,
): string | undefined {
  const available = cellsOf(architecture);
  const needs = [
    ...(['multiplier', 'memory', 'basic', 'register'] as const).map(
      (kind) => [`${kind} cells`, used[kind], available[kind]] as const,
    ),
    ['input streams', inputs.length, MAX_STREAMS] as const,
    ['output streams', outputs.length, MAX_STREAMS] as const,
  ];
  const [what, needed, limit] = needs.find(([, count, most]) => count > most && most > 0) ?? [];
  return what && `\`${name}\` needs ${needed} ${what}, but \`${architecture.name}\` has ${limit}`;
}
