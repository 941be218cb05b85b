/** What a switch box on each connection costs, in lines. Both annealers and the router minimise this. */
import { T } from './tune.js';
import type { Timing } from './timing.js';

const ROUNDING_NS = 1e-6;

export class Urgency {
  /** By connection. */
  readonly weight: Float64Array;
  /** Builds up while a connection is late, as congestion history does on a line. */
  private readonly history: Float64Array;
  /** The target, or while that is far off, a little under the present period. */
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

  /** Times the circuit, moves the weights `pace` of the way to what that asks for, and returns the period. */
  update(pace: number): number {
    const { weight, history, timing } = this;
    const periodNs = timing.analyse();
    this.goalNs = Math.max(this.targetNs, T.goal * periodNs);
    for (let connection = 0; connection < weight.length; connection++) {
      const ratio = timing.longestPathNs[connection] / this.goalNs;
      const nearness = Math.max(0, 1 + (ratio - 1) / T.band);
      history[connection] += pace * (this.isLate(connection) ? T.tgain : -T.tdecay * history[connection]);
      history[connection] = Math.min(history[connection], T.tcap);
      weight[connection] += pace * (T.tw * nearness * nearness + history[connection] - weight[connection]);
    }
    return periodNs;
  }
}
