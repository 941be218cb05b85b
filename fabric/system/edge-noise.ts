/** Glitches on the burst bus: lines that are inverted for one step. */
import { FALL_STEP, PERIOD_STEPS, RISE_STEP, type Period } from './edge-master.js';

export interface Glitch {
  /** From the first period's start. */
  readonly step: number;
  readonly lines: readonly ('trg' | 'phase')[];
}

const STEPS = Array.from({ length: PERIOD_STEPS }, (_, step) => step);
/** A glitch next to a real edge would only move that edge. */
const WHILE_HIGH = STEPS.filter((step) => step < FALL_STEP - 1 || step > RISE_STEP);
const WHILE_LOW = STEPS.filter((step) => step > FALL_STEP && step < RISE_STEP - 1);

/** The lines that each kind of noise hits, and the steps of a period in which it can. */
export const NOISES = {
  strobe: { lines: ['trg'], steps: WHILE_HIGH },
  phase: { lines: ['phase'], steps: STEPS },
  both: { lines: ['trg', 'phase'], steps: WHILE_HIGH },
  'early-rise': { lines: ['trg'], steps: WHILE_LOW },
} as const;

export type Noise = keyof typeof NOISES;

/** One each in `count` of the strobed periods, or in all if they are fewer. `random` gives numbers from 0 up to 1. */
export function scatterGlitches(
  periods: readonly Period[],
  noise: Noise,
  count: number,
  random: () => number,
): Glitch[] {
  const { lines, steps } = NOISES[noise];
  return periods
    .flatMap(({ kind }, index) => (kind === 'release' ? [] : { index, lot: random() }))
    .sort((a, b) => a.lot - b.lot)
    .slice(0, count)
    .map(({ index }) => ({ step: index * PERIOD_STEPS + steps[Math.floor(random() * steps.length)], lines }));
}
