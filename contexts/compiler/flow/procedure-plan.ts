/**
 * Lowers a procedure for an array. Candidates for contexts are judged by sketches, and only those that are chosen are
 * mapped. Where one of those then does not fit, or does not route, the procedure is lowered again with that known.
 */
import { depthsOf, type Depths } from '../../../fabric/architecture.js';
import { areaOf, countCells, type CellCounts } from '../../../fabric/cell-counts.js';
import { CompileError } from '../../../frontend/diagnostics.js';
import { lowerProcedure, type Lowered, type Target } from '../../../frontend/flow/lower.js';
import type { Procedure } from '../../../frontend/flow/procedure.js';
import type { Kernel } from '../../../frontend/graph.js';
import { cellsOf, Estimator, mappingsOf, type MapOptions, type Mapping, type Netlist } from '../../../mapper/index.js';
import { toJson } from '../../image/json.js';
import type { MappedContext, Plan } from '../partition/planner.js';
import { sketchKernel, type Sketched } from './sketch.js';

export interface ProcedurePlan extends Plan {
  readonly procedure: Procedure;
  readonly lowered: Lowered;
  /** Its blocks as they were lowered. */
  readonly text: string;
  next(unrouted: Netlist): ProcedurePlan | undefined;
}

/** All that is known of one kernel. */
interface Trial {
  readonly kernel: Kernel;
  readonly sketch?: Sketched;
  /** Its mappings so far, best first, and those still to come. */
  readonly found: Mapping[];
  rest?: Iterator<Mapping, void>;
}

/** A context that takes more of the array's area or of its basic cells than this seldom routes. */
const SHARES = { area: 0.62, basic: 0.85 };
/** After a context that does not route, all that are as crowded give way to ones of at most this share of its cells. */
const ROOMIER = 0.88;
const MAX_REPLANS = 8;
/** How many foldings of one kernel are looked at. */
const MOST_MAPPINGS = 2;

export function planProcedure(procedure: Procedure, options: MapOptions): ProcedurePlan {
  return new Judge(procedure, options).plan();
}

class Judge implements Target {
  readonly basicCells: number;
  readonly memoryCells: number;
  readonly depths: Depths;
  readonly launchCycles: number;
  readonly externalCycles: number;
  private readonly estimator: Estimator;
  /** By the kernel's text, without its name. */
  private readonly trials = new Map<string, Trial>();
  private readonly unrouted: CellCounts[] = [];

  constructor(
    private readonly procedure: Procedure,
    options: MapOptions,
  ) {
    const { architecture, maxArea = Infinity } = options;
    const cells = cellsOf(architecture);
    [this.basicCells, this.memoryCells] = [cells.basic, cells.memory];
    this.depths = depthsOf(architecture);
    this.launchCycles = architecture.costs.contextSwitch + architecture.costs.launch;
    this.externalCycles = architecture.costs.externalMemoryLaunch;
    this.estimator = new Estimator({ ...options, maxArea: Math.min(maxArea, Math.floor(SHARES.area * areaOf(cells))) });
  }

  plan(): ProcedurePlan {
    const { procedure } = this;
    for (;;) {
      let text = '';
      const lowered = lowerProcedure(procedure, this, (blocks) => (text = blocks));
      const contexts = lowered.kernels.flatMap((kernel) => this.contextOf(kernel) ?? []);
      if (contexts.length < lowered.kernels.length) continue;
      const next = ({ cells }: Netlist): ProcedurePlan | undefined =>
        this.unrouted.push(countCells(cells)) > MAX_REPLANS ? undefined : this.plan();
      return { procedure, lowered, text, contexts, next };
    }
  }

  map(kernel: Kernel, mayFold: boolean): ReturnType<Target['map']> {
    const trial = this.trialOf(kernel);
    if (!trial.rest && trial.sketch && this.isRoomy(trial.sketch.cells)) return trial.sketch;
    const { netlist } = (trial.rest || mayFold ? this.mappingOf(trial) : undefined) ?? {};
    return netlist && { area: areaOf(countCells(netlist.cells)), interval: netlist.interval, latency: netlist.latency };
  }

  private trialOf(kernel: Kernel): Trial {
    const key = toJson({ ...kernel, name: '' });
    if (!this.trials.has(key))
      this.trials.set(key, { kernel, sketch: unlessRefused(() => sketchKernel(kernel, this.estimator)), found: [] });
    return this.trials.get(key)!;
  }

  private contextOf(kernel: Kernel): MappedContext | undefined {
    const mapping = this.mappingOf(this.trialOf(kernel));
    const named = (netlist: Netlist): Netlist => ({ ...netlist, name: kernel.name });
    return (
      mapping && {
        ...mapping,
        kernel,
        netlist: named(mapping.netlist),
        remap: (options) => named(mapping.remap(options)),
      }
    );
  }

  private mappingOf(trial: Trial): Mapping | undefined {
    const rest = (trial.rest ??= mappingsOf(trial.kernel, this.estimator));
    for (let at = 0; at < MOST_MAPPINGS; at++) {
      const mapping = trial.found.at(at) ?? unlessRefused(() => rest.next().value ?? undefined);
      if (!mapping || this.isRoomy(countCells((trial.found[at] = mapping).netlist.cells))) return mapping;
    }
    return undefined;
  }

  private isRoomy(cells: CellCounts): boolean {
    const isRoomier = (failed: CellCounts): boolean =>
      cells.basic <= ROOMIER * failed.basic || areaOf(cells) <= ROOMIER * areaOf(failed);
    const fits = cells.basic <= SHARES.basic * this.basicCells && areaOf(cells) <= this.estimator.options.maxArea!;
    return fits && this.unrouted.every(isRoomier);
  }
}

/** What the mapper refuses, such as a step of too many cycles, only means that less must go into the context. */
function unlessRefused<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof CompileError) return undefined;
    throw error;
  }
}
