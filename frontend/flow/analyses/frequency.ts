/** A guess at how often each block runs, from the loops around it. It steers choices, and is never reported. */
import type { Block, Loop } from '../ssa/graph.js';

const GUESSES = { alone: 4096, nested: 64, other: 12 };

export function tripsOf({ header: { trips }, parent, isInnermost }: Loop): number {
  if (!trips) return GUESSES.other;
  const most = Number(trips.most);
  return trips.isExact
    ? most
    : Math.min(Math.ceil(most / 2) + 1, !parent && isInnermost ? GUESSES.alone : GUESSES.nested);
}

export function frequencyOf({ loop }: Pick<Block, 'loop'>): number {
  return loop ? tripsOf(loop) * frequencyOf({ loop: loop.parent }) : 1;
}

export function edgeFrequency(from: Block, to: Block): number {
  if (to.index <= from.index) return frequencyOf(to) - frequencyOf({ loop: to.loop!.parent });
  return Math.min(frequencyOf(from), frequencyOf(to.loop?.header === to ? { loop: to.loop.parent } : to));
}
