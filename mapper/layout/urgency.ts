/** What a switch box on each connection costs, in lines. Both annealers and the router minimise this. */
import type { Timing } from './timing.js';

/** A path within this share of the goal starts to count, and at the goal it weighs `WEIGHT_AT_GOAL`. */
const NEAR = 0.25;
const WEIGHT_AT_GOAL = 0.7;
const BLAME_GAIN = 0.8;
const BLAME_DECAY = 0.05;
const ROUNDING_NS = 1e-6;

export class Urgency {
  /** By connection. */
  readonly weight: Float64Array;
  /** Builds up while a connection is late, as congestion history does on a line. */
  private readonly history: Float64Array;
  private goalNs = Infinity;

  constructor(
    readonly timing: Timing,
    readonly targetNs: number,
  ) {
    this.weight = new Float64Array(timing.boxes.length);
    this.history = new Float64Array(timing.boxes.length);
  }

  isLate(connection: number): boolean {
    return this.timing.longestPathNs[connection] > this.goalNs + ROUNDING_NS;
  }

  /**
   * Moves the weights `pace` of the way to what the last analysis asks for.
   * The goal is the target, or `reachableNs` if that is longer: if every path were late, none would come first.
   */
  adjust(reachableNs: number, pace: number): void {
    const { weight, history, timing } = this;
    this.goalNs = Math.max(this.targetNs, reachableNs);
    const worstExcessNs = timing.longestPathNs.reduce((worst, ns) => Math.max(worst, ns), 0) - this.goalNs;
    for (let connection = 0; connection < weight.length; connection++) {
      const nearness = Math.max(0, 1 + (timing.longestPathNs[connection] / this.goalNs - 1) / NEAR);
      const blame = this.isLate(connection) ? (timing.longestPathNs[connection] - this.goalNs) / worstExcessNs : 0;
      history[connection] += pace * (BLAME_GAIN * blame * blame - BLAME_DECAY * history[connection]);
      weight[connection] += pace * (WEIGHT_AT_GOAL * nearness * nearness + history[connection] - weight[connection]);
    }
  }
}
