/**
 * The first phase: annealing on estimated wires, with connections weighted by how critical they are, after
 * Marquardt, Betz and Rose's timing-driven placer (2000).
 */
import type { Estimate } from './estimate.js';
import { SHORT_REACH } from './placement.js';
import type { Random } from './random.js';

export interface AnnealOptions {
  /** Scales the number of moves. */
  readonly effort: number;
  /** The temperature to start from, in lines, if the placement has a shape worth keeping. */
  readonly warmth?: number;
  readonly random: Random;
  readonly onProgress?: (fraction: number) => void;
}

/** In lines. A datapath takes its overall shape between about 8 and 3. */
const HOT = 9;
const COLD = 0.6;
const SWEEPS = 150;
const MOVES_A_CELL = 8;
/** Reach follows the share of moves that are accepted, and holds it near this. */
const ACCEPTANCE = 0.25;
/** While the target is far off, timing aims for this share of the present period. */
const AMBITION = 0.9;
const RETIMING_PACE = 0.4;

/** One for each sweep. */
export const TEMPERATURES = Array.from({ length: SWEEPS }, (_, sweep) => HOT * (COLD / HOT) ** (sweep / (SWEEPS - 1)));

export class Annealer {
  constructor(
    private readonly estimate: Estimate,
    private readonly random: Random,
    /** In sites. */
    private reach = estimate.placement.slots.siteCount,
  ) {}

  /** Brings weights and tolls up to date, then tries some moves for each cell. */
  sweep(temperature: number, effort: number): void {
    const { estimate, random } = this;
    const { placement } = estimate;
    estimate.urgency.adjust(AMBITION * estimate.period(), RETIMING_PACE);
    estimate.survey();
    estimate.refresh();
    const moves = Math.ceil(effort * MOVES_A_CELL * placement.movable.length);
    let accepted = 0;
    for (let move = 0; move < moves; move++) {
      if (!placement.propose(random.pick(placement.movable), this.reach, random)) continue;
      const rise = estimate.rise();
      if (rise <= 0 || rise < random.allowance(temperature)) {
        estimate.commit();
        accepted++;
      } else {
        placement.undo();
      }
    }
    const scaled = this.reach * (1 - ACCEPTANCE + accepted / (moves + 1));
    this.reach = Math.max(SHORT_REACH, Math.min(placement.slots.siteCount, scaled));
  }
}

export function anneal(estimate: Estimate, { effort, warmth = HOT, random, onProgress }: AnnealOptions): void {
  const annealer = new Annealer(estimate, random, warmth < HOT ? SHORT_REACH : undefined);
  const temperatures = TEMPERATURES.filter((temperature) => temperature <= warmth);
  temperatures.forEach((temperature, sweep) => {
    onProgress?.(sweep / temperatures.length);
    annealer.sweep(temperature, effort);
  });
}
