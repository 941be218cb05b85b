/** The launches of an overlap as two arrays, since a picture has tens of thousands and may come from another thread. */
import type { KeptTraffic } from '../system/traffic.js';

export interface LoggedLaunch {
  /** By the order of admission, which is the same on every machine. */
  readonly tenant: number;
  /** The mark of the launch that the host made it wait for, or 0. */
  readonly awaited: number;
  readonly lead: number;
  readonly tail: number;
  /** With the buses to itself. */
  readonly ownStalls: number;
  readonly hostWork: number;
  readonly demand: Uint32Array;
  readonly kept?: KeptTraffic;
}

/** Launches that have run, but have not been timed together. They can be posted to another thread. */
export interface Launches {
  readonly length: number;
  /** The numbers of each launch in turn, and all their demands end to end. */
  readonly numbers: readonly number[];
  readonly demand: Uint32Array;
  readonly kept: ReadonlyMap<number, KeptTraffic>;
  /** What the host did after the last. */
  readonly hostWork: number;
}

export class LaunchLog {
  length = 0;
  private numbers: number[] = [];
  private kept = new Map<number, KeptTraffic>();
  private demand = new Uint32Array(0);
  private cycles = 0;

  /** It copies the demand. */
  add({ tenant, awaited, lead, tail, ownStalls, hostWork, demand, kept }: LoggedLaunch): void {
    const end = this.cycles + demand.length;
    if (end > this.demand.length) {
      const larger = new Uint32Array(2 * end);
      larger.set(this.demand);
      this.demand = larger;
    }
    this.demand.set(demand, this.cycles);
    this.cycles = end;
    this.numbers.push(tenant, awaited, lead, tail, ownStalls, hostWork, end);
    if (kept) this.kept.set(this.length, kept);
    this.length++;
  }

  /** Empties the log. */
  take(hostWork = 0): Launches {
    const { length, numbers, kept, cycles } = this;
    [this.length, this.numbers, this.kept, this.cycles] = [0, [], new Map(), 0];
    return { length, numbers, demand: this.demand.slice(0, cycles), kept, hostWork };
  }
}

export function forEachLaunch(launches: Launches, visit: (launch: LoggedLaunch) => void): void {
  let at = 0;
  const next = (): number => launches.numbers[at++];
  for (let index = 0, from = 0; index < launches.length; index++) {
    visit({
      tenant: next(),
      awaited: next(),
      lead: next(),
      tail: next(),
      ownStalls: next(),
      hostWork: next(),
      demand: launches.demand.subarray(from, (from = next())),
      kept: launches.kept.get(index),
    });
  }
}
