import { type Ratio, ratio } from '../containers/track.js';
import type { VopTime } from './vop-header.js';

/** Finds a frame rate for a layer that states none, from the first two VOPs whose times differ. */
export class VopClock {
  rate?: Ratio;
  private seconds = 0;
  private previous?: number;

  startGroup(seconds: number): void {
    this.seconds = seconds;
  }

  note(time: VopTime, resolution: number): void {
    this.seconds += time.seconds;
    const now = this.seconds * resolution + time.ticks;
    if (this.previous !== undefined) this.rate ??= ratio(resolution, now - this.previous);
    this.previous = now;
  }
}
