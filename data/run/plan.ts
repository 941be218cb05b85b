/** Chooses how a program is run, and reads the files for that. */
import type { Machine } from '../../contexts/index.js';
import { hostOf } from '../../media/hosts/catalogue.js';
import { OptionError } from '../options.js';
import { execute, type Plan } from './execute.js';
import { planFilter } from './filter-plan.js';
import { prepareJob } from './job.js';
import type { RunOptions } from './options.js';

/** `machine` holds the program `file`. A shipped filter has a host program, unless `kernels` asks for bare ones. */
export async function planRun(_file: string, machine: Machine, options: RunOptions): Promise<Plan> {
  const stray = Object.keys(options.columns ?? {}).find((name) => !Object.hasOwn(options.inputs ?? {}, name));
  if (stray !== undefined) throw new OptionError(`columns are picked for \`${stray}\`, but no --in has that name`);
  const filter = await hostOf(machine);
  if (filter && !options.kernels) return planFilter(filter, machine, options);
  const job = await prepareJob(machine, options);
  return (target) => execute(target, job, options.maxCycles);
}
