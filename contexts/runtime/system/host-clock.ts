/**
 * The host's own time. It works while the array does, and each waits only for what it needs of the other: a launch for
 * the work that led to it, and the host for a launch whose results it reads, or for a place in the queue.
 *
 *     host    | fields | launch 1 | jobs | launch 2 | waits for 1 | …
 *     array   |  hostCycles       |        runs 1                 | runs 2
 */
import type { HostSettings } from '../../../fabric/system/index.js';

/** The part of a machine's accounts that concerns the system around its array. */
export class SystemAccounts {
  total = 0;
  /** The part of `total` in which the array waited for the host's launches, header fields and jobs. */
  hostWaits = 0;
  /** The host's cycles for those, and the cycle that it has reached. That is never past `total`. */
  hostBusy = 0;
  hostTime = 0;
  /** Only where the system gives the host a price. */
  host?: HostClock;
  fields = 0;
  jobs = 0;
  /** The aligned words of external memory that launches read or wrote. */
  accesses = 0;
  /** Launches count as if they ran alone until the overlap is settled, and are reported only then. */
  isOverlapping = false;

  produce(kind: 'field' | 'job', count: number): void {
    if (kind === 'field') this.fields += count;
    else this.jobs += count;
    this.host?.produce(kind, count);
  }
}

export class HostClock {
  /** When the latest launches end, as a ring. The next place holds the one that must end before another is prepared. */
  private readonly ends: Float64Array;
  private next = 0;
  /** While launches overlap: the work since the last of them, which the arbiter fits in before the next. */
  private unplaced = 0;

  constructor(
    private readonly settings: HostSettings,
    private readonly accounts: SystemAccounts,
  ) {
    this.ends = new Float64Array(settings.queue + 1);
  }

  produce(kind: 'field' | 'job', count: number): void {
    this.work(this.settings[kind] * count);
  }

  prepareLaunch(): void {
    this.waitUntil(this.ends[this.next]);
    this.work(this.settings.launch);
  }

  noteEnd(time: number): void {
    this.ends[this.next] = time;
    this.next = this.next + 1 < this.ends.length ? this.next + 1 : 0;
  }

  waitUntil(time: number): void {
    if (time > this.accounts.hostTime) this.accounts.hostTime = time;
  }

  putOff(cycles: number): void {
    this.unplaced += cycles;
  }

  takeUnplaced(): number {
    const cycles = this.unplaced;
    this.unplaced = 0;
    return cycles;
  }

  /** The host waits until the array is idle, and then does what no launch has waited for. */
  catchUp(): void {
    if (this.accounts.isOverlapping) return;
    this.accounts.hostTime = this.accounts.total;
    this.advance(this.takeUnplaced());
  }

  private work(cycles: number): void {
    this.accounts.hostBusy += cycles;
    if (this.accounts.isOverlapping) this.putOff(cycles);
    else this.advance(cycles);
  }

  /** Once the host is ahead of every launch, the array can do nothing but wait. */
  private advance(cycles: number): void {
    const { accounts } = this;
    const ahead = (accounts.hostTime += cycles) - accounts.total;
    if (ahead <= 0) return;
    accounts.hostWaits += ahead;
    accounts.total += ahead;
  }
}
