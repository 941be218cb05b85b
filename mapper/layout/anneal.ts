/**
 * The first phase: timing-driven annealing on estimated wires, after Marquardt, Betz and Rose, "Timing-driven
 * placement for FPGAs" (2000).
 */
import type { Estimate } from './estimate.js';
import type { Random } from './random.js';
import { T } from './tune.js';

export interface AnnealOptions {
  readonly effort: number;
  readonly random: Random;
  readonly onProgress?: (fraction: number) => void;
}

/** Reach follows the share of moves that are accepted, and holds it near this. */
const ACCEPTANCE = 0.25;

export function temperatures(): number[] {
  const count = Math.ceil(Math.log(T.cold / T.hot) / Math.log(T.cool));
  return Array.from({ length: count + 1 }, (_, step) => T.hot * T.cool ** step);
}

export class Annealer {
  /** In sites. */
  private reach: number;

  constructor(
    private readonly estimate: Estimate,
    private readonly random: Random,
  ) {
    this.reach = estimate.placement.slots.device.siteCount;
  }

  /** Retimes, then tries about `effort` moves a cell, scaled. */
  sweep(temperature: number, effort: number): void {
    const { estimate, random } = this;
    const { placement } = estimate;
    const { movable } = placement;
    estimate.retime(T.pace1);
    estimate.survey();
    estimate.refresh();
    const moves = Math.ceil(effort * T.moves * movable.length);
    let accepted = 0;
    for (let move = 0; move < moves; move++) {
      if (!placement.propose(random.pick(movable), this.reach, random)) continue;
      const rise = estimate.rise();
      if (rise <= 0 || rise < random.allowance(temperature)) {
        estimate.commit();
        accepted++;
      } else {
        placement.undo();
      }
    }
    const scaled = this.reach * (1 - ACCEPTANCE + accepted / (moves + 1));
    this.reach = Math.max(T.reach, Math.min(placement.slots.device.siteCount, scaled));
  }
}

export function anneal(estimate: Estimate, { effort, random, onProgress }: AnnealOptions): void {
  const annealer = new Annealer(estimate, random);
  temperatures().forEach((temperature, step, all) => {
    onProgress?.(step / all.length);
    for (let i = 0; i < 4; i++) annealer.sweep(temperature, effort);
  });
}
