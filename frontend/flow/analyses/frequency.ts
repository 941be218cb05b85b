/** A guess at how often each block runs, from the loops around it. It steers choices, and is never reported. */
import type { Block, Loop } from '../ssa/graph.js';

const GUESSES = { alone: 4096, nested: 64, other: 12 };
/** No longer loop is unrolled on trial. */
export const MOST_UNROLLED = 49;

export function tripsOf({ header: { trips }, parent, inner }: Loop): number {
  if (!trips) return GUESSES.other;
  const most = Number(trips.most);
  // Unrolling its inner loops must not change the guess, or the two forms could not be compared.
  const isAlone = !parent && inner.every(isShort);
  return trips.isExact ? most : Math.min(Math.ceil(most / 2) + 1, isAlone ? GUESSES.alone : GUESSES.nested);
}

function isShort({ header: { trips }, inner }: Loop): boolean {
  return trips !== undefined && trips.isExact && trips.most <= MOST_UNROLLED && inner.every(isShort);
}

export function frequencyOf({ loop }: Pick<Block, 'loop'>): number {
  return loop ? tripsOf(loop) * frequencyOf({ loop: loop.parent }) : 1;
}

export function edgeFrequency(from: Block, to: Block): number {
  if (to.index <= from.index) return frequencyOf(to) - frequencyOf({ loop: to.loop!.parent });
  return Math.min(frequencyOf(from), frequencyOf(to.loop?.header === to ? { loop: to.loop.parent } : to));
}
