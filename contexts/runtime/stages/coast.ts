/**
 * The arbiter's inner loop, for a stretch of cycles in which no launch begins, wakes or ends and memory answers at once.
 * It grants words just as `Stage.work` does, on bare integers, since a decode spends more time here than in any context.
 */
import {
  demandedBytesIn,
  demandedBytesOut,
  demandedWords,
  packDemand,
  WORD_BYTES,
  type Architecture,
} from '../../../fabric/index.js';

/** A running launch's place in its record. */
export interface Progress {
  demand: Uint32Array;
  cycle: number;
  /** What that cycle still waits for, as a packed demand in whole words. */
  pending: number;
  stallCycles: number;
}

const PART_WORDS = packDemand(0, WORD_BYTES - 1, WORD_BYTES - 1);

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
  const [memoryWords, hostBytes] = [buses.memoryWords, WORD_BYTES * buses.hostWords];
  for (let left = cycles; left > 0; left--) {
    let memory = memoryWords;
    let input = hostBytes;
    let output = hostBytes;
    first = first + 1 < count ? first + 1 : 0;
    for (let turn = 0, at = first; turn < count; turn++, at = at + 1 < count ? at + 1 : 0) {
      const stage = turns[at];
      if (stage === undefined) continue;
      const { pending } = stage;
      if (pending !== 0) {
        memory -= demandedWords(pending);
        input -= demandedBytesIn(pending);
        output -= demandedBytesOut(pending);
        if ((memory | input | output) < 0) {
          stage.pending = packDemand(lackOf(memory), lackOf(input), lackOf(output));
          memory += lackOf(memory);
          input += lackOf(input);
          output += lackOf(output);
          stage.stallCycles++;
          continue;
        }
      }
      stage.pending = inWholeWords(stage.demand[++stage.cycle]);
    }
  }
  return first;
}

/** How far a balance is below 0. */
function lackOf(balance: number): number {
  return balance < 0 ? -balance : 0;
}
