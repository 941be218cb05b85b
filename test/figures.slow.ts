// Fails when a shipped program's cells, cycles or clock differ from what `figures.json` records.
// After a change that is meant to move them: UPDATE_FIGURES=1 npm run test:slow -- test/figures.slow.ts
import { readFileSync, writeFileSync } from 'node:fs';
import { afterAll, expect, it } from 'vitest';
import { BENCHMARKS } from '../media/benchmarks/index.js';

interface Figures {
  cycles: number;
  /** The search for a layout stops at its target, so this is the clock up to that target. */
  clockMHz: number;
  areas: Record<string, number>;
}

const FILE = new URL('figures.json', import.meta.url);
const recorded: Record<string, Figures> = JSON.parse(readFileSync(FILE, 'utf8'));

it.each(BENCHMARKS.map((benchmark) => [benchmark.name, benchmark] as const))(
  '%s',
  { timeout: 600_000 },
  async (name, benchmark) => {
    const { report, paper } = await benchmark.run();
    const target = paper?.clockMHz ?? 80;
    const areas = Object.fromEntries(report.contexts.map((context) => [context.name, context.area]));
    if (process.env.UPDATE_FIGURES) recorded[name] = { cycles: report.cycles, clockMHz: target, areas };

    expect({ cycles: report.cycles, clockMHz: target, areas }).toEqual(recorded[name]);
    expect(report.warnings ?? []).toEqual([]);
    expect(report.fmaxMHz).toBeGreaterThanOrEqual(target);
  },
);

afterAll(() => {
  if (process.env.UPDATE_FIGURES) writeFileSync(FILE, `${JSON.stringify(recorded, null, 2)}\n`);
});
