/** Finds one rate for frames that each have a time, in memory that does not grow with their number. */
import { commonRate, type Ratio, ratio, valueOf } from '../../containers/track.js';

export interface Pace {
  /** From the start of the first frame to the end of the last. */
  readonly seconds: number;
  /** At this rate, the frames last that long. */
  readonly frameRate: Ratio;
  /** At that rate, each frame begins within one period of its time. */
  readonly isSteady: boolean;
  /** Frames that are repeated to fill this rate keep their times. */
  readonly repeatRate: Ratio;
}

/** For a clip that says nothing of its rate. */
export const DEFAULT_RATE: Ratio = { numerator: 25, denominator: 1 };

/** Containers round their times, at worst to milliseconds. */
const ROUNDING = 0.0011;
/** Uneven times may be those of an even clip on a coarse clock, whose tick is at most this. */
const COARSEST_TICK = 0.034;
/** With 3:2 pulldown, four frames take five periods. */
const FILM: Ratio = { numerator: 4, denominator: 5 };
const FASTEST_REPEAT = 120;

export class PaceMeter {
  private frames = 0;
  private latest = 0;
  private shortest = Infinity;
  private longest = 0;
  /** The periods that would be steady. */
  private leastPeriod = 0;
  private mostPeriod = Infinity;

  /** Times rise from 0. */
  add(time: number): void {
    const index = this.frames++;
    if (index === 0) return;
    this.shortest = Math.min(this.shortest, time - this.latest);
    this.longest = Math.max(this.longest, time - this.latest);
    this.leastPeriod = Math.max(this.leastPeriod, time / (index + 1));
    this.mostPeriod = Math.min(this.mostPeriod, time / (index - 1));
    this.latest = time;
  }

  /** `stated` has the rates that the container and the stream name, which are preferred where they fit. */
  measure(end: number, stated: readonly Ratio[]): Pace {
    const { frames, latest, shortest, longest } = this;
    const spread = frames > 1 ? longest - shortest : 0;
    // Writers often guess the last frame's length.
    const isEven = frames > 1 && spread <= 2 * ROUNDING && end - latest < 1.75 * longest;
    const seconds = isEven && frames > 2 ? (latest * frames) / (frames - 1) : end;
    const frameRate = rateOf(frames, seconds, ROUNDING + Math.min(spread, COARSEST_TICK), stated);
    const period = 1 / valueOf(frameRate);
    const isSteady = period >= this.leastPeriod && period <= this.mostPeriod;
    return { seconds, frameRate, isSteady, repeatRate: isEven ? frameRate : this.fastestRate(stated) };
  }

  private fastestRate(stated: readonly Ratio[]): Ratio {
    const needed = 1 / (this.shortest + ROUNDING);
    const clock = stated.find((rate) => valueOf(rate) >= needed && valueOf(rate) <= FASTEST_REPEAT);
    return clock ?? { numerator: Math.max(1, Math.min(Math.ceil(needed), FASTEST_REPEAT)), denominator: 1 };
  }
}

/** The plainest rate at which that many frames last `seconds`, give or take `slack`. */
function rateOf(frames: number, seconds: number, slack: number, stated: readonly Ratio[]): Ratio {
  const mean = frames / seconds;
  const scaled = (rate: Ratio, by: Ratio): Ratio | undefined =>
    ratio(rate.numerator * by.numerator, rate.denominator * by.denominator);
  const candidates = [
    ...stated,
    ...stated.map((rate) => scaled(rate, { numerator: 1, denominator: Math.round(valueOf(rate) / mean) })),
    ...stated.filter((rate) => Math.round(valueOf(rate)) % 30 === 0).map((rate) => scaled(rate, FILM)),
    ratio(Math.round(mean), 1),
    commonRate(mean, 1),
  ];
  const fits = (rate: Ratio | undefined): boolean => !!rate && Math.abs(frames / valueOf(rate) - seconds) <= slack;
  return candidates.find(fits) ?? smallRatio(mean) ?? DEFAULT_RATE;
}

/** The first convergent of its continued fraction that is within a millionth of the value. */
function smallRatio(value: number): Ratio | undefined {
  let [numerator, denominator, earlierNumerator, earlierDenominator] = [1, 0, 0, 1];
  for (let rest = value; Math.abs(numerator / denominator / value - 1) > 1e-6; rest = 1 / (rest % 1)) {
    [numerator, earlierNumerator] = [Math.floor(rest) * numerator + earlierNumerator, numerator];
    [denominator, earlierDenominator] = [Math.floor(rest) * denominator + earlierDenominator, denominator];
  }
  return ratio(numerator, denominator);
}
