import { deviceOf } from '../fabric/index.js';
import type { Architecture, CellKind } from '../fabric/index.js';
import { fail, formatInteger } from '../frontend/diagnostics.js';
import type { Kernel, Macrocell } from '../frontend/graph.js';
import type { Circuit, Unit } from './circuit/circuit.js';
import { printCircuit } from './circuit/print.js';
import { countCells, portsOf, slotsOf } from './circuit/properties.js';
import { Builder } from './lower/builder.js';
import { Library } from './lower/library.js';
import { lowerKernel } from './lower/lower-kernel.js';
import type { Netlist } from './netlist.js';
import { optimise } from './optimise/optimise.js';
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

export const MAX_NODES = 8000;
export const MAX_INTERVAL = 64;
const WIRE_DELAY_NS = 0.8;

/** What a multiplier cell is worth in basic cells: its area at first, and more each time that too many are used. */
const MULTIPLIER_PRICES = [1, 2, 4, 8, 32];

type Counts = Readonly<Record<CellKind, number>>;

export function mapKernel(kernel: Kernel, options: MapOptions): Netlist {
  const { architecture, onStage } = options;
  if (kernel.nodes.length > MAX_NODES) {
    fail(
      kernel.span,
      `\`${kernel.name}\` has ${formatInteger(kernel.nodes.length)} operations, and the limit is ${formatInteger(MAX_NODES)}`,
    );
  }
  const { cellsOfKind } = deviceOf(architecture);
  const available = Object.fromEntries(
    Object.entries(cellsOfKind).map(([kind, cells]) => [kind, cells.length]),
  ) as Counts;
  const library = chooseLibrary(kernel, options, available);
  const timing = {
    delays: architecture.delays,
    periodNs: 1000 / options.clockMHz,
    wireNs: options.wireDelayNs ?? WIRE_DELAY_NS,
  };

  let limitedBy: string | undefined;
  for (let interval = 1; interval <= MAX_INTERVAL; interval++) {
    for (const pairsAccesses of interval > 1 ? [true, false] : [true]) {
      const circuit = lowerKernel(kernel, { architecture, library, pairsAccesses });
      onStage?.('covered', printCircuit(circuit));
      optimise(circuit);
      onStage?.('optimised', printCircuit(circuit));
      const busiest =
        portsOf(circuit)
          .map(slotsOf)
          .sort((a, b) => b.length - a.length)[0] ?? [];
      if (busiest.length > interval) {
        if (!pairsAccesses) continue;
        limitedBy = `the port of ${portName(busiest[0][0])}, which a step uses ${busiest.length} times`;
        interval = busiest.length - 1;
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

/** Prices cells by their area, and multipliers higher until the kernel needs no more than the array has. */
function chooseLibrary(kernel: Kernel, { architecture, macrocells }: MapOptions, available: Counts): Library {
  const price = (kind: CellKind, area: number): number => (available[kind] > 0 ? area : Infinity);
  let best: { library: Library; shortfall: number } | undefined;
  for (const multiplier of MULTIPLIER_PRICES) {
    const prices = {
      basic: 1,
      multiplier: price('multiplier', multiplier),
      register: price('register', 1),
      memory: price('memory', 4),
    };
    const library = new Library(macrocells, prices);
    const circuit = lowerKernel(kernel, { architecture, library, pairsAccesses: true });
    optimise(circuit);
    const used = countCells(circuit);
    const shortfall = Math.max(used.multiplier / (available.multiplier || 1), used.basic / available.basic);
    if (!best || shortfall < best.shortfall) best = { library, shortfall };
    if (used.multiplier <= available.multiplier) break;
  }
  return best!.library;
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
