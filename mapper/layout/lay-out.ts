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
  { placing: 0.4, rounds: 300, warmth: 2.4 },
  { placing: 1, rounds: 1000, warmth: 3 },
  { placing: 2, rounds: 1500, warmth: 5 },
  { placing: 2, rounds: 1500, warmth: 3 },
];
/** Annealing finds the shape of a circuit of up to this many cells. Larger ones start from a sketch, at `warmth`. */
const MAX_UNSKETCHED_CELLS = 128;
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
  const { placing, rounds, warmth } = ATTEMPTS[number - 1];
  const during = (phase: LayoutProgress['phase']) => (fraction: number) =>
    onProgress?.({ attempt: number, phase, fraction });
  const window = task.window();
  const sketched = isLarge(task) ? task.sketch(window, random) : undefined;
  const estimate = sketched ?? task.scatter(window, random);
  anneal(estimate, { effort: effort * placing, warmth: sketched && warmth, random, onProgress: during('place') });
  return negotiate(task.release(estimate), task.grid, { rounds: effort * rounds, random, onProgress: during('route') });
}

function isLarge({ circuit }: Task): boolean {
  return circuit.cellCount > MAX_UNSKETCHED_CELLS;
}

function deservesAnother(task: Task, best: Outcome, attempts: number): boolean {
  const { targetNs, circuit } = task;
  if (succeeds(best, targetNs) || attempts === ATTEMPTS.length) return false;
  const isNear = best.periodNs <= NEAR_PERIOD * targetNs;
  // Sketches of one circuit differ little in their clocks, so a slow one is better given a deeper pipeline.
  if (best.overuse === 0 && isLarge(task)) return isNear && attempts < SURE_ATTEMPTS;
  if (attempts < SURE_ATTEMPTS) return true;
  if (best.overuse === 0) return isNear;
  return best.overuse <= Math.ceil(NEAR_OVERUSE_A_NET * circuit.netCount);
}
