/** Makes a context meet the clock: by a deeper pipeline, by another layout, or at last by more cycles a step. */
import type { Netlist } from '../../mapper/netlist.js';
import { isUserFacing } from '../errors.js';
import type { DebugContext } from '../image/program.js';
import { layoutKey } from './layout-pool.js';

export interface TimingTask {
  readonly netlist: Netlist;
  /** The clock to aim for. */
  readonly clockMHz: number;
  /** One slow context slows the whole program, so this much is worth a further cycle in each step. */
  readonly neededMHz: number;
  /** The cycles that the user allows a step. */
  readonly mostCycles?: number;
  remap(wireDelayNs: number): Netlist;
  /** Each number gives another layout, and 0 that of the user's seed. */
  layOut(netlist: Netlist, reseeding: number): Promise<DebugContext>;
}

/** Guesses of a wire's delay in nanoseconds, tried in turn while a context misses the clock. Each pipelines deeper. */
const LARGER_WIRE_DELAYS = [1.1, 1.5, 2];
const RESEEDINGS = [1, 2, 3];
/** Layouts of one netlist seldom differ by more than this share of the clock. */
const NEAR = 0.9;

export async function closeTiming(task: TimingTask): Promise<DebugContext> {
  const { clockMHz, neededMHz, mostCycles = Infinity } = task;
  const stepRate = ({ netlist, layout }: DebugContext): number => Math.min(layout.fmaxMHz, clockMHz) / netlist.interval;
  let best = { netlist: task.netlist, laidOut: await task.layOut(task.netlist, 0) };
  const reaches = (MHz: number): boolean => best.laidOut.layout.fmaxMHz >= MHz;
  const offer = async (netlist: Netlist, reseeding: number): Promise<void> => {
    const laidOut = await unlessRefused(() => task.layOut(netlist, reseeding));
    if (laidOut && stepRate(laidOut) > stepRate(best.laidOut)) best = { netlist, laidOut };
  };

  const tried = [task.netlist];
  const slower: Netlist[] = [];
  for (const wireDelayNs of LARGER_WIRE_DELAYS) {
    if (reaches(clockMHz)) return best.laidOut;
    const netlist = await unlessRefused(() => task.remap(wireDelayNs));
    if (!netlist || netlist.interval > mostCycles || tried.map(layoutKey).includes(layoutKey(netlist))) continue;
    tried.push(netlist);
    if (clockMHz / netlist.interval <= stepRate(best.laidOut)) slower.push(netlist);
    else await offer(netlist, 0);
  }
  for (const reseeding of RESEEDINGS) {
    if (!reaches(neededMHz) && reaches(NEAR * neededMHz)) await offer(best.netlist, reseeding);
  }
  for (const netlist of reaches(neededMHz) ? [] : slower) {
    const laidOut = await unlessRefused(() => task.layOut(netlist, 0));
    if (laidOut && laidOut.layout.fmaxMHz >= neededMHz) return laidOut;
  }
  return best.laidOut;
}

/** A deeper pipeline may not fit, and another layout may not route. */
async function unlessRefused<T>(attempt: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await attempt();
  } catch (error) {
    if (isUserFacing(error)) return undefined;
    throw error;
  }
}
