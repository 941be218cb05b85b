/** Stretches of blocks as contexts, with what each costs. */
import type { Kernel } from '../../graph.js';
import type { Room } from '../../room.js';
import { edgeFrequency, frequencyOf, tripsOf } from '../analyses/frequency.js';
import type { Shapes } from '../analyses/shapes.js';
import { is, isAccess, isEffect, isInside, loopsAround, valuesIn, type FlowGraph, type Value } from '../ssa/graph.js';
import { TooIntricate } from '../steps/bdd.js';
import { kernelOf, type RegionKernel } from '../steps/kernel.js';
import { cutsOf, Region, type Edge } from '../steps/region.js';
import type { Placement } from './placement.js';
import { weightOf } from './weights.js';

/** What the mapper makes of a kernel that fits one context. */
export interface Mapping {
  readonly area: number;
  readonly interval: number;
  readonly latency: number;
}

/** The array, as far as the lowering needs to know it. */
export interface Target extends Room {
  /** Nothing, if the kernel does not fit one context. To look for a folding takes long. */
  map(kernel: Kernel, mayFold: boolean): Mapping | undefined;
  readonly basicCells: number;
  /** To switch to a context and launch it, and what external memory adds to that. */
  readonly launchCycles: number;
  readonly externalCycles: number;
}

export interface Cost {
  readonly area: number;
  readonly cycles: number;
}

export interface Piece extends Cost {
  readonly region: Region;
  /** Without it, the blocks do nothing and the host passes through them. */
  readonly context?: RegionKernel;
  readonly interval: number;
}

export function totalOf(costs: readonly Cost[]): Cost {
  return costs.reduce((a, b) => ({ area: a.area + b.area, cycles: a.cycles + b.cycles }), { area: 0, cycles: 0 });
}

export function priceOf(costs: readonly Cost[]): number {
  const { area, cycles } = totalOf(costs);
  return area * cycles;
}

/** Weights overstate what the mapper needs, but not by this much of the basic cells. */
const HOPELESS = 2.5;
const BRIEF = { trips: 8, weight: 16 };
const MOST_BLOCKS = 400;

export class Pieces {
  private readonly weights = [0];
  private readonly known = new Map<string, Piece | undefined>();

  constructor(
    readonly graph: FlowGraph,
    private readonly shapes: Shapes,
    readonly placement: Placement,
    readonly target: Target,
  ) {
    for (const block of graph.blocks) {
      this.weights.push(valuesIn([block]).reduce((sum, value) => sum + weightOf(value, shapes), this.weights.at(-1)!));
    }
  }

  weight(start: number, end: number): number {
    return this.weights[end] - this.weights[start];
  }

  /** The blocks from `start` up to `end`, if they are entered at the first only and fit one context. */
  of(start: number, end: number): Piece | undefined {
    const key = `${start} ${end}`;
    if (!this.known.has(key)) this.known.set(key, this.make(start, end));
    return this.known.get(key);
  }

  /** Whether each delay's loops fit one context, as they must. */
  holdsDelays(): boolean {
    return this.graph.values().every(({ operation, block }) => {
      const loop = operation.op === 'delay' ? loopsAround(block).at(-operation.levels) : undefined;
      return !loop || this.of(loop.header.index, loop.latch.index + 1) !== undefined;
    });
  }

  /** The blocks from `start` up to here are entered at the first only. */
  reach(start: number, limit: number): number {
    const { blocks } = this.graph;
    let end = start + 1;
    while (end < limit && blocks[end].preds.every(({ index }) => start <= index && index < limit)) end++;
    return end;
  }

  private make(start: number, end: number): Piece | undefined {
    const isHopeless = end - start > MOST_BLOCKS || this.weight(start, end) > HOPELESS * this.target.basicCells;
    if ((isHopeless && end > start + 1) || this.reach(start, end) < end) return undefined;
    const region = new Region(this.graph, start, end);
    // A program has at least one context.
    if (isIdle(region) && end - start < this.graph.blocks.length) return { region, area: 0, cycles: 0, interval: 1 };
    const fewest = cutsOf(region);
    const plain = this.mapped(region, fewest, this.isWorthFolding(region));
    if (!plain || plain.interval === 1 || region.loops.length === 0) return plain;
    const more = cutsOf(region, (value) => this.portOf(value));
    const apart = more.length > fewest.length ? this.mapped(region, more, false) : undefined;
    return apart && priceOf([apart]) < priceOf([plain]) ? apart : plain;
  }

  /** So is what cannot be divided, and a nest whose parts would be too brief to pay for their switches. */
  private isWorthFolding({ loops: [nest, ...inner], start, end, blocks }: Region): boolean {
    if (!nest) return blocks.length === 1;
    const around = this.weight(start, end) - this.weight(nest.header.index, nest.latch.index + 1);
    const isBrief = inner.every((loop) => isInside(loop.header, nest) && tripsOf(loop) <= BRIEF.trips);
    return around <= BRIEF.weight && (isBrief || valuesIn(blocks).some((value) => is(value, 'delay')));
  }

  private portOf(value: Value): string | undefined {
    if (!isAccess(value)) return undefined;
    const { op, array } = value.operation;
    return this.placement.buffers.has(array) ? `${op} ${array}` : op;
  }

  private mapped(region: Region, cuts: readonly Edge[], mayFold: boolean): Piece | undefined {
    const { target, placement, graph } = this;
    let context: RegionKernel;
    try {
      context = kernelOf(graph.procedure.name, region, cuts, this.shapes, placement);
    } catch (error) {
      if (error instanceof TooIntricate) return undefined;
      throw error;
    }
    const mapping = target.map(context.kernel, mayFold);
    if (!mapping) return undefined;
    const { area, interval, latency } = mapping;
    const { entry } = region;
    const launches = frequencyOf(region.loopAt(entry) ? { loop: entry.loop!.parent } : entry);
    const steps = cuts.reduce((sum, { from, to }) => sum + edgeFrequency(from, to), 0);
    const external = valuesIn(region.blocks).filter(
      (value) => isAccess(value) && !placement.buffers.has(value.operation.array),
    );
    const stored = external.reduce(
      (sum, { block, operation }) => sum + (operation.op === 'write' ? frequencyOf(block) : 0),
      0,
    );
    const overhead = target.launchCycles + (external.length > 0 ? target.externalCycles : 0) + latency + 1;
    const loads = context.kernel.nodes.filter(({ op }) => op === 'load').length;
    // A store beside a load stalls the bus.
    return {
      region,
      context,
      area,
      interval,
      cycles: launches * overhead + steps * interval + (loads >= interval ? stored : 0),
    };
  }
}

function isIdle(region: Region): boolean {
  const acts = (value: Value): boolean => region.computes(value) && !(isEffect(value) && value.operation.op === 'end');
  return (
    region.loops.length === 0 &&
    region.blocks.every(({ succs }) => succs.length < 2) &&
    !valuesIn(region.blocks).some(acts)
  );
}
