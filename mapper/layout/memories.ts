/**
 * Chooses a memory cell for every table and buffer of a program.
 *
 * All contexts are annealed side by side. Each moves its other cells by itself, while a memory move swaps two memory
 * cells in all of them at once. Only the memory cells' places are kept, so contexts can then be laid out separately.
 */
import { byKind, countCells } from '../../fabric/cell-counts.js';
import type { Device } from '../../fabric/device.js';
import type { Netlist } from '../netlist.js';
import { Annealer, TEMPERATURES } from './anneal.js';
import type { Estimate } from './estimate.js';
import { refuseExcessCells } from './fit.js';
import { Grid } from './grid.js';
import { overlayKeys } from './overlay.js';
import { Random } from './random.js';
import type { SlotsOfKind } from './slots.js';
import { Task } from './task.js';
import type { LayoutOptions, MemoryAssignment } from './types.js';
import { cornerWindow } from './window.js';

export type MemoryOptions = Pick<LayoutOptions, 'seed' | 'clockMHz' | 'effort' | 'region'>;

/** For each memory cell in use, after each sweep of the other cells. */
const SWAPS = 3;
/** Memory cells of one context can end up far apart, which no later move mends. So a late result is tried again. */
const ATTEMPTS = 4;
/** Only the rough shape of each context matters here. */
const SWEEP_EFFORT = 0.25;

/** `netlists` are in program order. Keys share a cell only if there are too few, and no context uses both. */
export function assignMemories(
  netlists: readonly Netlist[],
  device: Device,
  { seed = 1, effort = 1, clockMHz, region }: MemoryOptions = {},
): MemoryAssignment {
  const grid = new Grid(device, region);
  const available = byKind((kind) => grid.slotsOfKind[kind].length);
  for (const netlist of netlists) refuseExcessCells(netlist, grid, available);
  const groups = overlayKeys(netlists, device, available.memory);
  if (groups.length === 0) return {};

  const users = netlists.filter(({ cells }) => cells.some(({ memory }) => memory !== undefined));
  const counts = users.map(({ cells }) => countCells(cells));
  const needed = byKind((kind) => (kind === 'memory' ? groups.length : Math.max(...counts.map((n) => n[kind]))));
  const window = cornerWindow(grid, grid.slotsOfKind, needed, []);
  const start = window.memory.slice(0, groups.length);
  const assignment = (slotOfGroup: readonly number[]): MemoryAssignment =>
    Object.fromEntries(groups.flatMap((keys, group) => keys.map((key) => [key, slotOfGroup[group]])));
  const tasks = users.map((netlist) => new Task(netlist, grid, { memories: assignment(start), clockMHz }));

  const random = new Random(seed);
  let best = annealTogether(tasks, window, start, effort, random);
  for (let attempts = 1; attempts < ATTEMPTS && best.lateness > 1; attempts++) {
    const next = annealTogether(tasks, window, start, effort, random);
    if (next.lateness < best.lateness) best = next;
  }
  return assignment(best.slotOfGroup);
}

/** `lateness` is the worst context's estimated period over its target. */
function annealTogether(
  tasks: readonly Task[],
  window: SlotsOfKind,
  start: readonly number[],
  effort: number,
  random: Random,
): { slotOfGroup: readonly number[]; lateness: number } {
  const estimates = tasks.map((task) => task.scatter(window, random));
  const annealers = estimates.map((estimate) => new Annealer(estimate, random));
  const weights = hardness(tasks);
  let slotOfGroup = start;
  for (const temperature of TEMPERATURES) {
    for (const annealer of annealers) annealer.sweep(temperature, SWEEP_EFFORT * effort);
    for (let swap = 0; swap < SWAPS * start.length; swap++) {
      const [from, to] = [random.pick(slotOfGroup), random.pick(window.memory)];
      if (!trySwap(estimates, weights, from, to, random.allowance(temperature))) continue;
      slotOfGroup = slotOfGroup.map((slot) => (slot === from ? to : slot === to ? from : slot));
    }
  }
  return { slotOfGroup, lateness: Math.max(...estimates.map((it) => it.period() / it.urgency.targetNs)) };
}

/** Each context counts by its connections, and the largest counts 1. */
function hardness(tasks: readonly Task[]): number[] {
  const sizes = tasks.map(({ circuit }) => circuit.connectionCount + 1);
  return sizes.map((size) => size / Math.max(...sizes));
}

function trySwap(
  estimates: readonly Estimate[],
  weights: readonly number[],
  from: number,
  to: number,
  allowance: number,
): boolean {
  for (const { placement } of estimates) placement.exchange(from, to);
  const accepted = estimates.reduce((rise, estimate, i) => rise + weights[i] * estimate.rise(), 0) < allowance;
  for (const estimate of estimates) {
    if (accepted) estimate.commit();
    else estimate.placement.undo();
  }
  return accepted;
}
