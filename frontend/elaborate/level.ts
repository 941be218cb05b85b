import type { Signal, Term } from '../dataflow/terms.js';
import type { Carrier } from './ordered/carry.js';

/** The body of a loop, or of the kernel itself at depth 0. Its signals are forwards, as inner loops come later. */
export interface Level {
  readonly parent?: Level;
  readonly depth: number;
  /** The most iterations that the loop makes, if there is a bound. */
  readonly iterations?: bigint;
  /** 1 in the first step of the loop's first iteration. */
  readonly starts: Signal;
  /** 1 in the first step of each iteration. */
  readonly opens: Signal;
  /** 1 in the last step of each iteration. */
  readonly closes: Signal;
  /** The conditions of its `until` statements. */
  readonly stops: Term[];
  /** Set once an inner loop has been elaborated. */
  inner?: Level;
  /** Only in a kernel that runs in order, where the three signals are unused. */
  readonly carrier?: Carrier;
}
