/** How many cycles to run at a time. Each length is a number of periods, so that the run can be continued. */
import type { MemoryMap } from './code/program.js';

const SHORTEST_FIRST_RUN = 32;

/** A short first run saves filling long windows. Its length settles where few launches need a second. */
export class RunLengths {
  first: number;
  readonly longest: number;
  private readonly shortest: number;
  private readonly period: number;

  constructor({ runCycles, warmUp, period }: MemoryMap) {
    this.first = this.longest = runCycles | 0;
    this.shortest = (warmUp + SHORTEST_FIRST_RUN) | 0;
    this.period = period | 0;
  }

  learn(launchCycles: number): void {
    const { first, longest, period } = this;
    if (launchCycles > first) this.first = 2 * first < longest ? 2 * first : longest;
    else if (first - period >= this.shortest) this.first = first - period;
  }
}
