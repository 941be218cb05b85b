/**
 * The arbiter's inner loop, for a stretch of cycles in which no launch begins, wakes or ends and memory answers at once.
 * It grants words just as `Stage.work` does, but on all three buses in one subtraction, since a decode spends more time
 * here than in any context.
 */
import { packDemand, WORD_BYTES, type Architecture } from '../../../fabric/index.js';

/** A running launch's place in its record. */
export interface Progress {
  demand: Uint32Array;
  cycle: number;
  /** What that cycle still waits for, as a packed demand in whole words. */
  pending: number;
  stallCycles: number;
}

const PART_WORDS = packDemand(0, WORD_BYTES - 1, WORD_BYTES - 1);

/** A bit in each field of a demand, above any count. Asking for more than is free borrows it. */
const MEMORY_GUARD = packDemand(128, 0, 0);
const INPUT_GUARD = packDemand(0, 1024, 0);
const OUTPUT_GUARD = packDemand(0, 0, 1024);
const GUARDS = MEMORY_GUARD | INPUT_GUARD | OUTPUT_GUARD;
/** The bits below each. */
const MEMORY_BITS = packDemand(127, 0, 0);
const INPUT_BITS = packDemand(0, 1023, 0);
const OUTPUT_BITS = packDemand(0, 0, 1023);

export function inWholeWords(demand: number): number {
  return (demand + PART_WORDS) & ~PART_WORDS;
}

/**
 * `turns` has an entry for each stage, undefined unless it is running, and none of those has fewer than `cycles` left.
 * Gives the stage that was served first in the last cycle.
 */
export function coast(
  turns: readonly (Progress | undefined)[],
  first: number,
  cycles: number,
  buses: Architecture['buses'],
): number {
  const count = turns.length;
  const hostBytes = WORD_BYTES * buses.hostWords;
  const capacity = packDemand(buses.memoryWords, hostBytes, hostBytes) | GUARDS;
  for (let left = cycles; left > 0; left--) {
    let free = capacity;
    first = first + 1 < count ? first + 1 : 0;
    for (let turn = 0, at = first; turn < count; turn++, at = at + 1 < count ? at + 1 : 0) {
      const stage = turns[at];
      if (stage === undefined) continue;
      free -= stage.pending;
      if ((free & GUARDS) === GUARDS) {
        stage.pending = (stage.demand[++stage.cycle] + PART_WORDS) & ~PART_WORDS;
        continue;
      }
      // The buses that fall short are used up, and the stage goes on waiting for what it has borrowed.
      const short =
        (free & MEMORY_GUARD ? 0 : MEMORY_BITS) |
        (free & INPUT_GUARD ? 0 : INPUT_BITS) |
        (free & OUTPUT_GUARD ? 0 : OUTPUT_BITS);
      stage.pending = (~free & GUARDS) - (free & short);
      free = (free & ~short) | GUARDS;
      stage.stallCycles++;
    }
  }
  return first;
}
