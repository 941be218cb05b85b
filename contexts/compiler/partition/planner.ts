/**
 * Decides what becomes of each kernel: one context, folded if need be, or several. Of those that fit it takes the least
 * area × cycles, and keeps the others for the case that this one does not route.
 */
import { areaOf, countCells } from '../../../fabric/cell-counts.js';
import { CompileError, fail, formatInteger } from '../../../frontend/diagnostics.js';
import type { Kernel } from '../../../frontend/graph.js';
import { cellsOf, Estimator, mappingsOf, shortageOf, sumOf } from '../../../mapper/index.js';
import type { MapOptions, Mapping, Netlist } from '../../../mapper/index.js';
import { AREA_SHARE, splitKernel, type SplitKernel } from './split.js';

export interface MappedContext extends Mapping {
  readonly kernel: Kernel;
}

export interface Plan {
  readonly contexts: readonly MappedContext[];
  readonly split?: SplitKernel;
  /** The next best plan, given a context of this one that does not route. */
  next(unrouted: Netlist): Plan | undefined;
}

/** More than all the contexts of one kernel can hold. The search would take minutes to find that out. */
const HOPELESS_NODES = 10_000;
/** Parts are sized before they are pipelined and routed. Where that proves too bold, they are cut smaller. */
const SCALES = [1, 0.8, 0.6];
/** How often a kernel gets another plan because a context does not route. */
const MAX_REPLANS = 6;
/** After a context that does not route, the next must have at most this share of its basic cells or of its area. */
const ROOMIER = 0.93;

export function planKernel(kernel: Kernel, options: MapOptions): Plan {
  if (kernel.nodes.length > HOPELESS_NODES) {
    const message = `\`${kernel.name}\` has ${formatInteger(kernel.nodes.length)} operations a step, which do not fit \`${options.architecture.name}\``;
    fail(kernel.span, message, 'use a `loop` in place of a `for`, or several kernels');
  }
  return new Planner(kernel, new Estimator(options)).first();
}

type Layout = Omit<Plan, 'next'>;

function intervalOf({ contexts }: Layout): number {
  return sumOf(contexts, ({ netlist }) => netlist.interval);
}

function cyclesOf({ contexts }: Layout): number {
  return sumOf(contexts, ({ netlist, stalls }) => netlist.interval + stalls.most);
}

function areaOfNetlist({ cells }: Netlist): number {
  return areaOf(countCells(cells));
}

function scoreOf(layout: Layout): number {
  return cyclesOf(layout) * sumOf(layout.contexts, ({ netlist }) => areaOfNetlist(netlist));
}

class Planner {
  private readonly options: MapOptions;
  private readonly wholes: Iterator<Mapping, void>;
  private readonly unrouted: Netlist[] = [];
  /** The best of each sort that has not been tried. */
  private whole?: Layout;
  private parts?: Layout;
  private scales = SCALES;
  private refusal?: CompileError;

  constructor(
    private readonly kernel: Kernel,
    private readonly estimator: Estimator,
  ) {
    this.options = estimator.options;
    this.wholes = mappingsOf(kernel, estimator);
  }

  first(): Plan {
    const { kernel, options } = this;
    const plan = this.best();
    if (!plan) throw this.refusal!;
    if (this.isFastEnough(plan)) return plan;
    const cycles = intervalOf(plan);
    const cause = plan.split?.split.reason ?? `of ${plan.contexts[0].netlist.limitedBy}`;
    const message = `a step of \`${kernel.name}\` takes ${cycles} cycles, not ${options.stepCycles}, because ${cause}`;
    return fail(kernel.span, message, 'allow a step more cycles');
  }

  private isFastEnough(plan: Plan): boolean {
    return intervalOf(plan) <= (this.options.stepCycles ?? Infinity);
  }

  private best(): Plan | undefined {
    this.whole ??= this.nextWhole();
    if (!this.whole || this.maySplitPay(this.whole)) this.parts ??= this.nextParts();
    const { whole, parts } = this;
    const chosen = parts && (!whole || scoreOf(parts) < scoreOf(whole)) ? parts : whole;
    if (!chosen) return undefined;
    const next = (unrouted: Netlist): Plan | undefined => {
      this.unrouted.push(unrouted);
      this[chosen === whole ? 'whole' : 'parts'] = undefined;
      const plan = this.unrouted.length > MAX_REPLANS ? undefined : this.best();
      return plan && this.isFastEnough(plan) ? plan : undefined;
    };
    return { ...chosen, next };
  }

  /** Splitting takes long, so it is tried only if its best case wins: every part at one step a cycle. */
  private maySplitPay(whole: Layout): boolean {
    const { kernel, estimator, options } = this;
    const plain = estimator.cells(estimator.rewritten(kernel), true);
    const fitsAsItIs = this.unrouted.length === 0 && !shortageOf(kernel, plain, options);
    if (fitsAsItIs || options.maxArea || options.stepCycles) return false;
    const parts = Math.max(2, areaOf(plain) / (AREA_SHARE * areaOf(cellsOf(options.architecture))));
    return 1.5 * parts * areaOf(plain) < scoreOf(whole);
  }

  private isRoomy({ netlist }: Mapping): boolean {
    const isRoomier = (failed: Netlist): boolean =>
      countCells(netlist.cells).basic <= ROOMIER * countCells(failed.cells).basic ||
      areaOfNetlist(netlist) <= ROOMIER * areaOfNetlist(failed);
    return this.unrouted.every(isRoomier);
  }

  private nextWhole(): Layout | undefined {
    for (let next = this.wholes.next(); !next.done; next = this.wholes.next()) {
      if (this.isRoomy(next.value)) return { contexts: [{ ...next.value, kernel: this.kernel }] };
    }
    return undefined;
  }

  private nextParts(): Layout | undefined {
    while (this.scales.length > 0) {
      const [scale, ...smaller] = this.scales;
      // Smaller parts are no help to a kernel that cannot be cut at all.
      this.scales = [];
      try {
        const split = splitKernel(this.estimator.rewritten(this.kernel), this.reason(), scale, this.estimator);
        this.scales = smaller;
        return this.mapParts(split);
      } catch (error) {
        if (!(error instanceof CompileError)) throw error;
        this.refusal ??= error;
      }
    }
    return undefined;
  }

  private mapParts(split: SplitKernel): Layout {
    const { kernel, estimator, options } = this;
    const contexts = split.parts.map((part) => {
      for (const mapping of mappingsOf(part, estimator)) if (this.isRoomy(mapping)) return { ...mapping, kernel: part };
      const help = `narrow its values, or choose an array larger than \`${options.architecture.name}\` with --arch`;
      return fail(
        kernel.span,
        `${split.split.reason}; nor does its part \`${part.name}\` fit, however it is folded`,
        help,
      );
    });
    return { contexts, split: { ...split, split: { ...split.split, stepCycles: cyclesOf({ contexts }) } } };
  }

  /** Why the kernel as it stands is no single context. */
  private reason(): string {
    const { kernel, estimator, options } = this;
    const { name } = options.architecture;
    const shortage = shortageOf(kernel, estimator.cells(estimator.rewritten(kernel), true), options);
    if (shortage || this.unrouted.length === 0)
      return shortage ?? `\`${kernel.name}\` does not fit \`${name}\` once it is pipelined`;
    const share = areaOfNetlist(this.unrouted[0]) / areaOf(cellsOf(options.architecture));
    return `\`${kernel.name}\` takes ${Math.round(100 * share)}% of \`${name}\` and does not route`;
  }
}
