/** What the caches have in common. They hold no data, since a system changes cycles and never values. */
import type { Area } from './regions.js';
import type { Playhead, Port } from './tape.js';

/** Times are cycles of the machine. */
export interface Cache {
  /** Gives the cycle in which the aligned word at `address` has moved. That is `now` if the port need not wait. */
  word(now: number, address: number, port: Port): number;
  /** Plays records for as long as they surely do not wait for memory. It only saves time. */
  skim?(head: Playhead): void;
  /** A launch begins. */
  begin?(): void;
  /** A launch has ended. Gives the cycle from which memory has all that it wrote. */
  end?(now: number, user: number): number;
  /** Forgets all that it holds, and takes a new map of memory. Gives the cycle from which it can be used. */
  empty(now: number, areas: readonly Area[]): number;
  /** Forgets the times of its last refill. */
  reset?(): void;
}
