import type { CellCounts } from '../fabric/cell-counts.js';
import type { Kernel, NodeId } from '../frontend/graph.js';
import { libraryFor } from './added/choose.js';
import type { AddedTile } from './added/finder.js';
import { traitsOf, usableOperations, XOR } from './added/operations.js';
import type { Circuit, Signal } from './circuit/circuit.js';
import { cellsIn, FLAGS_A_CELL } from './circuit/properties.js';
import type { Abilities } from './fold/costs.js';
import { coverGraph } from './lower/cover.js';
import { Library } from './lower/library.js';
import { rootsOf } from './lower/lower-kernel.js';
import type { MapOptions } from './options.js';
import { lower, type Lowered } from './passes.js';
import { cellsOf } from './prices.js';
import { rewriteKernel } from './rewrite/rewrite.js';

/** Adds that fill more of the basic cells than this would hardly route. */
const SPARING_SHARE = 0.75;
/** A larger graph would take long to lower, and is taken to need a basic cell for each node. */
export const MAX_LOWERED_NODES = 2500;
/** In a larger graph, added operations are looked for only once it is folded. */
const MAX_SEARCHED_NODES = 4 * MAX_LOWERED_NODES;

/** Counts the cells of kernels without pipelining them, which takes far longer and adds few. */
export class Estimator {
  readonly library: Library;
  readonly abilities: Abilities;
  private readonly rewrites = new WeakMap<Kernel, Kernel>();
  private readonly libraries = new WeakMap<Kernel, Library>();
  private readonly tiles = new WeakMap<Kernel, ReadonlyMap<NodeId, AddedTile>>();
  /** By the number of products spared. */
  private readonly circuits = new WeakMap<Kernel, Lowered[]>();

  constructor(readonly options: MapOptions) {
    const operations = usableOperations(options.architecture, options.clockMHz);
    this.library = new Library(options.macrocells, options.architecture, { operations });
    const xor = operations.find((operation) => traitsOf(operation).truth === XOR);
    this.abilities = {
      depths: this.library.depths,
      xorNs: xor?.delay,
      addedTiles: (kernel) => this.addedTiles(kernel),
    };
  }

  /** Rewrites a kernel's graph for fewer cells, only once. A rate that the user asks for is one of the source's steps. */
  rewritten(kernel: Kernel): Kernel {
    if (kernel.nodes.length > MAX_LOWERED_NODES) return kernel;
    if (!this.rewrites.has(kernel)) {
      const rewritten = rewriteKernel(kernel, { ...this.options, library: this.libraryFor(kernel) });
      this.rewrites.set(kernel, this.options.stepCycles && isUnrolled(kernel, rewritten) ? kernel : rewritten);
    }
    return this.rewrites.get(kernel)!;
  }

  /** With `sparing`, products give up their multipliers if there are too few. */
  cells(kernel: Kernel, sparing: boolean): CellCounts {
    if (kernel.nodes.length > MAX_LOWERED_NODES)
      return { basic: kernel.nodes.length, multiplier: 0, register: 0, memory: 0 };
    return this.count(kernel, sparing ? this.productsToSpare(kernel) : 0);
  }

  /**
   * How many products to build from adds, so that the rest fit the array's multipliers. It is 0 if the adds do not fit
   * either, so that the refusal names the multipliers.
   */
  productsToSpare(kernel: Kernel): number {
    const available = cellsOf(this.options.architecture);
    const products = kernel.nodes.filter(({ op }) => op === 'mul').length;
    for (let spared = 0; products > 0 && spared <= products; spared++) {
      const used = this.count(kernel, spared);
      // Each multiplier that is given up takes a basic cell at least, or the product would not have had it.
      const short = Math.max(0, used.multiplier - available.multiplier);
      if (used.basic + short > SPARING_SHARE * available.basic) break;
      if (used.multiplier <= available.multiplier) return spared;
    }
    return 0;
  }

  /** The circuit of one step, which is made only once. */
  lowered(kernel: Kernel, spared: number): Lowered {
    if (!this.circuits.has(kernel)) this.circuits.set(kernel, []);
    return (this.circuits.get(kernel)![spared] ??= lower(kernel, this.libraryFor(kernel), spared, {
      ...this.options,
      onStage: undefined,
    }));
  }

  private libraryFor(kernel: Kernel): Library {
    const { libraries, library, options } = this;
    if (!libraries.has(kernel)) libraries.set(kernel, libraryFor(kernel, { ...options, library }));
    return libraries.get(kernel)!;
  }

  private addedTiles(kernel: Kernel): ReadonlyMap<NodeId, AddedTile> {
    if (!this.tiles.has(kernel)) {
      const { library } = this;
      const isSearched = library.operations.length > 0 && kernel.nodes.length <= MAX_SEARCHED_NODES;
      const all = isSearched ? coverGraph(kernel.nodes, rootsOf(kernel), library).tiles : [];
      this.tiles.set(
        kernel,
        new Map([...all].filter((entry): entry is [NodeId, AddedTile] => entry[1].kind === 'added')),
      );
    }
    return this.tiles.get(kernel)!;
  }

  private count(kernel: Kernel, spared: number): CellCounts {
    const { circuit } = this.lowered(kernel, spared);
    const counts = cellsIn(circuit);
    return { ...counts, register: counts.register - mergeable(circuit) + delayLines(circuit) };
  }
}

/** Whether a rewritten kernel may do a short inner loop of its source in one step. */
export function isUnrolled(source: Kernel, rewritten: Kernel): boolean {
  const loops = ({ nodes }: Kernel): number =>
    nodes.filter((node) => node.op === 'counter' && node.count !== undefined).length;
  return loops(rewritten) < loops(source);
}

/** Tables that give only a flag may share a cell with up to three others. */
function mergeable(circuit: Circuit): number {
  const columns = [...circuit.all('table'), ...circuit.all('ring')].filter(({ outputs }) => !outputs.q).length;
  return columns - Math.ceil(columns / FLAGS_A_CELL);
}

/** Delays of one or two steps mostly lie in other cells' registers, and taps on one signal share its line. */
function delayLines(circuit: Circuit): number {
  const longest = new Map<Signal | undefined, number>();
  for (const { steps, inputs, outputs } of circuit.all('delay')) {
    const { signal } = inputs.data;
    if (steps > 2 && outputs.q.kind === 'word') longest.set(signal, Math.max(steps, longest.get(signal) ?? 0));
  }
  return [...longest.values()].reduce((cells, steps) => cells + Math.ceil(steps / circuit.depths.register), 0);
}
