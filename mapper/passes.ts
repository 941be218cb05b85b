/**
 * The order of the mapper's passes, with the reason for each place. A kernel is lowered once; each try at an interval
 * then pipelines a copy of that circuit. Before these come the passes on graphs: `rewrite/`, and `fold/` where
 * `map-kernel.ts` finds that it pays.
 */
import { printKernel } from '../frontend/dataflow/print.js';
import type { Kernel } from '../frontend/graph.js';
import type { Circuit } from './circuit/circuit.js';
import { copyCircuit } from './circuit/copy.js';
import { printCircuit } from './circuit/print.js';
import { Builder } from './lower/builder.js';
import type { Library } from './lower/library.js';
import { lowerKernel } from './lower/lower-kernel.js';
import { optimise } from './optimise/optimise.js';
import { removeDead } from './optimise/remove-dead.js';
import type { MapOptions } from './options.js';
import { cellsOf } from './prices.js';
import { driveConstants } from './registers/constants.js';
import { mergeTables } from './registers/merge-tables.js';
import { placeDelays } from './registers/place-delays.js';
import { holdLateResults, holdResults } from './registers/results.js';
import { retime } from './registers/retime.js';
import { scheduleCircuit, type Recurrence, type ScheduleOptions } from './schedule/schedule.js';
import { spareBasicCells } from './spare-cells.js';
import type { Schedule } from './schedule/variables.js';

/** A kernel as a circuit of one step. Nothing changes it. */
export interface Lowered {
  readonly kernel: Kernel;
  readonly library: Library;
  readonly circuit: Circuit;
  /** How many of the cheapest products are built from adds. */
  readonly spared: number;
}

/** One way to lay a step out in time. */
export interface Attempt {
  readonly interval: number;
  /** Whether a buffer's write shares the cycle of a read of the same index. */
  readonly pairsAccesses: boolean;
}

/** A circuit of cells alone. */
export interface Pipelined {
  readonly circuit: Circuit;
  readonly schedule: Schedule;
}

interface Work extends Pipelined {
  readonly options: MapOptions;
  /** A builder that knows nothing yet of the circuit's signals, which the pass before may have changed. */
  newBuilder(): Builder;
}

const WIRE_DELAY_NS = 0.8;

/** From a scheduled circuit to one of cells alone. */
const REALISING: readonly ((work: Work) => void)[] = [
  // First, as all that follows speaks of cycles and not of steps.
  ({ newBuilder, schedule }) => retime(newBuilder(), schedule),
  // Retiming leaves the old delays and rings unread, and the next passes count readers.
  ({ circuit }) => removeDead(circuit),
  // Before the delays on their outputs are placed, so that equal ones merge too.
  ({ circuit }) => mergeTables(circuit),
  // Before delays are placed, as the new cells can take one each.
  ({ newBuilder }) => holdLateResults(newBuilder()),
  ({ newBuilder, options }) => placeDelays(newBuilder, cellsOf(options.architecture)),
  // After delays are placed, as it takes the Y registers that are left.
  ({ newBuilder }) => holdResults(newBuilder()),
  // After every pass that may give a pin a constant.
  ({ newBuilder }) => driveConstants(newBuilder()),
  ({ circuit }) => removeDead(circuit),
];

/** Covers a kernel with cells and fuses them. */
export function lower(
  kernel: Kernel,
  library: Library,
  spared: number,
  { architecture, onStage }: MapOptions,
): Lowered {
  onStage?.('folded', printKernel(kernel));
  const circuit = lowerKernel(kernel, { architecture, library, pairsAccesses: true, spared });
  onStage?.('covered', printCircuit(circuit));
  // Before scheduling, as a fusion across a pipeline register is impossible.
  optimise(circuit);
  // After the fusions, which leave fewer such jobs and cannot see into other kinds of cell.
  spareBasicCells(circuit, cellsOf(architecture));
  onStage?.('optimised', printCircuit(circuit));
  return { kernel, library, circuit, spared };
}

export function timingOf({ architecture, clockMHz, wireDelayNs }: MapOptions, interval: number): ScheduleOptions {
  return { delays: architecture.delays, periodNs: 1000 / clockMHz, wireNs: wireDelayNs ?? WIRE_DELAY_NS, interval };
}

/** Schedules a copy of the circuit and gives its delays cells, unless a recurrence is too slow for the interval. */
export function pipeline(lowered: Lowered, attempt: Attempt, options: MapOptions): Pipelined | Recurrence {
  const { onStage } = options;
  const circuit = attempt.pairsAccesses ? copyCircuit(lowered.circuit) : unpaired(lowered.circuit);
  const newBuilder = (): Builder => new Builder(circuit, lowered.library, lowered.kernel);
  const schedule = scheduleCircuit(newBuilder, timingOf(options, attempt.interval));
  if ('units' in schedule) return schedule;
  const timeOf = schedule.inputTime.get.bind(schedule.inputTime);
  onStage?.('scheduled', printCircuit(circuit, timeOf));
  for (const pass of REALISING) pass({ circuit, schedule, options, newBuilder });
  onStage?.('cells', printCircuit(circuit));
  return { circuit, schedule };
}

/** A copy in which each write has a cycle of its own. */
export function unpaired(original: Circuit): Circuit {
  const circuit = copyCircuit(original);
  for (const write of circuit.all('write')) write.partner = undefined;
  return circuit;
}
