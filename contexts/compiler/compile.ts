/**
 * From graphs to an image: lower each procedure, map each kernel, split those that are too large, share out the memory
 * cells or the whole array, then place and route each context.
 * Importing this loads the whole compiler.
 */
import type { Architecture } from '../../fabric/architecture.js';
import { deviceOf } from '../../fabric/device.js';
import { CompileError, fail, printKernel, type Kernel } from '../../frontend/core.js';
import type { Procedure } from '../../frontend/flow/procedure.js';
import { mapKernel, type MapOptions } from '../../mapper/index.js';
import { assignMemories, checkFit, type MemoryAssignment } from '../../mapper/layout/index.js';
import type { Netlist } from '../../mapper/netlist.js';
import { assemble, type LaidOut } from './assemble.js';
import { closeTiming } from './close-timing.js';
import { elaborate, type Elaborated } from './elaborate.js';
import { isUserFacing } from '../errors.js';
import { LAYOUT_MODULE, layoutKey, LayoutPool } from './layout-pool.js';
import type { Refusal } from './layout-task.js';
import type { CompileOptions } from '../options.js';
import { platform, type Store } from '../platform/index.js';
import { planProcedure, type ProcedurePlan } from './flow/procedure-plan.js';
import { planKernel, type MappedContext, type Plan } from './partition/planner.js';
import { declarationOf, inOrder, type DebugContext, type Graphs, type Image } from '../image/program.js';
import { RoutingError } from './routing-error.js';
import type { SourceTree } from '../sources/source-tree.js';
import { inEveryPart } from './stages/mirror.js';
import { seatStages, type Seat } from './stages/stages.js';

/** A prime, so that the further seeds of one user's seed are not those of the next. */
const SEED_STRIDE = 7919;

/** How many floor plans are tried for contexts that lie side by side. */
const FLOOR_PLANS = 4;

interface Seated extends MappedContext {
  readonly seat: Seat;
  readonly isTwin?: boolean;
}

export type StageListener = (context: string, stage: string, text: string) => void;

export async function compile(tree: SourceTree, architecture: Architecture, options: CompileOptions): Promise<Image> {
  return new Compilation(tree, await elaborate(tree, architecture, options), options).run();
}

/** Maps each kernel without laying it out, and gives the printed form of every stage on the way. */
export async function mapStages(
  tree: SourceTree,
  architecture: Architecture,
  options: CompileOptions,
  onStage: StageListener,
): Promise<void> {
  const compilation = new Compilation(tree, await elaborate(tree, architecture, options), options);
  const kernels = [...compilation.program.kernels];
  for (const { procedure } of compilation.program.routines ?? []) {
    const { text, lowered } = compilation.plan(procedure) as ProcedurePlan;
    onStage(procedure.name, 'blocks', text);
    kernels.push(...lowered.kernels);
  }
  for (const kernel of kernels) onStage(kernel.name, 'graph', printKernel(kernel));
  for (const kernel of kernels) {
    compilation.map(kernel, { onStage: (stage, text) => onStage(kernel.name, stage, text) });
  }
}

class Compilation {
  private readonly architecture: Architecture;
  private readonly target: { readonly seed: number; readonly clockMHz: number };
  private readonly layouts: Store;

  constructor(
    private readonly tree: SourceTree,
    readonly program: Elaborated,
    private readonly options: CompileOptions,
  ) {
    this.architecture = program.architecture;
    const { seed = 1 } = options;
    this.target = { seed, clockMHz: program.targetMHz };
    this.layouts = platform.openCache(options.cache).of(LAYOUT_MODULE);
  }

  async run(): Promise<Image> {
    const { kernels, routines = [], order } = this.program;
    this.options.onProgress?.(0, kernels.length + routines.length);
    const plans = inOrder([...kernels, ...routines.map(({ procedure }) => procedure)], order).map((part) =>
      this.plan(part),
    );
    for (;;) {
      try {
        const contexts = await this.arrange(plans.flatMap((plan) => plan.contexts));
        const splits = plans.flatMap(({ split }) => split ?? []);
        return assemble(withPlans(this.program, plans), contexts, splits);
      } catch (error) {
        if (!(error instanceof RoutingError)) throw error;
        const { kernel, netlist } = error.context;
        const at = plans.findIndex(({ contexts }) => contexts.some((context) => context.kernel === kernel));
        const smaller = this.located(() => plans[at].next(netlist));
        if (!smaller) throw error;
        plans[at] = smaller;
      }
    }
  }

  plan(part: Kernel | Procedure): Plan | ProcedurePlan {
    return this.located(() =>
      'nodes' in part ? planKernel(part, this.mapOptions()) : planProcedure(part, this.mapOptions()),
    );
  }

  map(kernel: Kernel, extra: Partial<MapOptions> = {}): Netlist {
    return this.located(() => mapKernel(kernel, { ...this.mapOptions(), ...extra }));
  }

  private mapOptions(): MapOptions {
    const { part, macrocells, goal } = this.program;
    return { architecture: part.architecture, clockMHz: this.target.clockMHz, macrocells, ...goal };
  }

  /** Contexts take turns on the whole array, or on each part of it, unless the program wants them side by side. */
  private async arrange(contexts: readonly MappedContext[]): Promise<LaidOut[]> {
    const netlists = contexts.map(({ netlist }) => netlist);
    if (!this.program.sideBySide) {
      const { region } = this.program.part;
      const seat = { region, memories: this.assignMemories(netlists, region), rename: (netlist: Netlist) => netlist };
      const laidOut = await this.layOutAll(contexts.map((context) => ({ ...context, seat })));
      return inEveryPart(laidOut, deviceOf(this.architecture), this.program.copies);
    }
    const { name, kernels } = this.program;
    for (let plan = 1; ; plan++) {
      const seats = seatStages(netlists, deviceOf(this.architecture), FLOOR_PLANS * this.target.seed + plan);
      const seated = seats?.flatMap((own, at) =>
        own.map((seat, copy) => ({ ...contexts[at], seat, isTwin: copy > 0 })),
      );
      try {
        if (seated) return await this.layOutAll(seated);
      } catch (error) {
        if (!isUserFacing(error) || plan === FLOOR_PLANS) throw error;
      }
      const message = `the contexts of \`${name}\` do not fit side by side on \`${this.architecture.name}\``;
      if (plan === FLOOR_PLANS) {
        this.located(() => fail(kernels[0].span, message, 'clear SIDE_BY_SIDE, or choose a larger array'));
      }
    }
  }

  private async layOutAll(contexts: readonly Seated[]): Promise<LaidOut[]> {
    const pool = new LayoutPool(this.layouts, Math.min(this.options.threads ?? Infinity, contexts.length));
    let done = 0;
    const outcomes = await Promise.allSettled(
      contexts.map(async (context) => {
        const best = await this.closeTiming(pool, context);
        this.options.onProgress?.(++done, contexts.length);
        return { ...best, sites: context.seat.region, isTwin: context.isTwin };
      }),
    );
    await pool.close();
    return outcomes.map(valueOf);
  }

  private assignMemories(netlists: readonly Netlist[], region?: readonly number[]): MemoryAssignment {
    const device = deviceOf(this.architecture);
    for (const netlist of netlists) this.located(() => checkFit(netlist, device, { region }));
    const key = layoutKey([netlists, this.architecture, this.target, region]);
    const cached = this.layouts.read(key);
    if (cached) return JSON.parse(new TextDecoder().decode(cached)) as MemoryAssignment;
    const memories = this.located(() => assignMemories(netlists, device, { ...this.target, region }));
    this.layouts.write(key, JSON.stringify(memories));
    return memories;
  }

  private async layOut(
    pool: LayoutPool,
    { kernel, seat }: Seated,
    mapped: Netlist,
    reseeding: number,
  ): Promise<DebugContext> {
    const netlist = seat.rename(mapped);
    const memories = Object.fromEntries(Object.entries(seat.memories).filter(([key]) => key in netlist.memories));
    const outcome = await pool.run({
      netlist,
      architecture: this.architecture,
      ...this.target,
      seed: (this.target.seed + SEED_STRIDE * reseeding) >>> 0,
      memories,
      region: seat.region,
    });
    if ('refusal' in outcome) throw this.refusal(outcome, kernel, netlist);
    return { kernel, netlist, layout: outcome.layout };
  }

  private closeTiming(pool: LayoutPool, context: Seated): Promise<DebugContext> {
    const { clockMHz } = this.target;
    return closeTiming({
      netlist: context.netlist,
      clockMHz,
      neededMHz: Math.min(clockMHz, this.architecture.clockMHz),
      mostCycles: this.program.goal.stepCycles,
      remap: (wireDelayNs) => context.remap({ ...this.mapOptions(), wireDelayNs }),
      layOut: (netlist, reseeding) => this.layOut(pool, context, netlist, reseeding),
    });
  }

  private refusal(outcome: Refusal, kernel: Kernel, netlist: Netlist): CompileError {
    const { sources } = this.program;
    const error = this.tree.relocate(new CompileError(outcome.refusal, sources));
    const layout = outcome.nearestMiss;
    return layout ? new RoutingError(error, this.architecture, { kernel, netlist, layout }, sources) : error;
  }

  /** Shows the source lines of any fault that `action` finds. */
  private located<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw error instanceof CompileError ? this.tree.relocate(error.withSources(this.program.sources)) : error;
    }
  }
}

/** The program with each procedure's plan, and the buffers that hold its arrays. */
function withPlans(program: Graphs, plans: readonly (Plan | ProcedurePlan)[]): Graphs {
  const own = plans.filter((plan) => 'lowered' in plan);
  return {
    ...program,
    routines: own.map(({ procedure, lowered }) => ({ procedure, plan: lowered.plan })),
    buffers: [...program.buffers, ...own.flatMap(({ lowered }) => lowered.buffers.map(declarationOf))],
  };
}

/** Taken in the program's order, so that the fault reported does not depend on which thread finished first. */
function valueOf<T>(outcome: PromiseSettledResult<T>): T {
  if (outcome.status === 'rejected') throw outcome.reason;
  return outcome.value;
}
