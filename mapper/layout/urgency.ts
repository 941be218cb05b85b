/** What a switch box on each connection costs, in lines. Both annealers and the router minimise this. */
import type { Timing } from './timing.js';

/** A path within this share of the goal starts to count, and at the goal it weighs `WEIGHT_AT_GOAL`. */
const NEAR = 0.25;
const WEIGHT_AT_GOAL = 0.7;
const HISTORY_GAIN = 0.5;
const HISTORY_DECAY = 0.1;
const HISTORY_LIMIT = 6;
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
    for (let connection = 0; connection < weight.length; connection++) {
      const nearness = Math.max(0, 1 + (timing.longestPathNs[connection] / this.goalNs - 1) / NEAR);
      const change = this.isLate(connection) ? HISTORY_GAIN : -HISTORY_DECAY * history[connection];
      history[connection] = Math.min(HISTORY_LIMIT, history[connection] + pace * change);
      weight[connection] += pace * (WEIGHT_AT_GOAL * nearness * nearness + history[connection] - weight[connection]);
    }
  }
}
