/** Lowers a procedure for an array, with the mapper as the judge of what fits a context and what that costs. */
import { areaOf, countCells } from '../../../fabric/cell-counts.js';
import { CompileError } from '../../../frontend/diagnostics.js';
import { lowerProcedure, type Lowered, type Target } from '../../../frontend/flow/lower.js';
import type { Procedure } from '../../../frontend/flow/procedure.js';
import type { Kernel } from '../../../frontend/graph.js';
import { cellsOf, Estimator, mappingsOf, type MapOptions, type Mapping, type Netlist } from '../../../mapper/index.js';
import { toJson } from '../../image/json.js';
import type { MappedContext, Plan } from '../partition/planner.js';

export interface ProcedurePlan extends Plan {
  readonly procedure: Procedure;
  readonly lowered: Lowered;
  /** Its blocks as they were lowered. */
  readonly text: string;
  next(unrouted: Netlist): ProcedurePlan | undefined;
}

/** A context that takes more of the array's area or of its basic cells than this seldom routes. */
const SHARES = { area: 0.62, basic: 0.85 };
/** After a context that does not route, all that are as crowded give way to ones of at most this share of its cells. */
const ROOMIER = 0.88;
const MAX_REPLANS = 8;
/** How many foldings of one kernel are looked at. */
const MOST_MAPPINGS = 3;

export function planProcedure(procedure: Procedure, options: MapOptions): ProcedurePlan {
  return new Judge(procedure, options).plan();
}

class Judge implements Target {
  readonly basicCells: number;
  readonly memoryCells: number;
  readonly launchCycles: number;
  readonly externalCycles: number;
  private readonly estimator: Estimator;
  /** By the kernel's text, without its name. */
  private readonly mappings = new Map<string, { readonly found: Mapping[]; readonly rest: Iterator<Mapping, void> }>();
  private readonly unrouted: Netlist[] = [];

  constructor(
    private readonly procedure: Procedure,
    options: MapOptions,
  ) {
    const { architecture, maxArea = Infinity } = options;
    const cells = cellsOf(architecture);
    [this.basicCells, this.memoryCells] = [cells.basic, cells.memory];
    this.launchCycles = architecture.costs.contextSwitch + architecture.costs.launch;
    this.externalCycles = architecture.costs.externalMemoryLaunch;
    this.estimator = new Estimator({ ...options, maxArea: Math.min(maxArea, Math.floor(SHARES.area * areaOf(cells))) });
  }

  plan(): ProcedurePlan {
    const { procedure } = this;
    let text = '';
    const lowered = lowerProcedure(procedure, this, (blocks) => (text = blocks));
    const contexts = lowered.kernels.map((kernel): MappedContext => {
      const { netlist, stalls, remap } = this.mappingOf(kernel)!;
      const named = (other: Netlist): Netlist => ({ ...other, name: kernel.name });
      return { kernel, stalls, netlist: named(netlist), remap: (options) => named(remap(options)) };
    });
    const next = (netlist: Netlist): ProcedurePlan | undefined =>
      this.unrouted.push(netlist) > MAX_REPLANS ? undefined : this.plan();
    return { procedure, lowered, text, contexts, next };
  }

  map(kernel: Kernel): ReturnType<Target['map']> {
    const { netlist } = this.mappingOf(kernel) ?? {};
    return netlist && { area: areaOf(countCells(netlist.cells)), interval: netlist.interval, latency: netlist.latency };
  }

  private mappingOf(kernel: Kernel): Mapping | undefined {
    const key = toJson({ ...kernel, name: '' });
    if (!this.mappings.has(key)) this.mappings.set(key, { found: [], rest: mappingsOf(kernel, this.estimator) });
    const { found, rest } = this.mappings.get(key)!;
    for (let at = 0; at < MOST_MAPPINGS; at++) {
      const mapping = found.at(at) ?? nextOf(rest);
      if (!mapping || this.isRoomy((found[at] = mapping).netlist)) return mapping;
    }
    return undefined;
  }

  private isRoomy({ cells }: Netlist): boolean {
    const own = countCells(cells);
    const isRoomier = (failed: Netlist): boolean =>
      own.basic <= ROOMIER * countCells(failed.cells).basic ||
      areaOf(own) <= ROOMIER * areaOf(countCells(failed.cells));
    return own.basic <= SHARES.basic * this.basicCells && this.unrouted.every(isRoomier);
  }
}

/** What the mapper refuses, such as a step of too many cycles, only means that less must go into the context. */
function nextOf(mappings: Iterator<Mapping, void>): Mapping | undefined {
  try {
    return mappings.next().value ?? undefined;
  } catch (error) {
    if (error instanceof CompileError) return undefined;
    throw error;
  }
}
