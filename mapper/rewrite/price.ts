/** What a kernel would cost, as area times cycles a step, found far sooner than by mapping it. */
import { areaOf } from '../../fabric/cell-counts.js';
import type { Architecture } from '../../fabric/index.js';
import { CompileError } from '../../frontend/diagnostics.js';
import type { Kernel } from '../../frontend/graph.js';
import type { Circuit } from '../circuit/circuit.js';
import { cellsIn } from '../circuit/properties.js';
import type { Library } from '../lower/library.js';
import { lowerKernel } from '../lower/lower-kernel.js';
import { optimise } from '../optimise/optimise.js';
import { cellsOf } from '../prices.js';
import { sketchSchedule } from './sketch.js';

export interface PriceOptions {
  readonly architecture: Architecture;
  readonly library: Library;
  readonly clockMHz: number;
}

/** A product that finds no multiplier becomes adds, or waits for one. */
const MISSING_MULTIPLIER = 2;
/** The host spends cycles on loading a table into a memory cell. */
const TABLE_LOAD = 2;
const WORD_BYTES = 4;

/** Infinity if it cannot be built, or if its cells alone reach the `limit`. */
export function priceOf(kernel: Kernel, options: PriceOptions, limit = Infinity): number {
  const { architecture, clockMHz } = options;
  try {
    const circuit = circuitOf(kernel, options);
    const area = areaWithoutDelays(circuit, architecture);
    const leastCycles = Math.max(1, busCycles(kernel, architecture));
    if (area * leastCycles >= limit) return Infinity;
    const { interval, delayCells } = sketchSchedule(circuit, architecture.delays, clockMHz);
    return (area + delayCells) * Math.max(interval, leastCycles);
  } catch (error) {
    if (error instanceof CompileError) return Infinity;
    throw error;
  }
}

export function circuitOf(kernel: Kernel, { architecture, library }: PriceOptions): Circuit {
  const circuit = lowerKernel(kernel, { architecture, library, pairsAccesses: true, spared: 0 });
  optimise(circuit);
  return circuit;
}

/** The schedule counts the rings that turn in every step, and the tables that give only flags. */
function areaWithoutDelays(circuit: Circuit, architecture: Architecture): number {
  const cells = cellsIn(circuit);
  const columns = [...circuit.all('table'), ...circuit.all('ring')].filter(({ outputs }) => !outputs.q);
  const tables = circuit.all('read').filter(({ store }) => store.cell === 'memory' && store.contents.kind === 'table');
  const missing = Math.max(0, cells.multiplier - cellsOf(architecture).multiplier);
  return areaOf(cells) - columns.length + TABLE_LOAD * tables.length + MISSING_MULTIPLIER * missing;
}

/** The cycles that a step spends on the buses, counting what moves in every step. An access may straddle two words. */
function busCycles({ nodes, effects, inputs, outputs }: Kernel, { buses }: Architecture): number {
  const always = (enable: number): boolean => nodes[enable].range.lo === 1n;
  const words = (bytes: number): number => (bytes === 3 ? 1.5 : 1);
  const moved = { take: 0, emit: 0, memory: 0 };
  for (const node of nodes) if (node.op === 'load' && always(node.args[1])) moved.memory += words(node.bytes);
  for (const effect of effects.filter(({ enable }) => always(enable))) {
    if (effect.op === 'store') moved.memory += words(effect.bytes);
    if (effect.op === 'take') moved.take += inputs[effect.stream].bytes / WORD_BYTES;
    if (effect.op === 'emit') moved.emit += outputs[effect.stream].bytes / WORD_BYTES;
  }
  return Math.max(moved.memory / buses.memoryWords, Math.ceil(Math.max(moved.take, moved.emit) / buses.hostWords));
}
