/**
 * Lowers a procedure to kernels. Where a choice may pay or not, it tries both and keeps the lower area times cycles.
 */
import { MOST_UNROLLED } from './analyses/frequency.js';
import { Shapes } from './analyses/shapes.js';
import { optimise, shortLoops, study, type Choices } from './passes/optimise.js';
import type { Procedure } from './procedure.js';
import { partition } from './regions/partition.js';
import { Pieces, priceOf, type Piece, type Target } from './regions/pieces.js';
import { placeArrays, type Appetite, type Placement } from './regions/placement.js';
import { stagesOf, type Lowered } from './regions/stages.js';
import { divideBlocks } from './regions/weights.js';
import { is, type FlowGraph } from './ssa/graph.js';
import { printGraph } from './ssa/print.js';

export type { Mapping, Target } from './regions/pieces.js';
export type { Lowered } from './regions/stages.js';

interface Variant extends Choices {
  readonly appetite: Appetite;
  /** It is not worth trying unless some window slides. */
  readonly needsWindow?: boolean;
}

interface Attempt {
  readonly variant: Variant;
  readonly graph: FlowGraph;
  readonly placement: Placement;
  readonly pieces: readonly Piece[];
  readonly price: number;
}

/** Loops are unrolled on trial up to this many copies of their bodies. */
const MOST_COPIES = { any: 16, forWindow: MOST_UNROLLED };
/** A procedure of more contexts than this is lowered only one way, as each takes long. */
const MOST_CONTEXTS_TRIED = 4;

/** `onText` receives the blocks as they were lowered. */
export function lowerProcedure(procedure: Procedure, target: Target, onText?: (text: string) => void): Lowered {
  const known = study(procedure);
  const seen = new Set<string>();
  const attempt = (variant: Variant): Attempt | undefined => {
    const graph = optimise(known, variant, target.depths);
    if (variant.needsWindow && !graph.values().some((value) => is(value, 'delay'))) return undefined;
    const shapes = new Shapes(graph);
    divideBlocks(graph, shapes);
    const placement = placeArrays(graph, variant.appetite, target);
    const text = `${[...placement.buffers.keys()]}\n${printGraph(graph)}`;
    if (seen.has(text)) return undefined;
    seen.add(text);
    const candidates = new Pieces(graph, shapes, placement, target);
    if (!candidates.holdsDelays()) return undefined;
    const pieces = partition(candidates);
    return { variant, graph, placement, pieces, price: priceOf([...pieces, { area: 0, cycles: placement.cycles }]) };
  };
  let best = attempt({ unrolled: new Set(), hoists: false, reuse: 'none', appetite: 'changed' })!;
  const [unrolled, longer] = [shortLoops(known, MOST_COPIES.any), shortLoops(known, MOST_COPIES.forWindow)];
  const changes: Partial<Variant>[] = [
    ...(unrolled.size > 0 ? [{ unrolled, reuse: 'down' } as const] : []),
    ...(longer.size > unrolled.size ? [{ unrolled: longer, reuse: 'down', needsWindow: true } as const] : []),
    { reuse: 'down', needsWindow: true },
    { reuse: 'along', needsWindow: true },
    { appetite: 'none' },
    { appetite: 'reused' },
    { hoists: true },
  ];
  for (const change of changes) {
    if (best.pieces.filter(({ context }) => context).length > MOST_CONTEXTS_TRIED) break;
    const other = attempt({ ...best.variant, needsWindow: false, ...change });
    if (other && other.price < best.price) best = other;
  }
  onText?.(printGraph(best.graph));
  return stagesOf(best.graph, best.placement, best.pieces);
}
