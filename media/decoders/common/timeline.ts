/** When each frame is shown: by the container's stamps, or else by the stream's clock, or else by its rate. */
import type { Stamp, Stamps } from '../../containers/stamps.js';
import { type Ratio, valueOf } from '../../containers/track.js';
import type { Hold, Show, Timing } from './codec.js';
import { DEFAULT_RATE, type Pace, PaceMeter } from './pace.js';

/** A broadcast's clock that gains more seconds than this has jumped. */
const LONGEST_GAP = 10;
/** Stamps that go back by less than this are out of order. By more, the clock has started again. */
const LONGEST_STEP_BACK = 1;
/** More than any codec holds back. */
const MAX_REORDERED = 32;

/** The latest frame, or picture that was not coded. */
interface Moment {
  readonly time: number;
  /** On the stream's own clock. */
  readonly streamTime?: number;
  /** As the container or the stream states it. */
  readonly duration?: number;
}

export class Timeline {
  private readonly meter = new PaceMeter();
  /** Stamps that count in coded order, whose frames are yet to be shown. */
  private readonly waiting: Stamp[] = [];
  private streamRate?: Ratio;
  private clockRate?: Ratio;
  private last?: Moment;
  private moments = 0;
  /** From the container's times to ours. */
  private offset?: number;

  constructor(
    private readonly stamps: Stamps,
    private readonly containerRate: Ratio | undefined,
  ) {}

  claimStamp(position: number): Stamp | undefined {
    const stamp = this.stamps.claim(position);
    if (stamp?.coded && !stamp.hidden && this.waiting.push(stamp) > MAX_REORDERED) this.waiting.shift();
    return stamp;
  }

  /** Gives the seconds since the first frame, or nothing if the step gives no frame. */
  take(step: Show | Hold): number | undefined {
    if (step.stamp?.hidden) return undefined;
    const stamp = (step.stamp?.coded && this.waiting.shift()) || step.stamp;
    if (step.kind === 'show') [this.streamRate, this.clockRate] = [step.format.frameRate, step.format.nominalRate];
    else if (!this.last) return undefined;
    const time = this.advance({ ...step, stamp });
    if (step.kind === 'hold') return undefined;
    this.meter.add(time);
    return time;
  }

  /** Call this at the end of the stream. The container may keep the last frame for a while. */
  finish(): void {
    const stamp = this.stamps.claim(Infinity);
    if (stamp?.empty && !stamp.hidden && this.last) this.advance({ stamp });
  }

  /** Of the frames so far. */
  get pace(): Pace {
    const stated = [this.containerRate, this.streamRate, this.clockRate].filter((rate) => rate !== undefined);
    const end = this.last ? this.last.time + this.lengthOf(this.last) : 0;
    return this.meter.measure(end, stated);
  }

  private advance({ stamp, time: streamTime, periods = 1 }: Timing): number {
    const { last, streamRate } = this;
    const ticked = (streamTime ?? NaN) - (last?.streamTime ?? NaN);
    // A stream that states its rate may skip frames, but they come no faster.
    const isTicking = ticked > (streamRate ? 1 / valueOf(streamRate) : 0);
    const expected = last ? last.time + (isTicking ? ticked : this.lengthOf(last)) : 0;
    const time = stamp ? this.timeOf(stamp, expected) : expected;
    const duration = stamp?.duration || (streamRate && periods / valueOf(streamRate));
    this.last = { time, streamTime, duration };
    this.moments++;
    return time;
  }

  private timeOf(stamp: Stamp, expected: number): number {
    const time = stamp.time + (this.offset ??= expected - stamp.time);
    const step = time - (this.last?.time ?? -1);
    if (step > 0 && !(stamp.mayJump && time - expected > LONGEST_GAP)) return time;
    if (step > 0 || step < -LONGEST_STEP_BACK) this.offset = expected - stamp.time;
    return expected;
  }

  /** Where nothing says, a frame lasts as long as those before it did. */
  private lengthOf({ time, duration }: Moment): number {
    if (duration) return duration;
    return time > 0 ? time / (this.moments - 1) : 1 / valueOf(this.containerRate ?? this.clockRate ?? DEFAULT_RATE);
  }
}
