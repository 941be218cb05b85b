/** The clocks that a compiled program's placements and routes would have under other delays. */
import { compileReport, type Architecture, type DebugContext, type Image } from '../../contexts/index.js';
import { Circuit } from '../../mapper/layout/circuit.js';
import { Timing } from '../../mapper/layout/timing.js';
import type { Route } from '../../mapper/layout/types.js';

export interface Retimed {
  readonly name: string;
  readonly fmaxMHz: number;
  readonly retimedMHz: number;
}

/** A context and its twins have the clock of the slowest. */
export function retime(image: Image, timed: Architecture): Retimed[] {
  const { contexts, twins, debug } = image;
  const layouts = [...debug.contexts, ...(debug.twins ?? [])];
  const names = [...contexts, ...twins].map(({ name }) => name);
  return compileReport(image).contexts.map(({ name, fmaxMHz }) => {
    const periods = layouts.filter((_, index) => names[index] === name).map((context) => periodOf(context, timed));
    return { name, fmaxMHz, retimedMHz: Math.floor(100_000 / Math.max(...periods)) / 100 };
  });
}

function periodOf({ netlist, layout }: Omit<DebugContext, 'kernel'>, { delays, operations }: Architecture): number {
  const cells = netlist.cells.map((cell) => {
    const { fn } = cell;
    if (fn.kind !== 'basic' || !fn.added) return cell;
    return { ...cell, fn: { ...fn, added: { ...fn.added, delay: operations![fn.added.name].delay } } };
  });
  const timing = new Timing(new Circuit({ ...netlist, cells }), delays);
  timing.boxes.set(layout.routes.flatMap(boxesToSinks));
  return timing.analyse();
}

function boxesToSinks({ steps, sinks }: Route): number[] {
  const boxes: number[] = [];
  for (const { from } of steps) boxes.push(from === undefined ? 0 : boxes[from] + 1);
  return sinks.map(({ line }) => boxes[steps.findIndex((step) => step.line === line)]);
}
