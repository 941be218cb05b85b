import { expect } from 'vitest';
import type { RunReport } from '../../contexts/index.js';

export const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

export function expectPartsToSum({ energyNJ, energy }: RunReport) {
  const { kinds, contexts, sharedNJ, lines, unattributedNJ } = energy!;
  expect(energyNJ).toBeGreaterThan(0);
  expect(sum(Object.values(kinds))).toBeCloseTo(energyNJ!, 6);
  expect(sum(contexts.map((context) => context.energyNJ)) + sharedNJ).toBeCloseTo(energyNJ!, 6);
  expect(sum(lines.map((line) => line.energyNJ)) + unattributedNJ).toBeCloseTo(energyNJ!, 6);
}

/** Only configuration and what no context owns may lack a line. */
export function expectAllActivityTraced({ energy }: RunReport) {
  expect(energy!.unattributedNJ).toBeLessThanOrEqual(energy!.sharedNJ + energy!.kinds.configuration + 1e-6);
}
