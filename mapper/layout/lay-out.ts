/** Places, routes and times one context. */
import type { Device } from '../../fabric/device.js';
import type { Netlist } from '../netlist.js';
import { anneal } from './anneal.js';
import { describeLayout } from './describe.js';
import { unroutable } from './errors.js';
import { Grid } from './grid.js';
import { isBetter, negotiate, succeeds, type Outcome } from './negotiate.js';
import { Random } from './random.js';
import { Task } from './task.js';
import type { Layout, LayoutOptions, LayoutProgress } from './types.js';

/** Each attempt starts afresh, further along the seed's sequence. Most contexts need only the first, cheap one. */
const ATTEMPTS = [
  { placing: 0.4, rounds: 300 },
  { placing: 1, rounds: 1000 },
  { placing: 2, rounds: 1500 },
  { placing: 2, rounds: 1500 },
];
/** This many attempts are always allowed. The rest follow only a near miss. */
const SURE_ATTEMPTS = 2;
const NEAR_OVERUSE_A_NET = 0.05;
const NEAR_PERIOD = 1.05;

/**
 * Returns the first legal layout that meets the clock, or else the fastest legal one.
 * Throws a CompileError if the netlist cannot fit, and an UnroutableError if no attempt routes.
 */
export function layOut(netlist: Netlist, device: Device, options: LayoutOptions = {}): Layout {
  const task = new Task(netlist, new Grid(device, options.region), options);
  const random = new Random(options.seed ?? 1);
  let attempts = 1;
  let best = attempt(task, attempts, random, options);
  while (deservesAnother(task, best, attempts)) {
    const outcome = attempt(task, ++attempts, random, options);
    if (isBetter(outcome, best)) best = outcome;
  }
  const layout = describeLayout(task, best);
  if (layout.conflicts.length > 0) throw unroutable(netlist, layout, task.grid, attempts);
  return layout;
}

/** Throws what `layOut` would throw at once, without placing or routing. */
export function checkFit(netlist: Netlist, device: Device, options: LayoutOptions = {}): void {
  const task = new Task(netlist, new Grid(device, options.region), options);
  task.scatter(task.everywhere.ofKind, new Random(options.seed ?? 1));
}

function attempt(task: Task, number: number, random: Random, { effort = 1, onProgress }: LayoutOptions): Outcome {
  const { placing, rounds } = ATTEMPTS[number - 1];
  const during = (phase: LayoutProgress['phase']) => (fraction: number) =>
    onProgress?.({ attempt: number, phase, fraction });
  const estimate = task.scatter(task.window(), random);
  anneal(estimate, { effort: effort * placing, random, onProgress: during('place') });
  return negotiate(task.release(estimate), task.grid, { rounds: effort * rounds, random, onProgress: during('route') });
}

function deservesAnother({ targetNs, circuit }: Task, best: Outcome, attempts: number): boolean {
  if (succeeds(best, targetNs) || attempts === ATTEMPTS.length) return false;
  if (attempts < SURE_ATTEMPTS) return true;
  if (best.overuse === 0) return best.periodNs <= NEAR_PERIOD * targetNs;
  return best.overuse <= Math.ceil(NEAR_OVERUSE_A_NET * circuit.netCount);
}
