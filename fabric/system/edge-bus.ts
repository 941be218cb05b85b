/** Runs the burst bus edge by edge: the master's periods, through noise, to slaves that count for themselves. */
import { masterLines, PERIOD_STEPS, RISE_STEP, type BusShape, type Lines, type Period } from './edge-master.js';
import type { Glitch } from './edge-noise.js';
import { Slave, type WordMemory } from './edge-slave.js';

/** The bus at the end of one step. */
export interface BusView extends Lines {
  /** The word of each device that drives AD. */
  readonly drivers: readonly number[];
  /** In a data period, the address that the master means. */
  readonly meant?: number;
  /** The address that a slave presents to its memory. */
  readonly presented?: number;
  readonly isGlitch: boolean;
}

export interface EdgeRun {
  readonly periods: readonly Period[];
  readonly glitches?: readonly Glitch[];
  readonly onStep?: (view: BusView) => void;
}

export interface EdgeOutcome {
  /** What the master sampled in each data period of a read. */
  readonly read: readonly number[];
  /** Data periods in which a slave was at another address than the master meant. */
  readonly slips: number;
  /** Periods in which AD had two drivers. */
  readonly clashes: number;
}

/** AD is pulled up, and a 0 wins over a 1. */
function levelOf(drivers: readonly number[]): number {
  return drivers.reduce((level, word) => level & word, -1) >>> 0;
}

export function runEdges(
  shape: BusShape,
  memory: WordMemory,
  { periods, glitches = [], onStep }: EdgeRun,
): EdgeOutcome {
  const firsts = new Set(periods.map(({ address }) => address - (address % shape.slaveWords)));
  const slaves = [...firsts].map((first) => new Slave(first, shape, memory));
  const noise = new Map(glitches.map(({ step, lines }) => [step, lines]));
  const outcome = { read: [] as number[], slips: 0, clashes: 0 };
  const presented = (): number | undefined => slaves.find(({ presents }) => presents !== undefined)?.presents;

  periods.forEach((period, index) => {
    const meant = period.kind === 'data' ? period.address : undefined;
    const driversNow = (): number[] =>
      [period, ...slaves].map(({ drives }) => drives).filter((word) => word !== undefined);
    let hasClash = false;
    for (let step = 0; step < PERIOD_STEPS; step++) {
      const [lines, hit] = [masterLines(period, step), noise.get(index * PERIOD_STEPS + step)];
      for (const line of hit ?? []) lines[line] ^= 1;
      const ad = levelOf(driversNow());
      if (step === RISE_STEP && meant !== undefined) {
        if (!period.isWrite) outcome.read.push(ad);
        if ((presented() ?? meant) !== meant) outcome.slips++;
      }
      for (const slave of slaves) slave.see(lines, ad);
      const drivers = driversNow();
      hasClash ||= drivers.length > 1;
      onStep?.({ ...lines, drivers, meant, presented: presented(), isGlitch: hit !== undefined });
    }
    outcome.clashes += Number(hasClash);
  });
  return outcome;
}
