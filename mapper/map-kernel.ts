/** The mapper's passes in order: lower, optimise, schedule and realise, at the shortest interval that works. */
import type { Architecture } from '../fabric/index.js';
import { fail } from '../frontend/diagnostics.js';
import type { Kernel, Macrocell } from '../frontend/graph.js';
import type { Circuit, Unit } from './circuit/circuit.js';
import { printCircuit } from './circuit/print.js';
import { portsOf, slotsOf } from './circuit/properties.js';
import { Estimator } from './estimate.js';
import { Builder } from './lower/builder.js';
import { lowerKernel } from './lower/lower-kernel.js';
import type { Netlist } from './netlist.js';
import { optimise } from './optimise/optimise.js';
import { cellsOf } from './prices.js';
import { realise } from './registers/realise.js';
import { scheduleCircuit } from './schedule/schedule.js';
import { toNetlist } from './to-netlist.js';

/** The forms that a kernel passes through, each of which can be printed. */
export const STAGES = ['covered', 'optimised', 'scheduled', 'cells'] as const;
export type Stage = (typeof STAGES)[number];

export interface MapOptions {
  readonly architecture: Architecture;
  /** The clock to pipeline for. */
  readonly clockMHz: number;
  /** The shipped library, then the user's. */
  readonly macrocells: readonly Macrocell[];
  /** The guess at the delay of a wire between two cells. */
  readonly wireDelayNs?: number;
  /** Receives each stage's text. A stage that is tried again is given again. */
  readonly onStage?: (stage: Stage, text: string) => void;
}

const MAX_INTERVAL = 64;
const WIRE_DELAY_NS = 0.8;

/** An `estimator` that has seen the kernel already knows what its macrocells cost. */
export function mapKernel(kernel: Kernel, options: MapOptions, estimator = new Estimator(options)): Netlist {
  const { architecture, onStage } = options;
  const available = cellsOf(architecture);
  const { library } = estimator;
  const spared = estimator.productsToSpare(kernel);
  const timing = {
    delays: architecture.delays,
    periodNs: 1000 / options.clockMHz,
    wireNs: options.wireDelayNs ?? WIRE_DELAY_NS,
  };

  let limitedBy: string | undefined;
  for (let interval = 1; interval <= MAX_INTERVAL; interval++) {
    for (const pairsAccesses of interval > 1 ? [true, false] : [true]) {
      const circuit = lowerKernel(kernel, { architecture, library, pairsAccesses, spared });
      onStage?.('covered', printCircuit(circuit));
      optimise(circuit);
      onStage?.('optimised', printCircuit(circuit));
      const busiest = busiestPort(circuit);
      if (busiest.length > interval) {
        if (!pairsAccesses) continue;
        limitedBy = `the port of ${portName(busiest[0][0])}, which a step uses ${busiest.length} times`;
        interval = busiest.length - 1; // the next try is the first that this port allows
        break;
      }
      const newBuilder = (): Builder => new Builder(circuit, library, kernel);
      const schedule = scheduleCircuit(newBuilder, { ...timing, interval });
      if ('units' in schedule) {
        limitedBy = `the recurrence ${describeCycle(schedule.units)}`;
        if (!hasPairs(circuit)) break;
        continue;
      }
      onStage?.(
        'scheduled',
        printCircuit(circuit, (unit) => schedule.inputTime.get(unit)),
      );
      realise(newBuilder, schedule, available);
      onStage?.('cells', printCircuit(circuit));
      return toNetlist(circuit, kernel, schedule, limitedBy);
    }
  }
  return fail(
    kernel.span,
    `a step of \`${kernel.name}\` needs more than ${MAX_INTERVAL} cycles, because of ${limitedBy}`,
    'do less in each step, or lower the clock',
  );
}

/** The slots of the port that needs most cycles of a step. */
function busiestPort(circuit: Circuit): Unit[][] {
  const ports = portsOf(circuit).map(slotsOf);
  return ports.sort((a, b) => b.length - a.length)[0] ?? [];
}

function hasPairs(circuit: Circuit): boolean {
  return circuit.all('write').some((write) => write.partner !== undefined);
}

function portName(unit: Unit): string {
  if (unit.kind === 'load' || unit.kind === 'store') return `external memory’s ${unit.kind}s`;
  return `\`${'store' in unit ? unit.store.name : unit.origin.name}\``;
}

function describeCycle(units: readonly Unit[]): string {
  const names = units.map(({ origin }) => `\`${origin.name}\` (line ${origin.span.line})`);
  return [...new Set(names)].join(' → ');
}
