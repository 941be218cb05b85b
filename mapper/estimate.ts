import type { Kernel } from '../frontend/graph.js';
import type { Circuit } from './circuit/circuit.js';
import { countCells } from './circuit/properties.js';
import { Library } from './lower/library.js';
import { lowerKernel } from './lower/lower-kernel.js';
import type { MapOptions } from './map-kernel.js';
import { optimise } from './optimise/optimise.js';
import { cellsOf, pricesOf } from './prices.js';
import type { CellCounts } from './prices.js';
import { wordCells } from './registers/taps.js';

/** Counts the cells of kernels without pipelining them, which takes far longer and adds few. */
export class Estimator {
  readonly library: Library;

  constructor(private readonly options: MapOptions) {
    this.library = new Library(options.macrocells, pricesOf(cellsOf(options.architecture)));
  }

  /** With `sparing`, products give up their multipliers if there are too few. */
  cells(kernel: Kernel, sparing: boolean): CellCounts {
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
      if (used.basic > SPARING_SHARE * available.basic) break;
      if (used.multiplier <= available.multiplier) return spared;
    }
    return 0;
  }

  private count(kernel: Kernel, spared: number): CellCounts {
    const { architecture } = this.options;
    const circuit = lowerKernel(kernel, { architecture, library: this.library, pairsAccesses: true, spared });
    optimise(circuit);
    const counts = countCells(circuit);
    return { ...counts, register: counts.register + delayLines(circuit) };
  }
}

/** Adds that fill more of the basic cells than this would hardly route. */
const SPARING_SHARE = 0.75;

/** Delays of one or two steps mostly lie in other cells' registers. */
function delayLines(circuit: Circuit): number {
  return circuit
    .all('delay')
    .reduce((cells, { steps }) => cells + (steps > 2 ? wordCells({ registered: false, points: [steps] }) : 0), 0);
}
