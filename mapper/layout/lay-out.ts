/** Places, routes and times one context. */
import type { Device } from '../../fabric/device.js';
import type { Netlist } from '../netlist.js';
import { anneal } from './anneal.js';
import { describeLayout } from './describe.js';
import { unroutable } from './errors.js';
import { Grid } from './grid.js';
import { isBetter, negotiate, type Outcome } from './negotiate.js';
import { Random } from './random.js';
import { Task } from './task.js';
import { T } from './tune.js';
import type { Layout, LayoutOptions, LayoutProgress } from './types.js';

/**
 * Returns the first legal layout that meets the clock, or else the fastest legal one.
 * Throws a CompileError if the netlist cannot fit, and an UnroutableError if no attempt routes.
 */
export function layOut(netlist: Netlist, device: Device, options: LayoutOptions = {}): Layout {
  const { seed = 1, effort = 1 } = options;
  const task = new Task(netlist, new Grid(device, options.region), options);
  const random = new Random(seed);
  let best: Outcome | undefined;
  let attempt = 0;
  const reporter = (phase: LayoutProgress['phase']) => (fraction: number) =>
    options.onProgress?.({ attempt, phase, fraction });
  while (attempt < T.attempts && !(best?.overuse === 0 && best.periodNs <= task.targetNs)) {
    attempt++;
    const estimate = task.scatter(task.window(), random);
    anneal(estimate, { effort, random, onProgress: reporter('place') });
    const outcome = negotiate(task.release(estimate), task.grid, {
      rounds: T.rounds * effort,
      patience: T.patience * effort,
      random,
      onProgress: reporter('route'),
    });
    if (!best || isBetter(outcome, best)) best = outcome;
  }
  const layout = describeLayout(task, best!);
  if (layout.conflicts.length > 0) throw unroutable(netlist, layout, task.grid, attempt);
  return layout;
}

/** Throws what `layOut` would throw at once, without placing or routing. */
export function checkFit(netlist: Netlist, device: Device, options: LayoutOptions = {}): void {
  const task = new Task(netlist, new Grid(device, options.region), options);
  task.scatter(task.everywhere.ofKind, new Random(options.seed ?? 1));
}
