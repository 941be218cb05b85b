/** The blocks of one context, and the edges at which its steps end. */
import { mayMeet } from '../passes/forward-accesses.js';
import { blocksOf, isAccess, valuesIn, type Block, type FlowGraph, type Loop, type Value } from '../ssa/graph.js';

export interface Edge {
  readonly from: Block;
  readonly to: Block;
}

/** Blocks that lie together, and are entered at the first only. */
export class Region {
  readonly blocks: readonly Block[];
  readonly entry: Block;
  /** Those that lie wholly inside. */
  readonly loops: readonly Loop[];
  readonly exits: readonly Edge[];

  constructor(
    readonly graph: FlowGraph,
    readonly start: number,
    readonly end: number,
  ) {
    this.blocks = graph.blocks.slice(start, end);
    this.entry = this.blocks[0];
    this.loops = graph.loops.filter(({ header, latch }) => this.has(header) && this.has(latch));
    this.exits = this.blocks.flatMap((from) => from.succs.flatMap((to) => (this.has(to) ? [] : [{ from, to }])));
  }

  has({ index }: Block): boolean {
    return this.start <= index && index < this.end;
  }

  /** The loop that a block heads, if that runs within the context. */
  loopAt(block: Block): Loop | undefined {
    return block.loop?.header === block && this.has(block.loop.latch) ? block.loop : undefined;
  }

  /** Whether a launch computes a value, rather than being given it. */
  computes({ block, operation }: Value): boolean {
    if (!this.has(block) || operation.op === 'given') return false;
    return operation.op !== 'phi' || block !== this.entry || this.loopAt(block) !== undefined;
  }

  /** Whether a launch may enter a loop more than once. */
  repeats({ parent }: Loop): boolean {
    return parent !== undefined && this.loops.includes(parent);
  }

  /** Whether a run may launch the context more than once. */
  get isRelaunched(): boolean {
    const { loop } = this.entry;
    return (this.loopAt(this.entry) ? loop!.parent : loop) !== undefined;
  }
}

/** Whether `later` must not share a step with `earlier`, as it would not see what that did. */
export function mustWait(earlier: Value, later: Value): boolean {
  const [a, b] = [earlier.operation, later.operation];
  if (a.op === 'take') return (b.op === 'take' || b.op === 'input') && a.stream === b.stream;
  return a.op === 'write' && b.op === 'read' && isAccess(earlier) && isAccess(later) && mayMeet(earlier, later);
}

/**
 * A step runs from one cut to the next. Each loop's way back is one, so a nest becomes a single step that does the
 * outer loops' work beside the inner one's first and last iterations. Further cuts keep loops in sequence apart, and
 * let reads see writes. With `portOf`, accesses to one port get different steps unless an innermost loop makes both, so
 * that they can share a cycle.
 */
export function cutsOf(region: Region, portOf?: (value: Value) => string | undefined): Edge[] {
  const cuts: Edge[] = [];
  const isInnermost = ({ block: { loop } }: Value): boolean =>
    loop !== undefined && region.loops.includes(loop) && loop.isInnermost;
  const clash = (earlier: Value, later: Value): boolean =>
    mustWait(earlier, later) ||
    (portOf?.(earlier) !== undefined &&
      portOf(earlier) === portOf(later) &&
      !(isInnermost(earlier) && earlier.block.loop === later.block.loop));
  /** What a step may have done by the end of each block, and the last loop that it may have been in. */
  const done = new Map<Block, { acts: ReadonlySet<Value>; loopEnd: number }>();
  for (const to of region.blocks) {
    const loop = region.loopAt(to);
    const coming = (loop ? valuesIn(blocksOf(region.graph, loop)) : to.code).filter(isAct);
    const acts = new Set<Value>();
    let loopEnd = loop ? loop.latch.index : Infinity;
    for (const from of to.preds.filter((pred) => region.has(pred))) {
      const before = done.get(from);
      const follows = before && loop && before.loopEnd < to.index;
      if (!before || follows || [...before.acts].some((earlier) => coming.some((later) => clash(earlier, later)))) {
        cuts.push({ from, to });
        continue;
      }
      for (const act of before.acts) acts.add(act);
      loopEnd = Math.min(loopEnd, before.loopEnd);
    }
    for (const act of to.code.filter(isAct)) acts.add(act);
    done.set(to, { acts, loopEnd });
  }
  return cuts;
}

export function isAct({ operation: { op } }: Value): boolean {
  return op === 'read' || op === 'write' || op === 'input' || op === 'take';
}
