/** Textbook kernels, written plainly and with no thought of the mapper. Each run is checked against a model. */
import { fileURLToPath } from 'node:url';
import { openMachine } from '../../contexts/index.js';
import type { Benchmark } from './benchmark.js';
import { runTrial, type SuiteCase } from './suite-case.js';
import { INTEGER_CASES } from './suite-integers.js';
import { SIGNAL_CASES } from './suite-signals.js';

export const SUITE_CASES: readonly SuiteCase[] = [...SIGNAL_CASES, ...INTEGER_CASES];

/** A build lies one folder further from examples/ than the sources do. */
const FOLDER = new URL(`${import.meta.url.endsWith('.ts') ? '' : '../'}../../examples/suite/`, import.meta.url);

export function suiteSource(name: string): string {
  return fileURLToPath(new URL(`${name}.ara`, FOLDER));
}

export const SUITE_BENCHMARKS: readonly Benchmark[] = SUITE_CASES.map(({ name, unit, items, trial }) => ({
  name,
  async run(options) {
    const machine = await openMachine(suiteSource(name), options);
    runTrial(machine, name, trial());
    const report = machine.report();
    return { name, report, figure: report.cycles / items, unit: `cycles for each ${unit}` };
  },
}));
